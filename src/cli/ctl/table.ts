/** The verbs of `waygate ctl`. A plain verb comes from the table of calls; those here choose among several calls. */
import { fstatSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Argument, type Command, Option } from 'commander';
import type { Call, ResultOf } from '../../automation/api/call.js';
import * as table from '../../automation/api/calls.js';
import { paneOf, picked, type TargetFields, widgetOf } from '../../automation/api/picking.js';
import type { Params, Selector } from '../../automation/api/protocol.js';
import { save } from '../../automation/files.js';
import { WaygateError } from '../../sys/errors.js';
import { printable, printableLines } from '../../sys/foreign-text.js';
import { print } from '../print.js';
import { formatLaunches, FORMATS, formatStatus } from './format.js';
import { formatMetrics } from './metrics.js';
import {
  addPaneQuery,
  addPoint,
  addWidgetQuery,
  addWindowQuery,
  OF_WINDOWS,
  pixel,
  positive,
  signed,
} from './options.js';

const { CLIPBOARD, CLOCK, DISPLAY, GATE, KEYBOARD, MOUSE, OUTPUT, PANE, PICTURES, TOUCH, TREE, WIDGET } =
  table;

/** The options of a verb, and its arguments: by their names where no option has that, and all in `values`. */
export type CtlFlags = TargetFields &
  Params & { readonly json?: boolean; readonly values: readonly unknown[] };

/** Makes a call. Its options come from the flags of the same names, unless `params` has them. */
export type Send = <C extends Call>(
  call: C,
  target?: readonly Selector[],
  params?: Params,
) => Promise<ResultOf<C>>;

export interface Verb {
  readonly description: string;
  /** The calls that it makes. Each of their options becomes a flag, unless the verb has an argument of that name. */
  readonly calls: readonly Call[];
  /** Adds its arguments, and any other flags. */
  readonly words?: (command: Command) => unknown;
  readonly run: (send: Send, flags: CtlFlags) => Promise<unknown>;
  /** Turns the result into what is printed without --json. Bytes are printed as they are. */
  readonly format?: (result: never, flags: CtlFlags) => string;
  /** The exit status for a result, if that is not always 0. */
  readonly status?: (result: never) => number;
}

function requireWidget(flags: CtlFlags): Selector[] {
  if (widgetOf(flags).length > 0) return picked(flags)!;
  throw new WaygateError('cli.no-widget', 'Pick a widget with --role or --shows.');
}

function plainVerb(call: Call): Verb {
  const [on] = call.targets;
  return {
    description: call.help,
    calls: [call],
    words(command) {
      if (on !== 'display') (on === 'widget' ? addWidgetQuery : addWindowQuery)(command);
      for (const [name, { optional, type }] of Object.entries(call.args ?? {}))
        command.argument(
          optional ? `[${name}]` : `<${name}>`,
          '',
          type === 'string' || !type ? String : signed,
        );
    },
    run(send, flags) {
      const target = on === 'display' ? [] : on === 'widget' ? requireWidget(flags) : paneOf(flags);
      return send(
        call,
        target,
        Object.fromEntries(Object.keys(call.args ?? {}).map((name, index) => [name, flags.values[index]])),
      );
    },
    format: FORMATS[call.verb!],
  };
}

const pointOf = ({ x, y }: CtlFlags): Params | undefined => (x === undefined ? undefined : { x, y });

/** What a picture is of. */
async function viewOf(send: Send, flags: CtlFlags): Promise<Selector[]> {
  return picked(flags) ?? [{ output: await send(DISPLAY.output, [], { name: flags.output }) }];
}

/** Makes the first call if the flags pick nothing, and else the second. */
function onDeviceOr(
  ofDevice: Call,
  ofTarget: Call,
  params: (flags: CtlFlags) => Params,
): Pick<Verb, 'calls' | 'run'> {
  return {
    calls: [ofDevice, ofTarget],
    run: (send, flags) => send(picked(flags) ? ofTarget : ofDevice, picked(flags), params(flags)),
  };
}

/** With a point and nothing picked, the point is the display's. With neither, it is the middle of the only window. */
function atPoint(ofDevice: Call, ofPane: Call, ofWidget: Call): Omit<Verb, 'description'> {
  return {
    calls: [ofDevice, ofPane, ofWidget],
    words: addPoint,
    run(send, flags) {
      const [at, target] = [pointOf(flags), picked(flags)];
      const call = at && !target ? ofDevice : widgetOf(flags).length > 0 ? ofWidget : ofPane;
      if (flags.useAction && call !== ofWidget) requireWidget(flags);
      if (flags.finger !== undefined && call !== ofDevice)
        throw new WaygateError('cli.conflict', '--finger needs a point of the display.');
      return call === ofDevice
        ? send(call, [], { [Object.keys(call.args!)[0]!]: at })
        : send(call, target ?? paneOf(flags), { at });
    },
  };
}

async function wait(send: Send, flags: CtlFlags): Promise<unknown> {
  for (const [name, needed] of Object.entries({
    region: 'still',
    mask: 'still',
    duration: 'still',
    tolerance: 'pixel',
  }))
    if (flags[name] !== undefined && !flags[needed])
      throw new WaygateError('cli.conflict', `--${name} needs --${needed}.`);
  const target = picked(flags) ?? paneOf(flags);
  if ((flags.state ?? flags.text ?? flags.value) !== undefined)
    return send(WIDGET.waitFor, requireWidget(flags));
  if (flags.gone)
    return send(PANE.waitFor, target, { state: widgetOf(flags).length > 0 ? 'hidden' : 'gone' });
  if (flags.frame) return send(PICTURES.waitForFrame, await viewOf(send, flags));
  if (!flags.pixel && !flags.still) return send(PANE.info, target);
  if (flags.pixel) await send(PICTURES.waitForPixel, await viewOf(send, flags), flags.pixel as Params);
  return flags.still ? send(PICTURES.waitForStill, await viewOf(send, flags)) : null;
}

const IN_PIXELS = 'in logical pixels';
const hover = atPoint(MOUSE['mouse.move'], PANE.hover, WIDGET.hover);

export const CTL_VERBS: Readonly<Record<string, Verb>> = {
  screenshot: {
    description: 'Writes a PNG of the first output, or of a window.',
    calls: [PICTURES.screenshot],
    words: (command) => addWidgetQuery(command).argument('<path>', 'where it goes; - for stdout'),
    async run(send, flags) {
      const path = flags.path as string;
      if (flags.json && path === '-')
        throw new WaygateError('cli.conflict', 'Only one of the PNG and --json can have stdout.');
      const png = (await send(PICTURES.screenshot, await viewOf(send, flags), { path: undefined })) as Buffer;
      if (path === '-') return png;
      save(path, png);
      return { path, width: png.readUInt32BE(16), height: png.readUInt32BE(20) };
    },
  },
  baseline: {
    description:
      "Waits until the first output, or a window, looks like a PNG. The display's process opens the file.",
    calls: [PICTURES.matchBaseline],
    words: (command) =>
      addWidgetQuery(command)
        .argument('<path>', 'the baseline')
        .option('--update', 'write the baseline instead; also with WAYGATE_UPDATE_BASELINES=1')
        .option('--artifacts <folder>', 'where the images of a failure go', 'test-results'),
    run: async (send, flags) =>
      send(PICTURES.matchBaseline, await viewOf(send, flags), {
        path: resolve(flags.path as string),
        artifacts: resolve(flags.artifacts as string),
        update: flags.update ?? process.env.WAYGATE_UPDATE_BASELINES === '1',
      }),
  },
  wait: {
    description: 'Waits until a window is ready or a widget is there, or for what its options say.',
    calls: [
      WIDGET.waitFor,
      PANE.waitFor,
      PANE.info,
      PICTURES.waitForStill,
      PICTURES.waitForPixel,
      PICTURES.waitForFrame,
    ],
    words: (command) =>
      addWidgetQuery(command)
        .addOption(
          new Option('--gone', 'until there is no such window or widget').conflicts(
            'still pixel frame state text value'.split(' '),
          ),
        )
        .option('--still', 'until the output, or the window, has stopped changing')
        .option(
          '--pixel <X,Y=RRGGBB>',
          'until a pixel of the output, or of the window, has this colour',
          pixel,
        )
        .addOption(new Option('--frame', 'until a program draws again').conflicts(['still', 'pixel'])),
    run: wait,
  },
  tree: {
    description: 'Prints the widgets of every window, or of one.',
    calls: [TREE.tree],
    words: addWidgetQuery,
    run: (send, flags) => send(TREE.tree, picked(flags)),
  },
  type: {
    description: 'Types into a window, a widget, or whatever has the focus.',
    words: (command) => addWidgetQuery(command).argument('<text>', 'any Unicode text; a newline is Enter'),
    ...onDeviceOr(KEYBOARD['keyboard.type'], PANE.type, ({ text }) => ({ text })),
  },
  key: {
    description: 'Presses keys in a window, a widget, or whatever has the focus.',
    words: (command) => addWidgetQuery(command).argument('<chords...>', 'such as Enter or Control+c'),
    ...onDeviceOr(KEYBOARD['keyboard.press'], PANE.press, ({ chords }) => ({ chord: chords })),
  },
  click: {
    description: 'Clicks at a point, or in the middle of a window or a widget.',
    ...atPoint(MOUSE['mouse.click'], PANE.click, WIDGET.click),
  },
  hover: { description: 'Moves the mouse to a point, or to the middle of a window or a widget.', ...hover },
  tap: {
    description: 'Taps at a point, or in the middle of a window or a widget.',
    ...atPoint(TOUCH['touch.tap'], PANE.tap, WIDGET.tap),
  },
  move: {
    description: 'Moves the mouse to a point, or with --relative by a distance.',
    calls: [MOUSE['mouse.moveBy']],
    words: (command) =>
      addPaneQuery(command)
        .argument('<x>', IN_PIXELS, signed)
        .argument('<y>', IN_PIXELS, signed)
        .addOption(
          new Option('--relative', 'from where the mouse is').conflicts([...OF_WINDOWS, 'pid', 'panel']),
        ),
    run: (send, flags) =>
      flags.relative ? send(MOUSE['mouse.moveBy'], [], { delta: pointOf(flags) }) : hover.run(send, flags),
  },
  drag: {
    description: 'Drags from one point to another, of the display or of a window.',
    words: (command) =>
      ['<x>', '<y>', '<toX>', '<toY>'].reduce(
        (longer, name) => longer.argument(name, IN_PIXELS, signed),
        addPaneQuery(command),
      ),
    ...onDeviceOr(MOUSE['mouse.drag'], PANE.drag, ({ x, y, toX, toY }) => ({
      from: { x, y },
      to: { x: toX, y: toY },
    })),
  },
  'drag-to': {
    description: 'Drags a widget to another, which is searched for on the whole display.',
    calls: [table.DRAG.dragTo],
    words: (command) =>
      ['role', 'name', 'shows', 'ref'].reduce(
        (longer, name) => longer.option(`--to-${name} <${name}>`, `as --${name}, for the other widget`),
        addWidgetQuery(command),
      ),
    run(send, flags) {
      const other = {
        role: flags.toRole,
        name: flags.toName,
        shows: flags.toShows,
        ref: flags.toRef,
        values: [],
      };
      return send(table.DRAG.dragTo, requireWidget(flags), { target: requireWidget(other as CtlFlags) });
    },
  },
  scroll: {
    description: 'Turns the wheel by that many clicks, where the mouse is or over a window.',
    calls: [MOUSE['mouse.wheel'], PANE.wheel],
    words: (command) =>
      addPaneQuery(command)
        .argument('<x>', 'clicks to the right, or to the left if negative', signed)
        .argument('<y>', 'clicks down, or up if negative', signed),
    async run(send, flags) {
      const target = picked(flags);
      if (flags.at && !target) await send(MOUSE['mouse.move'], [], { to: flags.at });
      return send(target ? PANE.wheel : MOUSE['mouse.wheel'], target, { clicks: pointOf(flags) });
    },
  },
  touch: {
    description: 'Puts a finger down on the display, moves it, or lifts it.',
    calls: Object.values(TOUCH),
    words: (command) =>
      command
        .addArgument(new Argument('<action>').choices(['down', 'move', 'up']))
        .argument('[x]', IN_PIXELS, positive)
        .argument('[y]', IN_PIXELS, positive),
    run: (send, flags) =>
      send(TOUCH[`touch.${flags.action as 'up'}`], [], {
        [flags.action === 'move' ? 'to' : 'at']: pointOf(flags),
      }),
  },
  clipboard: {
    description: 'Prints the clipboard, or fills it from the text or from stdin.',
    calls: Object.values(CLIPBOARD),
    words: (command) =>
      command.addArgument(new Argument('<action>').choices(['read', 'write'])).argument('[text]'),
    run: (send, { action, text }) =>
      action === 'read'
        ? send(CLIPBOARD['clipboard.read'])
        : send(CLIPBOARD['clipboard.write'], [], { data: text ?? readFileSync(0) }),
    // A file or a pipe gets the text exactly as it is.
    format: (text: string | null) => (fstatSync(1).isCharacterDevice() ? printableLines : String)(text ?? ''),
  },
  'set-output': {
    description: 'Changes the settings of an output, by default the first.',
    calls: [OUTPUT.configure],
    words: (command) => command.argument('[output]'),
    run: async (send, flags) => send(OUTPUT.configure, await viewOf(send, flags)),
  },
  'remove-output': {
    description: 'Unplugs an output that add-output has plugged in.',
    calls: [OUTPUT.remove],
    words: (command) => command.argument('<output>'),
    run: async (send, flags) => send(OUTPUT.remove, await viewOf(send, flags)),
  },
  power: {
    description: DISPLAY.setPower.help,
    calls: [DISPLAY.setPower],
    words: (command) => command.addArgument(new Argument('<state>').choices(['on', 'off'])),
    run: (send, { state }) => send(DISPLAY.setPower, [], { on: state === 'on' }),
  },
  ps: {
    description:
      'Lists the programs that the policy has launched. The table also has each [[start]] that has failed.',
    calls: [GATE.ps, GATE.programs],
    run: async (send, { json }) => (json ? send(GATE.ps) : [await send(GATE.ps), await send(GATE.programs)]),
    format: formatLaunches,
  },
  status: {
    description: `${DISPLAY.status.help} It exits with 1 if anything is wrong.`,
    calls: [DISPLAY.status],
    words: (command) =>
      command.addOption(
        new Option('--prometheus', "print metrics in Prometheus's text format").conflicts('json'),
      ),
    run: (send) => send(DISPLAY.status),
    format: (status: ResultOf<typeof DISPLAY.status>, { prometheus }) =>
      (prometheus ? formatMetrics : formatStatus)(status),
    status: ({ ok }: ResultOf<typeof DISPLAY.status>) => (ok ? 0 : 1),
  },
  events: {
    description: 'Prints a line of JSON for each window, program and output, and then one for each change.',
    calls: [DISPLAY.events],
    async run(send) {
      for (let after: number | undefined; ;) {
        const { events, next } = await send(DISPLAY.events, [], { after });
        if (!print(events.map((event) => `${printable(JSON.stringify(event))}\n`).join(''))) return null;
        after = next;
      }
    },
  },
  clock: {
    description: "Prints or sets the frame clock's mode, or takes one step.",
    calls: Object.values(CLOCK),
    words: (command) =>
      command.addArgument(new Argument('[mode]').choices(['real', 'fast', 'stepped', 'step'])),
    run: (send, { mode }) =>
      mode === 'step'
        ? send(CLOCK['clock.step'])
        : send(CLOCK[mode ? 'clock.setMode' : 'clock.mode'], [], { mode }),
  },
  ...Object.fromEntries(table.CALLS.flatMap((call) => (call.verb ? [[call.verb, plainVerb(call)]] : []))),
};
