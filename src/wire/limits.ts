/** What clients may make the daemon hold. docs/limits.md lists these. */

export const LIMITS = {
  /** Fds that were received before the requests that they belong to. */
  unclaimedFds: 512,
  /** An fd waits for its request, or in an exec handle. If it is the client's own socket, no hang-up ever comes. */
  secondsThatAnFdWaits: 30,
  /** Fds that were sent or queued since the client last had nothing left to read. */
  unreadFds: 512,
  unreadBytes: 8 << 20,
  rectanglesInRegion: 4096,
  mimeListBytes: 32 << 10,
  keymapBytes: 1 << 20,
  /** The depth of subsurfaces, of popups, and of dialogs. */
  nesting: 32,
  /** For each surface, behind a dma-buf that is still being drawn, a fifo barrier or a timestamp. */
  waitingCommits: 64,
  /** A commit that carries more is applied over several turns, so a frame may show a part of it. */
  surfacesInOneStep: 1024,
  /** That are told of globals. Beyond this, one in the middle is withdrawn. */
  registries: 1024,
  /** Configure events that have not been acknowledged. Beyond this the oldest are forgotten. */
  openConfigures: 16384,
  /** Work that waits for the connection's turn, such as a batch of frame callbacks. */
  deferredTasks: 1 << 17,
} as const;

/** What a connection is charged for as long as it keeps it: see costs.ts and `Client.charge`. */
export const BUDGETS = {
  objects: 65536,
  /** Only their ids are kept: see `Resource.withdraw`. */
  'withdrawn objects': 1 << 22,
  surfaces: 4096,
  'pixels on surfaces': 2 ** 29,
  'commits that wait': 32768,
  captures: 64,
  timelines: 1024,
  /** Keyboards, pointers, outputs and the like, each of which multiplies the events that a client is sent. */
  subscriptions: 256,
  'bytes of MIME types': 1 << 20,
  'bytes of keymaps': 16 << 20,
  /** In regions, and in the state of surfaces and of commits that wait. */
  'rectangles in regions': 1 << 20,
  'file descriptors': 1024,
  'shared memory pools': 4096,
  'bytes of shared memory': 16 * 2 ** 30,
} as const;

/** What all clients may hold together: see `Ledger`. */
export const TOTALS = {
  connections: 4096,
  objects: 1 << 19,
  'withdrawn objects': 1 << 24,
  surfaces: 8192,
  'commits that wait': 1 << 17,
  'bytes of keymaps': 128 << 20,
  'bytes of MIME types': 64 << 20,
  /** The size of the buffers that hold them, which is up to twice that of the events. */
  'bytes of unread events': 256 << 20,
  'rectangles in regions': 1 << 22,
  /** Each is a mapping. The kernel allows a process 65,530 by default, and V8 aborts without one. */
  'shared memory pools': 32768,
} as const;

/** The fds that clients must leave free, of the process's limit. It is never more than half of that. */
export const FD_RESERVE = 4096;

/** What is counted, and has limits of another kind: shares, the config's `[limits]`, or forgetting. */
const OTHERS = ['unread fds', 'security contexts', 'handles', 'children', 'open configures'] as const;

export type ConnectionBudget = keyof typeof BUDGETS;
export type Budget = ConnectionBudget | keyof typeof TOTALS | (typeof OTHERS)[number];
export const BUDGET_NAMES = [...new Set([...Object.keys({ ...BUDGETS, ...TOTALS }), ...OTHERS])] as Budget[];
