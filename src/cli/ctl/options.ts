/** The options and arguments that several verbs of `waygate ctl` share, and the parsers of their values. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { SELECTORS } from '../../automation/api/calls.js';
import { optionsOf, type Schema, takesPattern } from '../../automation/api/schema.js';
import type { Point, Rect } from '../../graphics/geometry.js';
import { parseSize } from '../../sys/size.js';
import { numberFrom, seconds } from '../options.js';

export const positive = numberFrom(0, 2 ** 20);
export const signed = (text: string): number =>
  text.startsWith('-') ? -positive(text.slice(1)) : positive(text);

function point(text: string): Point {
  const [, x, y] = /^(\d+),(\d+)$/.exec(text) ?? [];
  if (y) return { x: Number(x), y: Number(y) };
  throw new InvalidArgumentError('It must look like 10,20.');
}

function region(text: string): Rect {
  const [, x, y, rest = ''] = /^(\d+),(\d+)[ ,](.*)$/.exec(text) ?? [];
  const size = parseSize(rest);
  if (size) return { x: Number(x), y: Number(y), ...size };
  throw new InvalidArgumentError('It must look like 10,20,300x200.');
}

export function pixel(text: string): { at: Point; color: string } {
  const [, x, y, color] = /^(\d+),(\d+)=#?([\da-f]{6})$/i.exec(text) ?? [];
  if (color) return { at: { x: Number(x), y: Number(y) }, color: `#${color}` };
  throw new InvalidArgumentError('It must look like 10,20=ff8000.');
}

/** The placeholder and the parser of a flag's value. */
function syntaxOf(
  schema: Schema,
): [placeholder: string, parse?: (text: string, earlier?: unknown) => unknown] {
  const { type, format, minimum = 0, maximum = 2 ** 31, named, items } = schema;
  if (type === 'boolean') return [''];
  if (format === 'milliseconds') return ['<seconds>', (text) => 1000 * seconds(text)];
  if (type === 'number' || type === 'integer')
    return ['<n>', numberFrom(minimum, maximum, type === 'integer')];
  if (named?.name === 'Point') return ['<X,Y>', point];
  if (named?.name === 'Rect') return ['<X,Y,WxH>', region];
  if (!items) return [format === 'size' ? '<WxH>' : schema.enum ? '<name>' : '<text>'];
  const [placeholder, parse = String] = syntaxOf(items);
  return [placeholder, (text, earlier = []) => [...(earlier as unknown[]), parse(text)]];
}

/** Adds a flag for an option of the table, such as --max-diff-pixels for `maxDiffPixels`. */
export function addFlag(command: Command, name: string, schema: Schema): void {
  const long = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  if (command.options.some((option) => option.long === long)) return;
  const [placeholder, parse] = syntaxOf(schema);
  const hint = schema.items
    ? ' It may be repeated.'
    : takesPattern(schema)
      ? ' /text/ is a regular expression.'
      : '';
  const option = new Option(`${long} ${placeholder}`.trim(), schema.description + hint);
  if (schema.enum) option.choices(schema.enum);
  command.addOption(parse ? option.argParser(parse) : option);
}

export const addWindowQuery = (command: Command): Command =>
  command
    .option('--app-id <text>', 'the window with this app id; /text/ is a regular expression')
    .option('--title <text>', 'the window with this title; /text/ is a regular expression')
    .option('--pid <n>', 'the window of this process', numberFrom(1, 2 ** 22, true))
    .option('--window', 'the only window');

export const OF_WINDOWS = ['appId', 'title', 'window'];

export const addPaneQuery = (command: Command): Command =>
  addWindowQuery(command)
    .addOption(new Option('--panel <namespace>', 'the panel with this namespace').conflicts(OF_WINDOWS))
    .addOption(new Option('--lock-screen', 'the lock screen').conflicts([...OF_WINDOWS, 'panel']))
    .option('--popup', 'its popup; twice for a submenu', (_, depth?: number) => (depth ?? 0) + 1)
    .addOption(
      new Option('--output <name>', 'this output, or the panel or lock screen on it').conflicts(OF_WINDOWS),
    );

export function addWidgetQuery(command: Command): Command {
  addPaneQuery(command)
    .option('--role <role>', 'the widget with this ARIA role, such as button')
    .option('--shows <text>', 'the widget that shows this text; /text/ is a regular expression')
    .option('--label <text>', 'the control with this label; /text/ is a regular expression')
    .option('--ref <ref>', 'the widget with this reference from tree --refs')
    .option('--has-text <text>', 'of those, only one that shows this text')
    .option('--has-not-text <text>', 'of those, only one that does not show this text')
    .option('--nth <n>', 'which of the widgets that match, from 0', numberFrom(0, 2 ** 31, true));
  for (const [name, schema] of optionsOf(SELECTORS.getByRole)) {
    addFlag(command, name, schema);
    if (schema.type === 'boolean') command.addOption(new Option(`--no-${name}`).hideHelp());
  }
  return command;
}

export const addPoint = (command: Command): Command =>
  addWidgetQuery(command)
    .argument('[x]', 'in logical pixels', positive)
    .argument('[y]', 'in logical pixels', positive);
