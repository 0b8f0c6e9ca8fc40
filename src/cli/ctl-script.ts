/** `waygate ctl -`: reads verbs from stdin, one on each line, and stops at the first that fails. */
import { createInterface } from 'node:readline';
import { WaygateError } from '../sys/errors.js';

const WORD = /\s*(?:#.*|((?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+)|(\S.*))/gsy;
const QUOTED = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs;

/** Splits a line as a shell would, with quotes, backslashes and comments, but expands nothing. */
function wordsOf(line: string, number: number): string[] {
  return [...line.matchAll(WORD)].flatMap(([, word, rest]) => {
    if (rest)
      throw new WaygateError(
        'cli.bad-line',
        `line ${number}: A quote or a backslash is left open at ${rest}`,
      );
    const unquote = (_all: string, escaped?: string, single?: string, double?: string): string =>
      escaped ?? single ?? double!.replace(/\\(["\\$`])/g, '$1');
    return word?.replace(QUOTED, unquote) ?? [];
  });
}

/** `run` returns an exit status, and so does this. */
export async function runScript(run: (words: string[], line: number) => Promise<number>): Promise<number> {
  let number = 0;
  try {
    for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
      const words = wordsOf(line, ++number);
      const status = words.length > 0 ? await run(words, number) : 0;
      if (status !== 0) return status;
    }
    return 0;
  } finally {
    // A writer that stays would keep this process alive.
    process.stdin.destroy();
  }
}
