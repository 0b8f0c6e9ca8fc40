// The Debian packages that each npm script needs, on Debian 12 and 13. "a|b" takes the first that exists.

const start = [
  'gcc',
  'libc6-dev',
  'libvulkan1',
  'mesa-vulkan-drivers',
  'vulkan-tools',
  'libwayland-client0',
  'libxkbcommon0',
  'xkb-data',
];

const test = [
  ...start,
  // Vulkan and pixman
  'vulkan-validationlayers',
  // Clients
  'wayland-utils',
  'weston',
];

/** @type {Record<string, string[]>} */
export const PACKAGES = { start, test };
