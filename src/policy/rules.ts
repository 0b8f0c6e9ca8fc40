/** A config, once it has been read. This module loads no parser. */
import type { Shortcut } from '../sys/key-names.js';
import type { Grant } from '../wire/access.js';
import type { Identity } from './accounts.js';

/** The highest fd number that a rule may allow. */
export const MAX_FD = 255;

export interface Pattern {
  readonly source: string;
  /** Whether the whole of `text` matches. It takes time in proportion to the text. */
  matches(text: string): boolean;
}

/** What a sandbox opens besides the system's folders. The paths are absolute. */
export interface Confinement {
  readonly read: readonly string[];
  readonly write: readonly string[];
  readonly network: boolean;
}

/** What all the processes of one launch may use together. */
export interface Bounds {
  /** In bytes. */
  readonly memoryMax?: number;
  readonly tasksMax?: number;
  /** In percent of one CPU. */
  readonly cpuQuota?: number;
}

/** What [[allow]], [[start]] and [[bind]] say of a launch. Times are in milliseconds. */
export interface LaunchSettings {
  /** The line of the table's header in the config file. */
  readonly line: number;
  readonly grants: readonly Grant[];
  /** Whether the processes that the program starts have its grants too. */
  readonly shareGrants: boolean;
  /** Where its windows go: an output's name, or `ALL_OUTPUTS`. */
  readonly output?: string;
  readonly user?: Identity;
  /** An absolute path, or in a rule `caller`. */
  readonly cwd: string;
  readonly noNewPrivs: boolean;
  /** The names of the daemon's own variables that the program gets too. */
  readonly passEnv?: readonly string[];
  readonly confine?: Confinement;
  readonly bounds?: Bounds;
  readonly timeout?: number;
  readonly endWithCaller?: boolean;
}

export interface Rule extends LaunchSettings {
  /** The rule's place in the config, counted from 1. */
  readonly number: number;
  readonly program: string;
  readonly args: 'any' | readonly (Buffer | Pattern)[];
  readonly callers: { readonly uids: readonly number[]; readonly gids: readonly number[] };
  readonly sandboxes: readonly string[];
  readonly env: readonly string[];
  readonly fds: readonly number[];
  /** The command that asks the user. */
  readonly confirm?: readonly string[];
  /** For how long a yes holds. */
  readonly remember?: number;
}

export interface Binding extends LaunchSettings {
  readonly shortcut: Shortcut;
  readonly command: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

export interface Service extends LaunchSettings {
  /** What `waygate ctl` calls it, if not by its program's base name. */
  readonly name?: string;
  readonly sessionBus: boolean;
  readonly command: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly restart: 'always' | 'on-failure' | 'never';
  /** It is restarted if it has no window that answers for this long. */
  readonly unresponsiveAfter?: number;
  /** It is restarted once there has been input, and then none for this long. */
  readonly restartAfterIdle?: number;
}

export interface OutputConfig {
  readonly name: string;
  readonly enabled: boolean;
  /** `refresh` is in millihertz. */
  readonly mode?: { readonly width: number; readonly height: number; readonly refresh?: number };
  /** A `wl_output.transform`. */
  readonly transform?: 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;
  readonly scale?: number;
  readonly position?: { readonly x: number; readonly y: number };
  /** The name of the output whose picture it shows. */
  readonly mirror?: string;
}

/** The value of `output` that makes a window span every screen. */
export const ALL_OUTPUTS = 'all';

/** The highest `z`. The lowest is its negative. */
export const MAX_Z = 1000;

export interface WindowRule {
  /** Left out, the rule is for every window. */
  readonly appId?: string;
  readonly output?: string;
  /** In logical pixels, from the corner of the output. */
  readonly area?: Readonly<Record<'x' | 'y' | 'width' | 'height', number>>;
  readonly z?: number;
  readonly focus?: boolean;
}

export interface TouchConfig {
  /** The name of the input device. Without one, the table applies to every touch screen. */
  readonly name?: string;
  readonly output?: string;
  /** The first two rows of a matrix, as libinput takes them. */
  readonly calibration?: readonly number[];
}

/** Times are in milliseconds. */
export interface KioskConfig {
  readonly background?: readonly [red: number, green: number, blue: number, alpha: number];
  readonly blankAfter?: number;
  /** When the screens are off, in minutes since local midnight. */
  readonly offBetween?: { readonly from: number; readonly until: number };
  /** Always, never, or after the pointer has rested for this long. */
  readonly hideCursor: boolean | number;
  readonly sessionBus: boolean;
  readonly vtSwitching: boolean;
  readonly x11: boolean;
}

export interface KeyboardConfig {
  /** The whole compiled keymap. */
  readonly keymap?: string;
  /** In keys a second. */
  readonly repeatRate?: number;
  /** In milliseconds. */
  readonly repeatDelay?: number;
  readonly numlock?: boolean;
  /** If set, these are the only shortcuts that reach programs. */
  readonly shortcuts?: readonly Shortcut[];
}

export interface GuardConfig {
  /** Paths of more protocol XML. */
  readonly protocols: readonly string[];
  /** Who may use the host's global of each interface. */
  readonly globals: ReadonlyMap<string, Grant | 'everyone' | 'nobody'>;
}

/** What one caller may have at a time. */
export interface CallerLimits {
  readonly handles: number;
  readonly children: number;
  readonly launchesPerMinute: number;
}

export interface Config {
  readonly rules: readonly Rule[];
  readonly services: readonly Service[];
  readonly bindings: readonly Binding[];
  readonly outputs: readonly OutputConfig[];
  readonly windows: readonly WindowRule[];
  readonly touch: readonly TouchConfig[];
  readonly kiosk: KioskConfig;
  readonly keyboard: KeyboardConfig;
  readonly clipboard: { readonly needsInput: boolean };
  readonly guard: GuardConfig;
  readonly limits: CallerLimits;
  /** What is valid but probably not meant, each with its file and line. */
  readonly warnings: readonly string[];
}

/** What holds without a file: nothing may be launched. */
export const NO_CONFIG: Config = {
  rules: [],
  services: [],
  bindings: [],
  outputs: [],
  windows: [],
  touch: [],
  kiosk: {
    background: undefined,
    blankAfter: undefined,
    hideCursor: false,
    sessionBus: false,
    vtSwitching: true,
    x11: false,
  },
  keyboard: { repeatRate: undefined, repeatDelay: undefined },
  clipboard: { needsInput: false },
  guard: { protocols: [], globals: new Map() },
  limits: { handles: 256, children: 256, launchesPerMinute: 20_000 },
  warnings: [],
};
