/** What an agent is told of the display: all of it in pages, or what has changed since it was last told. */

/** Characters in one answer. */
export const PAGE = 12_000;

/** The lines from number `from` on, as many as fit. `more` says how to get those that do not. */
export function page(lines: readonly string[], from: number, more: (line: number) => string): string {
  let end = from - 1;
  for (let size = 0; end < lines.length && (size += Math.min(lines[end]!.length, PAGE - 1) + 1) <= PAGE;)
    end++;
  const shown = lines
    .slice(from - 1, end)
    .map((line) => (line.length < PAGE ? line : `${line.slice(0, PAGE - 2)}…`));
  return [
    ...shown,
    ...(end < lines.length ? [`(${lines.length - end} more lines: ${more(end + 1)})`] : []),
  ].join('\n');
}

/** A widget is known by its reference, and any other line by its text. */
const keyOf = (line: string): string =>
  /^ *- \w+(?: "(?:[^"\\]|\\.)*")?(?: \[\w+\])* \[ref=(\w+)\]/.exec(line)?.[1] ?? line;
const depthOf = (line: string): number => line.search(/\S/);

/** Lines that are new begin with `+`, changed ones with `~`, and those that have gone with `x`. */
export function changes(before: readonly string[], after: readonly string[]): string[] {
  const [old, kept] = [new Map(before.map((line) => [keyOf(line), line])), new Set(after.map(keyOf))];
  const gone: string[] = [];
  let skipBelow = Infinity;
  for (const line of before) {
    // What was inside a widget has gone with it.
    if (depthOf(line) > skipBelow) continue;
    skipBelow = kept.has(keyOf(line)) ? Infinity : depthOf(line);
    if (skipBelow < Infinity) gone.push(`x ${line}`);
  }
  const fresh = after.filter((line) => old.get(keyOf(line))?.trim() !== line.trim());
  return [...gone, ...fresh.map((line) => `${old.has(keyOf(line)) ? '~' : '+'} ${line}`)];
}
