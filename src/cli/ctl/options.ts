/** The options and arguments that several verbs of `waygate ctl` share, and the parsers of their values. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Point, Rect } from '../../graphics/geometry.js';
import { parseSize } from '../../sys/size.js';
import { numberFrom, seconds } from '../options.js';

export const positive = numberFrom(0, 2 ** 20);
export const signed = (text: string): number =>
  text.startsWith('-') ? -positive(text.slice(1)) : positive(text);
export const whole = numberFrom(0, 2 ** 31, true);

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

export const addTimeout = (command: Command): Command =>
  command.option('--timeout <seconds>', 'how long to wait; 30 by default', seconds);

export const addWindowQuery = (command: Command): Command =>
  addTimeout(command)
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

export const addWidgetQuery = (command: Command): Command =>
  addPaneQuery(command)
    .option('--role <role>', 'the widget with this ARIA role, such as button')
    .option('--name <text>', 'and with this in its name; /text/ is a regular expression')
    .option('--shows <text>', 'the widget that shows this text; /text/ is a regular expression')
    .option('--exact', 'the whole name or text must match, in its case')
    .option('--nth <n>', 'which of the widgets that match, from 0', whole);

export const addPoint = (command: Command): Command =>
  addWidgetQuery(command)
    .argument('[x]', 'in logical pixels', positive)
    .argument('[y]', 'in logical pixels', positive);

export const addButton = (command: Command): Command =>
  command.addOption(
    new Option('--button <name>', 'left by default').choices(['left', 'right', 'middle', 'back', 'forward']),
  );

export const addRegion = (command: Command): Command =>
  addWidgetQuery(command).option('--region <X,Y,WxH>', 'only this part', region);

export const addMask = (command: Command): Command =>
  command.option('--mask <X,Y,WxH>', 'a part to ignore; may be repeated', (text, earlier: Rect[] = []) => [
    ...earlier,
    region(text),
  ]);

export const addOutputSettings = (command: Command): Command =>
  addTimeout(command)
    .option('--size <WxH>', 'in pixels')
    .option('--scale <n>', 'such as 2 or 1.5', positive)
    .option('--refresh <hz>', 'the refresh rate', positive)
    .option('--transform <name>', 'normal, 90, 180, 270, flipped, flipped-90 and so on');

export const withArgument =
  (argument: string, description: string, more = addTimeout) =>
  (command: Command): Command =>
    more(command).argument(argument, description);
