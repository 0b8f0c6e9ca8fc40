/** TOML, with the line that each value stands on. */
import { type AST, getStaticTOMLValue, ParseError, parseTOML } from 'toml-eslint-parser';
import { err, ok, type Result } from '../sys/errors.js';
import { lookalike, type Remark } from './text.js';

type KeyPath = readonly unknown[];

export interface Document {
  readonly data: unknown;
  /** The line of the value at `path`, or else of the nearest one that holds it. */
  readonly lineOf: (...path: KeyPath) => number;
}

const LIMITS = { depth: 16, token: 100_000, items: 100_000 };

/** Strings of all four kinds, comments, bare words, and single characters. A string need not be closed. */
const TOKENS =
  /"""(?:[^"\\]+|\\[^]|"(?!""))*(?:"{3,5})?|'{3}[^]*?(?:'{3,5}|$)|"(?:[^"\\\n]+|\\.)*"?|'[^'\n]*'?|#[^\n]*|[\w-]+|\S|\n/g;

/** The parser takes a kilobyte for each item, and time and stack out of all proportion for deep or long ones. */
function excessIn(text: string): Remark | undefined {
  let [brackets, dots, items] = [0, 0, 0];
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
    if (token === '[' || token === '{') brackets++;
    if (token === ']' || token === '}') brackets--;
    if (token === '.') dots++;
    if (token === '\n' || token === ',' || token === '=') dots = 0;
    if (/^[\w"'[{-]/.test(token)) items++;
    const message =
      (token.length > LIMITS.token &&
        `a string, word or comment is longer than the limit of ${LIMITS.token} characters`) ||
      (Math.max(brackets, dots) > LIMITS.depth &&
        `lists, tables or dotted keys are nested deeper than the limit of ${LIMITS.depth}`) ||
      (items > LIMITS.items && `the file has more than the limit of ${LIMITS.items} keys and values`);
    if (!message) continue;
    return { line: text.slice(0, index).split('\n').length, message };
  }
  return undefined;
}

/** Joins each accent to its letter. */
export function parseDocument(written: readonly string[]): Result<Document, Remark> {
  const excess = excessIn(written.join('\n'));
  if (excess) return err(excess);
  const lines = written.map((line) => line.normalize());
  let program: AST.TOMLProgram;
  try {
    program = parseTOML(lines.join('\n'));
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const { lineNumber: line, column, message } = error;
    // The parser reads on through the comment, and fails on a later line.
    const bare = lines.slice(0, line).findIndex((text) => /^\s*[\w.-]+\s*=\s*#[\da-f]{3}/i.test(text));
    if (bare >= 0)
      return err({
        line: bare + 1,
        message: 'this value needs quotes, because # starts a comment: write it like "#203040"',
      });
    const text = lines[line - 1] ?? '';
    const hint = lookalike(text);
    const place = column < text.length ? JSON.stringify(text.slice(column, column + 20)) : "the line's end";
    const problem = `this is not valid TOML at ${place}: ${message}`;
    return err({ line, message: hint ? `${problem}; the line has ${hint}` : problem });
  }

  const places = new Map<string, number>();
  function visit(node: AST.TOMLNode, parent: KeyPath): void {
    let path = parent;
    if (node.type === 'TOMLTable') path = node.resolvedKey;
    if (node.type === 'TOMLKeyValue') path = [...parent, ...getStaticTOMLValue(node.key)];
    for (let length = 1; length <= path.length; length++) {
      const key = JSON.stringify(path.slice(0, length));
      if (!places.has(key)) places.set(key, node.loc.start.line);
    }
    if (node.type === 'TOMLKeyValue') visit(node.value, path);
    else if (node.type === 'TOMLArray') node.elements.forEach((item, index) => visit(item, [...path, index]));
    else if ('body' in node) for (const child of node.body) visit(child, path);
  }
  visit(program, []);

  // As data, these keys would reach into Object.prototype instead of making an entry.
  for (const [path, line] of places) {
    const key = String((JSON.parse(path) as KeyPath).at(-1));
    if (key in Object.prototype) return err({ line, message: `"${key}" is not a key here` });
  }

  const lineOf = (...path: KeyPath): number =>
    places.get(JSON.stringify(path)) ?? (path.length > 0 ? lineOf(...path.slice(0, -1)) : 1);
  return ok({ data: getStaticTOMLValue(program), lineOf });
}
