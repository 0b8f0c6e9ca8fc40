/** The options that several commands share, and the checks on their values. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { range, whole } from '../automation/api/schema.js';
import type { LayoutName } from '../compositor/windows/layout.js';
import type { DisplayServerOptions } from '../daemon/display.js';
import type { DaemonFlags } from '../daemon/lifecycle.js';
import type { Size } from '../graphics/geometry.js';
import { RENDERER_NAMES } from '../graphics/renderer-names.js';
import { LOG_LEVELS, type LogLevel } from '../sys/log-format.js';
import { MAX_SCALE, MAX_SIDE, MIN_SCALE, parseSize } from '../sys/size.js';
import { type Grant, GRANTS } from '../wire/access.js';

export interface DisplayFlags
  extends DaemonFlags, Pick<DisplayServerOptions, 'renderer' | 'gpu' | 'validate' | 'x11'> {
  readonly size: Size;
  readonly scale: number;
  readonly refresh: number;
  readonly outputs?: number;
  readonly layout: LayoutName;
  readonly grant?: readonly Grant[];
  readonly control?: string;
}

/** A flag's number is plain decimal: no sign, exponent or hexadecimal. */
export function numberFrom(low: number, high: number, integer = false): (text: string) => number {
  const { wanted } = integer ? whole(low, high) : range(low, high);
  return (text) => {
    const value = (integer ? /^\d+$/ : /^(\d+\.?\d*|\.\d+)$/).test(text) ? Number(text) : NaN;
    if (value >= low && value <= high) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

export const seconds = numberFrom(0, 2_000_000);

function size(text: string): Size {
  const parsed = parseSize(text.replace(/(x\d+)x24$/i, '$1')); // Xvfb's sizes end in the depth.
  if (parsed) return parsed;
  throw new InvalidArgumentError(`It must look like 1280x720, with sides from 1 to ${MAX_SIDE}.`);
}

export function grants(text: string, earlier: readonly Grant[] = []): Grant[] {
  const named = text.split(',').flatMap((name) => {
    const matching = GRANTS.filter((grant) => name.trim() === grant || name.trim() === 'all');
    if (matching.length > 0) return matching;
    throw new InvalidArgumentError(`There is no grant "${name}". There are ${GRANTS.join(', ')}, and all.`);
  });
  return [...earlier, ...named];
}

export function logLevelOption(level: LogLevel): Option {
  return new Option('--log-level <level>', 'the least that is logged').choices(LOG_LEVELS).default(level);
}

export function addDaemonOptions(command: Command, logLevel: LogLevel): Command {
  return command
    .option('--socket <name>', 'a name under XDG_RUNTIME_DIR, or an absolute path')
    .option('--config <file>', 'the policy; without one, nothing may be launched')
    .option(
      '--ready-fd <n>',
      "write the socket's name to this fd once clients can connect",
      numberFrom(1, 2 ** 20, true),
    )
    .addOption(logLevelOption(logLevel));
}

export function addDisplayOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--size <WxH>', "the headless or nested output's size in pixels")
        .argParser(size)
        .default({ width: 1280, height: 720 }, '1280x720'),
    )
    .option('--scale <n>', 'its scale', numberFrom(MIN_SCALE, MAX_SCALE), 1)
    .option('--refresh <hz>', 'its refresh rate', numberFrom(0.001, 1000), 60)
    .option('--outputs <n>', 'make this many headless outputs, side by side', numberFrom(1, 16, true))
    .addOption(
      new Option('--layout <name>', 'how windows are placed').choices(['kiosk', 'floating']).default('kiosk'),
    )
    .addOption(
      new Option('--renderer <name>', 'what composes frames').choices(RENDERER_NAMES).default('auto'),
    )
    .option('--gpu <n>', 'the Vulkan device, as `waygate devices` numbers them', numberFrom(0, 255, true))
    .option('--x11', 'show the windows of X11 programs too, through Xwayland')
    .option('--control <path>', 'where to put the socket for `waygate ctl`')
    .option('--validate', 'turn on the Khronos validation layer')
    .option('--grant <names>', 'give these grants, or all, to every client that is not sandboxed', grants);
}
