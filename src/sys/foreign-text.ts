/** The one way to print a text that another program has chosen: to a terminal, a log, an error or a trace. */

/** Escapes control characters, line separators and direction overrides. Valid JSON stays valid. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** As `printable`, for a text whose lines and tabs are meant to show. */
export function printableLines(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}

/** Each class excludes what may follow it, so the time is linear. Node's stripVTControlCharacters takes quadratic time. */
// eslint-disable-next-line no-control-regex
const TERMINAL_CODES = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|[()][0-B])|\r$/gm;

/** A program's output, without its colours and other codes for a terminal. */
export function printableOutput(text: string): string {
  return printableLines(text.replace(TERMINAL_CODES, ''));
}
