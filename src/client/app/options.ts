/** An app's options, and the command-line flags that override them. */
import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import * as v from 'valibot';
import { messageOf } from '../../sys/errors.js';
import {
  ANYTHING,
  described,
  FLAG,
  listOf,
  type OptionType,
  show,
  TEXT,
  validator,
  whole,
} from '../../sys/options.js';
import { MAX_SIDE, parseSize } from '../../sys/size.js';

/** The options of `openApp()`. With `args`, each is also a command-line flag. */
export interface AppOptions {
  /** The window's title. The default is the script's name. */
  readonly title?: string;
  /** The name by which a compositor's rules find the window. The default is the script's name. */
  readonly appId?: string;
  /** In logical pixels, for when the compositor leaves the size to the window. The default is 800. */
  readonly width?: number;
  /** Like `width`. The default is 600. */
  readonly height?: number;
  /** Asks the compositor for the whole screen. */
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
  /** Starts with `app.paused` set. */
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

const { invalid, check, checkOptions } = validator('client.bad-option');

const POSITIVE = described('a number above 0', v.pipe(v.number(), v.finite(), v.gtValue(0)));

const TYPES: Record<Exclude<keyof AppOptions, 'args'>, OptionType> = {
  title: TEXT,
  appId: TEXT,
  width: whole(1, MAX_SIDE),
  height: whole(1, MAX_SIDE),
  fullscreen: FLAG,
  display: TEXT,
  gpu: whole(0),
  validate: FLAG,
  shm: FLAG,
  maxFps: POSITIVE,
  paused: FLAG,
  step: POSITIVE,
  frames: whole(1),
  duration: POSITIVE,
  screenshot: TEXT,
  benchmark: TEXT,
  warmUp: described('a number from 0 up', v.pipe(v.number(), v.finite(), v.minValue(0))),
};

function fromFlags(args: readonly string[]): AppOptions {
  const flagOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const types = Object.entries<OptionType>({ size: TEXT, ...TYPES });
  const options = Object.fromEntries(
    types.map(([name, { type }]) => [flagOf(name), { type: type === 'boolean' ? type : 'string' } as const]),
  );
  let values: Record<string, unknown>;
  try {
    values = parseArgs({ args: [...args], options }).values;
  } catch (error) {
    throw invalid(
      `${messageOf(error).replace(/\.$/, '')}. The flags are --${Object.keys(options).join(', --')}.`,
    );
  }
  const { size, ...given } = Object.fromEntries(
    types.flatMap(([name, { type }]) => {
      const value = values[flagOf(name)];
      if (value === undefined) return [];
      return [
        [name, type === 'number' && value !== '' && !Number.isNaN(Number(value)) ? Number(value) : value],
      ];
    }),
  ) as AppOptions & { size?: string };
  if (size === undefined) return given;
  const sides = parseSize(size);
  if (!sides)
    throw invalid(`--size is written like 800x600, with sides from 1 to ${MAX_SIDE}, not "${size}".`);
  return { ...given, ...sides };
}

function checkWritable(file: string): void {
  const found = statSync(file, { throwIfNoEntry: false });
  if (found?.isDirectory() || file === '') throw new Error("that is not a file's name");
  accessSync(found ? file : dirname(file), constants.W_OK);
}

/** Merges the flags in, and throws for a mistake now that would otherwise show only at the end of a run. */
export function resolveOptions(options: AppOptions): AppOptions {
  if (typeof options !== 'object' || options === null)
    throw invalid(`openApp() takes an object, not ${show(options)}.`);
  const { args = [], ...own } = options;
  const merged = { ...own, ...fromFlags(check('args', args, listOf(TEXT))) };
  checkOptions(merged, { ...TYPES, args: ANYTHING }, 'The options of openApp()');
  for (const file of [merged.screenshot, merged.benchmark]) {
    try {
      if (file !== undefined) checkWritable(file);
    } catch (error) {
      throw invalid(`Cannot write ${file}: ${messageOf(error)}.`);
    }
  }
  return merged;
}
