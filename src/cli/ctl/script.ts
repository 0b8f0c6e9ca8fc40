/** `waygate ctl -`: reads verbs from stdin, one on each line, and stops at the first that fails. */
import { readSync } from 'node:fs';
import { LineSplitter } from '../../automation/api/protocol.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { READABLE, whenReady } from '../../sys/poller.js';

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

const input = Buffer.allocUnsafeSlow(1 << 16);

/** Empty at the end, and valid until the next call. It may block, since there is nothing else to do. */
async function readStdin(): Promise<Buffer> {
  for (;;) {
    try {
      return input.subarray(0, readSync(0, input));
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'EAGAIN')
        throw new WaygateError('cli.bad-line', `Cannot read stdin: ${messageOf(cause)}.`, { cause });
      await whenReady(0, READABLE);
    }
  }
}

/** `run` returns an exit status, and so does this. */
export async function runScript(run: (words: string[], line: number) => Promise<number>): Promise<number> {
  const lines = new LineSplitter();
  for (let number = 0, ended = false; !ended;) {
    const bytes = await readStdin();
    ended = bytes.length === 0;
    for (const line of lines.push(ended ? Buffer.from('\n') : bytes)) {
      const words = wordsOf(line.replace(/\r$/, ''), ++number);
      const status = words.length > 0 ? await run(words, number) : 0;
      if (status !== 0) return status;
    }
  }
  return 0;
}
