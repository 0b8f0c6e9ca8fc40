// Requests and their replies, as one C client times them.
import { sampler } from '../processes.js';
import { guard, nodeRelay, relay, sway, waygate } from '../servers.js';
import { compare, medians, nearFloor } from '../table.js';

/** @type {(args: string[], server: import('../servers.js').Server) => import('../table.js').Sampler} */
const client = (args, { env }) => sampler(['client', ...args], env);

const [SYNC, COMMIT] = [
  ['sync', '1000'],
  ['commit', '6400'],
];

/** @type {import('../table.js').Rows} */
export const rows = {
  async sync() {
    const [ours, theirs] = await medians(100, [client(SYNC, await waygate()), client(SYNC, await sway())]);
    return [compare('wl_display.sync round trip', ours, 'sway', theirs, 1.5)];
  },

  async commit() {
    const [ours, theirs] = await medians(100, [
      client(COMMIT, await waygate()),
      client(COMMIT, await sway()),
    ]);
    return [compare('A small commit', ours, 'sway', theirs, 1.5)];
  },

  async guard() {
    const host = await sway();
    const [ours, inC, inNode, theirs] = await medians(100, [
      client(SYNC, await guard(host)),
      client(SYNC, await relay(host)),
      client(SYNC, await nodeRelay(host)),
      client(SYNC, host),
    ]);
    return [
      compare('Round trip through the guard', ours, 'direct to sway', theirs),
      nearFloor('The same', ours, 'a relay in C that parses nothing', inC, inNode),
    ];
  },
};
