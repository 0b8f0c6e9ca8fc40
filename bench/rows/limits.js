// A hostile client at each limit, beside a bystander. test/robustness/siege.js takes the measurements.
import { execFileSync } from 'node:child_process';
import { PROJECT } from '../processes.js';
import { compare, duration } from '../table.js';

const MOST = { ratio: 15, stall: 50, megabytes: 256 };

/** @param {string[]} args */
function siege(...args) {
  const script = `${PROJECT}/test/robustness/siege.js`;
  return JSON.parse(execFileSync(process.execPath, [script, ...args], { encoding: 'utf8' }));
}

/**
 * @param {string} name
 * @returns {import('../table.js').Line}
 */
function lineFor(name) {
  /** @type {Record<'size' | 'cost' | 'tenth' | 'stall' | 'heap', number>} */
  const { size, cost, tenth, stall, heap } = siege(name);
  const line = compare(`${size.toLocaleString('en')} ${name}`, cost, 'a tenth', tenth, MOST.ratio);
  const megabytes = Math.max(Math.round(heap / 1e6), 0);
  return {
    ...line,
    ours: `${line.ours} of CPU, a stall of ${duration(stall)}, ${megabytes} MB`,
    target: `${MOST.ratio}, ${MOST.stall} ms, ${MOST.megabytes} MB`,
    met: line.met && stall < MOST.stall && megabytes <= MOST.megabytes,
  };
}

/** @type {import('../table.js').Rows} */
export const rows = { limits: async () => siege().map(lineFor) };
