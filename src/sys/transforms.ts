/** The names of `wl_output.transform`'s values, in their order, as people write them in flags, options and the config. */
export const TRANSFORMS = [
  'normal',
  '90',
  '180',
  '270',
  'flipped',
  'flipped-90',
  'flipped-180',
  'flipped-270',
] as const;
