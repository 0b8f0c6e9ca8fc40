// How samples are taken, and how they become lines of the table.

/** @typedef {() => Promise<number>} Sampler Does some work, and gives its cost in milliseconds. */
/** @typedef {{ work: string, ours: string, beside: string, ratio?: number, target: string, met?: boolean }} Line */
/** @typedef {Record<string, () => Promise<Line[]>>} Rows */

export const HEADER = `| Row | Work | waygate | Beside | Ratio | At most |\n${'| --- '.repeat(6)}|`;

/** @param {number[]} values */
export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/**
 * Each side's median. The sides take turns, in an order that reverses from round to round, so that whatever else
 * the machine does hits all alike. The first quarter of the rounds only warms them up.
 * @template {Sampler[]} Sides
 * @param {number} rounds
 * @param {[...Sides]} samplers
 */
export async function medians(rounds, samplers) {
  const sides = samplers.map((sample) => ({ sample, costs: /** @type {number[]} */ ([]) }));
  for (let round = 0; round < rounds; round++)
    for (const { sample, costs } of round % 2 ? sides.toReversed() : sides) costs.push(await sample());
  return /** @type {{ [I in keyof Sides]: number }} */ (
    sides.map(({ costs }) => median(costs.slice(rounds >> 2)))
  );
}

/** @param {number} milliseconds */
export function duration(milliseconds) {
  const [value, unit] = milliseconds < 1 ? [milliseconds * 1000, 'µs'] : [milliseconds, 'ms'];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

/**
 * @param {string} work
 * @param {number} ours
 * @param {string} peer
 * @param {number} theirs
 * @param {number} [most] The target for the ratio, if there is one.
 * @returns {Line}
 */
export function compare(work, ours, peer, theirs, most) {
  const ratio = ours / theirs;
  const line = { work, ours: duration(ours), beside: `${peer}: ${duration(theirs)}`, ratio };
  return most ? { ...line, target: String(most), met: ratio <= most } : { ...line, target: '' };
}

/**
 * For a line that has no target, because it is close to the `floor`: the least that any Node program would cost.
 * @param {string} work
 * @param {number} ours
 * @param {string} peer
 * @param {number} theirs
 * @param {number} floor
 * @returns {Line}
 */
export function nearFloor(work, ours, peer, theirs, floor) {
  return { ...compare(work, ours, peer, theirs), target: `floor: ${(floor / theirs).toFixed(2)}` };
}

/**
 * @param {string} row
 * @param {Line} line
 */
export function format(row, { work, ours, beside, ratio, target, met }) {
  const cells = [
    row,
    work,
    ours,
    beside,
    ratio?.toFixed(2) ?? '',
    met === false ? `${target}, **missed**` : target,
  ];
  return `| ${cells.join(' | ')} |`;
}
