/** Decodes a config file, in any encoding that can be recognised for certain. */
import { isUtf8 } from 'node:buffer';
import { err, ok, type Result } from '../sys/errors.js';

/** Something to say about a config. */
export interface Remark {
  readonly line: number;
  readonly message: string;
}

const ADVICE = 'save the file as UTF-8';

/** Without a byte-order mark, the NUL beside the first character gives UTF-16 away: TOML starts in ASCII. */
function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start)) return 'utf-32';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return /^(feff|00..)/.test(start) ? 'utf-16be' : 'utf-8';
}

function linesOf(text: string): string[] {
  return text.replace(/\r+\n?/g, (ends) => '\n'.repeat(ends.endsWith('\n') ? 1 : ends.length)).split('\n');
}

/** Returns the lines. */
export function decodeText(bytes: Buffer): Result<string[], Remark> {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') return err({ line: 1, message: `this is UTF-32: ${ADVICE}` });
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    const line =
      linesOf(bytes.toString('latin1')).findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
    return err({ line, message: `this line is not UTF-8, and its code page cannot be told: ${ADVICE}` });
  }
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    // Joining files leaves their byte-order marks at the starts of lines.
    return ok(linesOf(text).map((line) => line.replace(/^\ufeff+/, '')));
  } catch {
    return err({ line: 1, message: `this starts as UTF-16 but is damaged: ${ADVICE}` });
  }
}

/** Names the character of a line that a word processor or a web page has slipped in, if there is one. */
export function lookalike(line: string): string | undefined {
  const found = /[\u2018-\u201f\u2013\u2014]|(?![ \t])[\p{Z}\p{Cf}\p{Cc}]/u.exec(line)?.[0];
  if (!found) return undefined;
  const code = `U+${found.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
  if (/\p{Pd}/u.test(found)) return `a typographic dash (${code}), where a plain "-" may be meant`;
  if (/\p{P}/u.test(found)) return `a curly quote (${code}), where a straight one may be meant`;
  return `an invisible character (${code})`;
}
