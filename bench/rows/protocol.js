// Requests and their replies, as one C client times them.
import { sampler } from '../processes.js';
import { guard, sway, waygate } from '../servers.js';
import { compare, medians } from '../table.js';

/**
 * @param {string[]} args
 * @param {import('../servers.js').Server} ours
 * @param {import('../servers.js').Server} theirs
 */
function onBoth(args, ours, theirs) {
  return medians(100, [sampler(['client', ...args], ours.env), sampler(['client', ...args], theirs.env)]);
}

/** @type {import('../table.js').Rows} */
export const rows = {
  async sync() {
    const [ours, theirs] = await onBoth(['sync', '1000'], await waygate(), await sway());
    return [compare('wl_display.sync round trip', ours, 'sway', theirs, 1.5)];
  },

  async commit() {
    const [ours, theirs] = await onBoth(['commit', '6400'], await waygate(), await sway());
    return [compare('A small commit', ours, 'sway', theirs, 1.5)];
  },

  async guard() {
    const host = await sway();
    const [ours, theirs] = await onBoth(['sync', '1000'], await guard(host), host);
    return [compare('Round trip through the guard', ours, 'direct to sway', theirs, 2.5)];
  },
};
