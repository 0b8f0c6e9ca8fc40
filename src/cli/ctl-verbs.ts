/** The verbs and options of `waygate ctl`. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Point, Rect } from '../graphics/geometry.js';
import { parseSize } from '../sys/size.js';
import type { CtlFlags } from './ctl.js';
import { numberFrom, seconds } from './options.js';

const coordinate = numberFrom(0, 2 ** 20);

function region(text: string): Rect {
  const [, x, y, rest = ''] = /^(\d+),(\d+)[ ,](.*)$/.exec(text) ?? [];
  const size = parseSize(rest);
  if (size) return { x: Number(x), y: Number(y), ...size };
  throw new InvalidArgumentError('It must look like 10,20,300x200.');
}

function pixel(text: string): { at: Point; color: string } {
  const [, x, y, color] = /^(\d+),(\d+)=#?([\da-f]{6})$/i.exec(text) ?? [];
  if (color) return { at: { x: Number(x), y: Number(y) }, color: `#${color}` };
  throw new InvalidArgumentError('It must look like 10,20=ff8000.');
}

function addConnectionOptions(command: Command): Command {
  return command
    .option('--control <path>', "the display's control socket; WAYGATE_CONTROL by default")
    .option('--json', 'print the result, or the error, as JSON');
}

export function describeCtl(program: Command, finish: (status: number) => void): void {
  const ctl = addConnectionOptions(
    program.command('ctl').description('look at a running display, and drive it'),
  );

  /** `more` turns the arguments into fields of the request. */
  function verb(name: CtlFlags['verb'], description: string, more?: (...args: never[]) => object): Command {
    return addConnectionOptions(ctl.command(name).description(description)).action(async function () {
      const flags = { ...this.optsWithGlobals(), ...more?.(...(this.processedArgs as never[])), verb: name };
      finish(await (await import('./ctl.js')).ctl(flags));
    });
  }

  const aimed = (command: Command): Command =>
    command
      .option('--app-id <text>', 'the window with this app id; /text/ is a regular expression')
      .option('--title <text>', 'the window with this title; /text/ is a regular expression')
      .option('--pid <n>', 'the window of this process', numberFrom(1, 2 ** 22, true))
      .option('--window', 'the only window')
      .option('--popup', "the window's popup; twice for a submenu", (_, depth?: number) => (depth ?? 0) + 1)
      .option('--timeout <seconds>', 'how long to wait; 30 by default', seconds);
  const output = (): Option =>
    new Option('--output <name>', 'this output in place of the first').conflicts([
      'appId',
      'title',
      'pid',
      'window',
      'popup',
    ]);

  aimed(verb('screenshot', 'write a PNG of the first output, or of a window', (file: string) => ({ file })))
    .argument('<file>', 'where it goes; - for stdout')
    .addOption(output())
    .option('--region <X,Y,WxH>', 'only this part', region)
    .option('--cursor', 'with the mouse pointer');

  verb('windows', 'list the windows, back to front');

  aimed(verb('wait', 'wait until a window is ready'))
    .addOption(new Option('--gone', 'until there is no such window').conflicts(['still', 'pixel', 'output']))
    .option('--still', 'until the output, or the window, has stopped changing')
    .option('--pixel <X,Y=RRGGBB>', 'until a pixel of the output, or of the window, has this colour', pixel)
    .addOption(output());

  aimed(verb('type', 'type into a window, or whatever has the focus', (text: string) => ({ text }))).argument(
    '<text>',
    'any Unicode text; a newline is Enter',
  );

  aimed(
    verb('key', 'press keys in a window, or whatever has the focus', (chords: string[]) => ({ chords })),
  ).argument('<chords...>', 'such as Enter or Control+c');

  aimed(
    verb(
      'click',
      'click at a point of the display or of a window, or in the middle of a window',
      (x?: number, y?: number) => ({
        at: x === undefined ? undefined : { x, y },
      }),
    ),
  )
    .argument('[x]', 'in logical pixels', coordinate)
    .argument('[y]', 'in logical pixels', coordinate)
    .addOption(
      new Option('--button <name>', 'left by default').choices([
        'left',
        'right',
        'middle',
        'back',
        'forward',
      ]),
    )
    .option('--count <n>', '2 for a double click', numberFrom(1, 100, true));

  verb('ps', 'list the trusted programs that the display has launched');
  verb('reload', 'read the config again');
}
