/** Turns a command line that was written for Xvfb into one for Xwayland. Most options are common to all X servers. */
import { sameSize, type Size } from '../../graphics/geometry.js';
import { WaygateError } from '../../sys/errors.js';
import { MAX_SIDE, parseSize } from '../../sys/size.js';

export interface ServerArguments {
  readonly size: Size;
  readonly args: readonly string[];
  /** Whether `args` ask for other sockets than the two local ones. */
  readonly ownSockets: boolean;
  /** A sentence for each argument that cannot be honoured. */
  readonly ignored: readonly string[];
}

/** What Xvfb has and Xwayland lacks, with the number of values that each takes. */
const UNSUPPORTED = new Map([
  ['-fbdir', { values: 1, reason: 'the screen is not kept in a file; use --screenshot or xwd' }],
  ['-shmem', { values: 0, reason: 'the screen is not kept in shared memory; use --screenshot or xwd' }],
  ['-linebias', { values: 1, reason: 'Xwayland has no such setting' }],
  ['-blackpixel', { values: 1, reason: 'Xwayland has no such setting' }],
  ['-whitepixel', { values: 1, reason: 'Xwayland has no such setting' }],
  ['-reset', { values: 0, reason: 'the server never resets' }],
  ['-terminate', { values: 0, reason: 'the server runs until the command ends' }],
  ['-auth', { values: 1, reason: 'use --auth-file' }],
  ['-displayfd', { values: 1, reason: 'the number is in DISPLAY' }],
]);
const DEPTHS = ['1', '4', '8', '15', '16', '24', '32'];
/** Xwayland 24.1 makes no smaller screen. Older ones are held to it too, so that a test has one result everywhere. */
const SMALLEST = { width: 320, height: 200 };
const TCP = ['tcp', 'inet', 'inet6'];

/** `text` is split at white space, as the shell does for xvfb-run. */
export function translateServerArguments(text: string, listenTcp: boolean): ServerArguments {
  const words = text.split(/\s+/).filter(Boolean);
  let size = { width: 1280, height: 1024 };
  let ownSockets = false;
  // Xvfb's resolution. A later -dpi replaces it.
  const args = ['-dpi', '100'];
  const ignored: string[] = [];

  for (let word; (word = words.shift());) {
    const option = word;
    const ignore = (values: readonly string[], reason: string): unknown =>
      ignored.push(`The server argument "${[option, ...values].join(' ')}" cannot be honoured: ${reason}.`);
    const unsupported = UNSUPPORTED.get(option);
    if (unsupported) {
      ignore(words.splice(0, unsupported.values), unsupported.reason);
    } else if (option === '-screen') {
      const values = words.splice(0, 2);
      const screen = parseScreen(values);
      if (screen.number !== 0) {
        ignore(values, 'there is only screen 0');
        continue;
      }
      const { width, height } = screen.size;
      size = { width: Math.max(width, SMALLEST.width), height: Math.max(height, SMALLEST.height) };
      if (!sameSize(size, screen.size))
        ignore(values, `the screen cannot be so small, and is ${size.width}x${size.height}x24`);
      else if (screen.depth !== 24) ignore(values, 'the screen has that size, but a depth of 24');
    } else if (option === '-pixdepths') {
      const values = [];
      while (/^\d+$/.test(words[0] ?? '')) values.push(words.shift()!);
      if (values.some((depth) => !DEPTHS.includes(depth)))
        ignore(values, `the depths are ${DEPTHS.join(', ')}`);
    } else if (option === '+render' || option === '-render') {
      args.push(`${option[0]}extension`, 'RENDER');
    } else if (option === '-listen' && TCP.includes(words[0]!) && !listenTcp) {
      ignore(words.splice(0, 1), 'it needs --listen-tcp too');
    } else if (/^:\d+$/.test(option)) {
      ignore([], 'use --server-num');
    } else {
      ownSockets ||= option === '-listen' || (option === '-nolisten' && !TCP.includes(words[0]!));
      args.push(option);
    }
  }
  return { size, args: listenTcp ? args : [...args, '-nolisten', 'tcp'], ownSockets, ignored };
}

function parseScreen([number = '', mode = '']: readonly string[]): {
  number: number;
  size: Size;
  depth: number;
} {
  const [, sides = '', depth = '24'] = /^(\d+x\d+)(?:x(\d+)\S*)?$/i.exec(mode) ?? [];
  const size = parseSize(sides);
  // Xvfb reads the number with atoi.
  if (size) return { number: parseInt(number, 10) || 0, size, depth: Number(depth) };
  throw new WaygateError(
    'xwayland.invalid-argument',
    `"-screen ${number} ${mode}" must look like "-screen 0 1280x1024x24", with sides from 1 to ${MAX_SIDE}.`,
  );
}
