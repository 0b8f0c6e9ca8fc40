/** An app's options, and the command-line flags that override them. */
import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { inspect, parseArgs } from 'node:util';
import { MAX_SIDE } from '../../graphics/format.js';
import { messageOf, WaygateError } from '../../sys/errors.js';

export interface AppOptions {
  readonly title?: string;
  readonly appId?: string;
  /** In logical pixels, for when the compositor leaves the size to the window. */
  readonly width?: number;
  readonly height?: number;
  readonly fullscreen?: boolean;
  /** A socket's name or path. Left out: WAYLAND_SOCKET, then WAYLAND_DISPLAY. */
  readonly display?: string;
  /** An index from `listDevices`. Left out, the compositor's own device is preferred. */
  readonly gpu?: number;
  /** Turns on the Khronos validation layer. */
  readonly validate?: boolean;
  /** Presents through shared memory, even where dma-buf would work. */
  readonly shm?: boolean;
  /** Draws at most this many frames a second. */
  readonly maxFps?: number;
  readonly paused?: boolean;
  /** Each frame advances time by exactly this many seconds. */
  readonly step?: number;
  /** Ends after this many frames. */
  readonly frames?: number;
  /** Ends after this many seconds, not counting a benchmark's warm-up. */
  readonly duration?: number;
  /** Writes the last frame to this PNG file. */
  readonly screenshot?: string;
  /** Draws without waiting for the display, and writes the frame times to this JSON file. */
  readonly benchmark?: string;
  /** The seconds that a benchmark leaves out at its start. */
  readonly warmUp?: number;
  /** Flags that override these options: `--max-fps 30` for `maxFps`, and `--size WxH` for both sides. */
  readonly args?: readonly string[];
}

interface Kind {
  readonly type: 'string' | 'number' | 'boolean';
  readonly wanted: string;
  readonly fits?: (value: number) => boolean;
}

const whole = (min: number, max = Infinity): Kind => ({
  type: 'number',
  wanted: max === Infinity ? `a whole number from ${min} up` : `a whole number from ${min} to ${max}`,
  fits: (value) => Number.isInteger(value) && value >= min && value <= max,
});
const TEXT: Kind = { type: 'string', wanted: 'a string' };
const SWITCH: Kind = { type: 'boolean', wanted: 'true or false' };
const POSITIVE: Kind = {
  type: 'number',
  wanted: 'a number above 0',
  fits: (value) => value > 0 && value < Infinity,
};

const KINDS: Record<Exclude<keyof AppOptions, 'args'>, Kind> = {
  title: TEXT,
  appId: TEXT,
  width: whole(1, MAX_SIDE),
  height: whole(1, MAX_SIDE),
  fullscreen: SWITCH,
  display: TEXT,
  gpu: whole(0),
  validate: SWITCH,
  shm: SWITCH,
  maxFps: POSITIVE,
  paused: SWITCH,
  step: POSITIVE,
  frames: whole(1),
  duration: POSITIVE,
  screenshot: TEXT,
  benchmark: TEXT,
  warmUp: { type: 'number', wanted: 'a number from 0 up', fits: (value) => value >= 0 && value < Infinity },
};

function refuse(message: string): never {
  throw new WaygateError('client.bad-option', message);
}

function fromFlags(args: readonly string[]): AppOptions {
  const flagOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const kinds = Object.entries<Kind>({ size: TEXT, ...KINDS });
  const options = Object.fromEntries(
    kinds.map(([name, { type }]) => [flagOf(name), { type: type === 'boolean' ? type : 'string' } as const]),
  );
  let values: Record<string, unknown>;
  try {
    values = parseArgs({ args: [...args], options }).values;
  } catch (error) {
    refuse(`${messageOf(error).replace(/\.$/, '')}. The flags are --${Object.keys(options).join(', --')}.`);
  }
  const { size, ...given } = Object.fromEntries(
    kinds.flatMap(([name, { type }]) => {
      const value = values[flagOf(name)];
      if (value === undefined) return [];
      return [
        [name, type === 'number' && value !== '' && !Number.isNaN(Number(value)) ? Number(value) : value],
      ];
    }),
  ) as AppOptions & { size?: string };
  if (size === undefined) return given;
  const [, width, height] =
    /^(\d+)x(\d+)$/.exec(size) ?? refuse(`--size is written like 800x600, not "${size}".`);
  return { ...given, width: Number(width), height: Number(height) };
}

function checkWritable(file: string): void {
  const found = statSync(file, { throwIfNoEntry: false });
  if (found?.isDirectory() || file === '') throw new Error("that is not a file's name");
  accessSync(found ? file : dirname(file), constants.W_OK);
}

/** Merges the flags in, and throws for a mistake now that would otherwise show only at the end of a run. */
export function settle(options: AppOptions): AppOptions {
  if (typeof options !== 'object' || options === null)
    refuse(`openApp() takes an object, not ${inspect(options)}.`);
  const { args = [], ...own } = options;
  if (!Array.isArray(args)) refuse(`The option args must be an array of strings, not ${inspect(args)}.`);
  const settled = { ...own, ...fromFlags(args) };
  for (const [name, value] of Object.entries(settled)) {
    if (!Object.hasOwn(KINDS, name))
      refuse(`"${name}" is not one of the options ${Object.keys(KINDS).join(', ')}, args.`);
    const { type, wanted, fits } = KINDS[name as keyof typeof KINDS];
    if (value !== undefined && (typeof value !== type || fits?.(value as number) === false))
      refuse(`The option ${name} must be ${wanted}, not ${inspect(value)}.`);
  }
  for (const file of [settled.screenshot, settled.benchmark]) {
    try {
      if (file !== undefined) checkWritable(file);
    } catch (error) {
      refuse(`Cannot write ${file}: ${messageOf(error)}.`);
    }
  }
  return settled;
}
