/** The verbs of `waygate ctl`: the words that each takes, and the calls that it makes. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Argument, type Command, Option } from 'commander';
import { save } from '../../automation/files.js';
import type { Params } from '../../automation/api/protocol.js';
import {
  type Caller,
  paneOf,
  pattern,
  picked,
  type VerbFields,
  VERBS,
  viewOf,
  widgetOf,
} from '../../automation/server/verbs.js';
import type { Point } from '../../graphics/geometry.js';
import { WaygateError } from '../../sys/errors.js';
import {
  formatChildren,
  formatOutputs,
  formatPanels,
  formatStates,
  formatText,
  formatWindows,
} from './format.js';
import {
  addButton,
  addMask,
  addOutputSettings,
  addPaneQuery,
  addPoint,
  addRegion,
  addTimeout,
  addWidgetQuery,
  addWindowQuery,
  OF_WINDOWS,
  pixel,
  positive,
  signed,
  whole,
  withArgument,
} from './options.js';
import { numberFrom } from '../options.js';

/** The options of a verb, and its arguments by their names. */
export type CtlFlags = VerbFields & Params & { readonly json?: boolean };

export interface Verb {
  readonly description: string;
  /** Adds its arguments and options. */
  readonly words?: (command: Command) => unknown;
  readonly run: (call: Caller, flags: CtlFlags) => Promise<unknown>;
  /** Turns the result into what is printed without --json. Bytes are printed as they are. */
  readonly format?: (result: never) => string;
}

const pointOf = ({ x, y }: CtlFlags): Point | undefined =>
  x === undefined ? undefined : ({ x, y } as Point);

/** The flags of those names, and the timeout. */
function pick(flags: CtlFlags, ...names: string[]): Params {
  return Object.fromEntries([...names, 'timeout'].map((name) => [name, flags[name]]));
}

/** Calls a method of the display, with those flags as its parameters. */
const onDisplay =
  (method: string, ...names: string[]): Verb['run'] =>
  (call, flags) =>
    call(method, [], pick(flags, ...names));

/** Calls a method of what the flags pick, or else of the only window. */
const onPane =
  (method: string, ...names: string[]): Verb['run'] =>
  (call, flags) =>
    call(method, paneOf(flags), pick(flags, ...names));

/** Calls a method of the widget that the flags pick. */
const onWidget =
  (method: string, ...names: string[]): Verb['run'] =>
  async (call, flags) => {
    if (widgetOf(flags).length === 0)
      throw new WaygateError('cli.no-widget', 'Pick a widget with --role or --shows.');
    return call(method, picked(flags), pick(flags, ...names));
  };

/** With a point and nothing picked, the point is the display's, and `deviceMethod` takes it as `name`. */
const atPoint =
  (method: string, deviceMethod: string, name: string): Verb['run'] =>
  (call, flags) => {
    const at = pointOf(flags);
    return at && !picked(flags)
      ? call(deviceMethod, [], { [name]: at, ...pick(flags) })
      : call(method, picked(flags) ?? paneOf(flags), { at, ...pick(flags) });
  };

const SETTINGS = ['size', 'scale', 'refresh', 'transform'];

export const CTL_VERBS: Readonly<Record<string, Verb>> = {
  screenshot: {
    description: 'write a PNG of the first output, or of a window',
    words: (command) =>
      addRegion(command)
        .argument('<file>', 'where it goes; - for stdout')
        .option('--cursor', 'with the mouse pointer'),
    async run(call, flags) {
      const path = flags.file as string;
      if (flags.json && path === '-')
        throw new WaygateError('cli.conflict', 'Only one of the PNG and --json can have stdout.');
      const png = (await VERBS.screenshot(call, flags)) as Buffer;
      if (path === '-') return png;
      save(path, png);
      return { path, width: png.readUInt32BE(16), height: png.readUInt32BE(20) };
    },
  },
  baseline: {
    description: 'wait until the first output, or a window, looks like a PNG',
    words: (command) =>
      addMask(addRegion(command))
        .argument('<file>', 'the baseline')
        .option('--threshold <n>', 'how far apart two colours may be, from 0 to 1; 0.02 by default', positive)
        .option('--max-diff-pixels <n>', 'how many pixels may differ; 0 by default', whole)
        .option('--update', 'write the baseline instead; also with WAYGATE_UPDATE_BASELINES=1')
        .option('--artifacts <folder>', 'where the images of a failure go', 'test-results'),
    run: async (call, flags) =>
      call('matchBaseline', await viewOf(call, flags), {
        ...pick(flags, 'region', 'mask', 'threshold', 'maxDiffPixels'),
        path: resolve(flags.file as string),
        artifacts: resolve(flags.artifacts as string),
        update: flags.update ?? process.env.WAYGATE_UPDATE_BASELINES === '1',
      }),
  },
  windows: { description: 'list the windows, back to front', run: VERBS.windows, format: formatWindows },
  panels: { description: 'list the panels, back to front', run: onDisplay('panels'), format: formatPanels },
  wait: {
    description: 'wait until a window is ready, or a widget is there',
    words: (command) =>
      addWidgetQuery(command)
        .addOption(
          new Option('--gone', 'until there is no such window or widget').conflicts([
            'still',
            'pixel',
            'frame',
            'state',
            'text',
            'value',
          ]),
        )
        .option(
          '--state <name>',
          'until the widget is enabled, disabled, checked, unchecked, focused and so on',
        )
        .option('--text <text>', 'until the widget shows this text; /text/ is a regular expression')
        .option('--value <text>', 'until the widget holds this value; /text/ is a regular expression')
        .option('--still', 'until the output, or the window, has stopped changing')
        .option(
          '--pixel <X,Y=RRGGBB>',
          'until a pixel of the output, or of the window, has this colour',
          pixel,
        )
        .addOption(new Option('--frame', 'until a program draws again').conflicts(['still', 'pixel'])),
    async run(call, flags) {
      const [text, value] = [pattern(flags.text), pattern(flags.value as string | undefined)];
      if ((flags.state ?? text ?? value) !== undefined)
        return onWidget('waitFor', 'state', 'text', 'value')(call, { ...flags, text: text as string, value });
      if (flags.frame) return call('waitForFrame', await viewOf(call, flags), pick(flags));
      return VERBS.wait(call, { ...flags, ...(flags.pixel as object) });
    },
  },

  type: {
    description: 'type into a window, or whatever has the focus',
    words: withArgument('<text>', 'any Unicode text; a newline is Enter', addWidgetQuery),
    run: VERBS.type,
  },
  key: {
    description: 'press keys in a window, or whatever has the focus',
    words: withArgument('<chords...>', 'such as Enter or Control+c', addWidgetQuery),
    run: VERBS.key,
  },
  keydown: {
    description: 'press a key, and hold it',
    words: withArgument('<key>', 'such as Shift or KeyW'),
    run: onDisplay('keyboard.down', 'key'),
  },
  keyup: {
    description: 'release a key',
    words: withArgument('<key>', 'such as Shift or KeyW'),
    run: onDisplay('keyboard.up', 'key'),
  },
  'keyboard-layout': {
    description: 'choose the layout of the keyboard that ctl types on',
    words: withArgument('<name>', 'such as de or us(dvorak)'),
    run: onDisplay('keyboard.setLayout', 'name'),
  },
  compose: {
    description: "show an input method's preedit in the focused text field",
    words: (command) =>
      addTimeout(command)
        .argument('<text>', 'the preedit')
        .option('--cursor <n>', 'in characters; the end by default', whole),
    run: onDisplay('keyboard.compose', 'text', 'cursor'),
  },
  commit: {
    description: 'insert text as an input method does, and end the preedit',
    words: withArgument('<text>', 'any Unicode text'),
    run: onDisplay('keyboard.commit', 'text'),
  },

  click: {
    description: 'click at a point of the display or of a window, or in the middle of a window',
    words: (command) =>
      addButton(addPoint(command)).option('--count <n>', '2 for a double click', numberFrom(1, 100, true)),
    run: (call, flags) => VERBS.click(call, { ...flags, at: pointOf(flags) }),
  },
  hover: {
    description: 'move the mouse to a point of the display or of a window, or to the middle of a window',
    words: addPoint,
    run: atPoint('hover', 'mouse.move', 'to'),
  },
  move: {
    description: 'move the mouse to a point, or with --relative by a distance',
    words: (command) =>
      addPaneQuery(command)
        .argument('<x>', 'in logical pixels', signed)
        .argument('<y>', 'in logical pixels', signed)
        .addOption(
          new Option('--relative', 'from where the mouse is').conflicts([...OF_WINDOWS, 'pid', 'panel']),
        ),
    run: (call, flags) =>
      flags.relative
        ? call('mouse.moveBy', [], { delta: pointOf(flags), ...pick(flags) })
        : CTL_VERBS.hover!.run(call, flags),
  },
  mousedown: {
    description: 'press a mouse button, and hold it',
    words: (command) => addButton(addTimeout(command)),
    run: onDisplay('mouse.down', 'button'),
  },
  mouseup: {
    description: 'release a mouse button',
    words: (command) => addButton(addTimeout(command)),
    run: onDisplay('mouse.up', 'button'),
  },
  drag: {
    description: 'drag from one point to another, of the display or of a window',
    words: (command) =>
      ['<x>', '<y>', '<toX>', '<toY>'].reduce(
        (longer, name) => longer.argument(name, 'in logical pixels', signed),
        addButton(addPaneQuery(command)),
      ),
    run(call, flags) {
      const target = picked(flags);
      const ends = { from: pointOf(flags), to: { x: flags.toX, y: flags.toY } };
      return call(target ? 'drag' : 'mouse.drag', target, { ...ends, ...pick(flags, 'button') });
    },
  },
  scroll: {
    description: 'turn the wheel where the mouse is, or over the middle of a window',
    words: (command) =>
      addPaneQuery(command)
        .argument('<x>', 'clicks to the right, or to the left if negative', signed)
        .argument('<y>', 'clicks down, or up if negative', signed),
    run(call, flags) {
      const target = picked(flags);
      return call(target ? 'wheel' : 'mouse.wheel', target, { clicks: pointOf(flags), ...pick(flags) });
    },
  },
  tap: {
    description: 'tap at a point of the display or of a window, or in the middle of a window',
    words: addPoint,
    run: atPoint('tap', 'touch.tap', 'at'),
  },
  touch: {
    description: 'put a finger down on the display, move it, or lift it',
    words: (command) =>
      addTimeout(command)
        .addArgument(new Argument('<action>').choices(['down', 'move', 'up']))
        .argument('[x]', 'in logical pixels', positive)
        .argument('[y]', 'in logical pixels', positive)
        .option('--finger <n>', 'from 0 to 9; 0 by default', whole),
    run: (call, flags) =>
      call(`touch.${flags.action as string}`, [], {
        [flags.action === 'move' ? 'to' : 'at']: pointOf(flags),
        ...pick(flags, 'finger'),
      }),
  },
  clipboard: {
    description: 'print the clipboard, or put something on it',
    words: (command) =>
      addTimeout(command)
        .addArgument(new Argument('<action>').choices(['read', 'write']))
        .argument('[text]', 'what to write; stdin by default')
        .option('--type <mime>', 'such as image/png; plain text by default'),
    run: (call, flags) =>
      flags.action === 'read'
        ? call('clipboard.read', [], pick(flags, 'type'))
        : call('clipboard.write', [], { data: flags.text ?? readFileSync(0), ...pick(flags, 'type') }),
    format: (text: string | null) => text ?? '',
  },

  tree: {
    description: 'print the widgets of every window, or of one',
    words: addWidgetQuery,
    run: (call, flags) => call('tree', picked(flags), pick(flags)),
    format: formatText,
  },
  fill: {
    description: 'replace the text of a field',
    words: withArgument('<text>', 'any Unicode text', addWidgetQuery),
    run: onWidget('fill', 'text'),
  },
  check: {
    description: 'check a check box, a radio button or a switch',
    words: addWidgetQuery,
    run: onWidget('check'),
  },
  uncheck: {
    description: 'uncheck a check box or a switch',
    words: addWidgetQuery,
    run: onWidget('uncheck'),
  },
  select: {
    description: 'choose an option of a combo box or a list',
    words: withArgument('<label>', "the option's whole name", addWidgetQuery),
    run: onWidget('selectOption', 'label'),
  },
  focus: { description: 'give a widget the keyboard focus', words: addWidgetQuery, run: onWidget('focus') },
  text: {
    description: 'print the text that a widget shows',
    words: addWidgetQuery,
    run: onWidget('textContent'),
    format: formatText,
  },
  value: {
    description: 'print the value of a field',
    words: addWidgetQuery,
    run: onWidget('inputValue'),
    format: formatText,
  },
  state: {
    description: "print a widget's states, one on each line",
    words: addWidgetQuery,
    run: onWidget('info'),
    format: formatStates,
  },
  count: {
    description: 'print how many widgets match',
    words: addWidgetQuery,
    run: onWidget('count'),
    format: formatText,
  },

  resize: {
    description: 'offer a window a size, and wait for its answer',
    words: withArgument('<size>', 'such as 640x480', addWindowQuery),
    run: onPane('resize', 'size'),
  },
  maximize: { description: 'maximize a window', words: addWindowQuery, run: onPane('maximize') },
  'move-to': {
    description: 'put a window on another output',
    words: withArgument('<output>', 'its name', addWindowQuery),
    run: onPane('moveTo', 'output'),
  },
  close: { description: 'ask a window to close', words: addWindowQuery, run: onPane('close') },

  outputs: { description: 'list the outputs', run: onDisplay('outputs'), format: formatOutputs },
  'add-output': {
    description: 'plug in a headless output, and print its name',
    words: addOutputSettings,
    run: onDisplay('addOutput', ...SETTINGS),
    format: formatText,
  },
  'set-output': {
    description: 'change the settings of an output',
    words: withArgument('[output]', 'its name; the first by default', addOutputSettings),
    run: async (call, flags) => call('configure', await viewOf(call, flags), pick(flags, ...SETTINGS)),
  },
  'remove-output': {
    description: 'unplug an output that add-output has plugged in',
    words: withArgument('<output>', 'its name'),
    run: async (call, flags) => call('remove', await viewOf(call, flags), pick(flags)),
  },
  power: {
    description: 'turn the screens on or off',
    words: (command) =>
      command
        .addArgument(new Argument('<state>').choices(['on', 'off']))
        .option('--output <name>', 'only this one'),
    run: (call, { state, output }) => call('setPower', [], { on: state === 'on', output }),
  },
  clock: {
    description: "print or set the frame clock's mode, or take one step",
    words: (command) =>
      command.addArgument(new Argument('[mode]').choices(['real', 'fast', 'stepped', 'step'])),
    run(call, { mode }) {
      if (mode === 'step') return call('clock.step');
      return call(mode ? 'clock.setMode' : 'clock.mode', [], { mode });
    },
    format: (mode: string | null) => (mode ? formatText(mode) : ''),
  },

  ps: {
    description: 'list the trusted programs that the display has launched',
    run: VERBS.ps,
    format: formatChildren,
  },
  restart: {
    description: 'restart a program of [[start]]',
    words: (command) => command.argument('<name>', "its name key, or else its program's base name"),
    run: onDisplay('restart', 'name'),
  },
  reload: { description: 'read the config again', run: VERBS.reload },
};
