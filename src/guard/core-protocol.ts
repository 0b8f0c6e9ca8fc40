/** The messages of wl_display and wl_registry: the only ones whose meaning the guard knows. */

export const DISPLAY_ID = 1;

export const Opcode = {
  // wl_display
  sync: 0,
  getRegistry: 1,
  error: 0,
  deleteId: 1,
  // wl_registry
  bind: 0,
  global: 0,
  globalRemove: 1,
} as const;
