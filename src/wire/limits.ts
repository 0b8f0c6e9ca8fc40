/** What one client may make the daemon hold. docs/limits.md lists these. */

export const LIMITS = {
  connections: 4096,
  connectionsPerProcess: 2048,
  /** Received ahead of the requests that they belong to. */
  unclaimedFds: 512,
  /** Sent or queued since the client last had nothing left to read. */
  unreadFds: 512,
  unreadBytes: 8 << 20,
  rectanglesInRegion: 4096,
  mimeListBytes: 32 << 10,
  keymapBytes: 1 << 20,
  /** Of subsurfaces, of popups, and of dialogs. */
  nesting: 32,
  /** For each window, behind a dma-buf that is still being drawn. */
  waitingCommits: 64,
} as const;

/** What a client is charged for as long as it keeps it: see `Client.reserve`. */
export const BUDGETS = {
  objects: 65536,
  registries: 1024,
  surfaces: 4096,
  'pixels on surfaces': 2 ** 29,
  captures: 64,
  /** Keyboards, pointers, outputs and the like, each of which multiplies the events that a client is sent. */
  subscriptions: 256,
  'bytes of MIME types': 1 << 20,
  'rectangles in regions': 1 << 20,
  'file descriptors': 1024,
  'shared memory pools': 4096,
  'bytes of shared memory': 16 * 2 ** 30,
} as const;

export type Budget = keyof typeof BUDGETS;
