/** The config's keys, their types and their defaults. Each message follows the name of its key. */
import type * as Re2 from 're2js';
import * as v from 'valibot';
import { messageOf } from '../sys/errors.js';
import { requireLate } from '../sys/package.js';
import { parseSize } from '../sys/size.js';
import { TRANSFORMS } from '../sys/transforms.js';
import { GRANTS } from '../wire/access.js';
import { findGid, findUid } from './accounts.js';
import { command, LAUNCH_KEYS, seconds, variableName } from './launch-keys.js';
import { MAX_FD, NO_CONFIG, type OutputConfig, type Pattern } from './rules.js';
import { keyboard, kiosk, shortcut, touch, window } from './settings.js';
import {
  absolutePath,
  type ConfigValue,
  dictionary,
  fail,
  flag,
  integer,
  isTable,
  list,
  mustBe,
  nonEmpty,
  notAmong,
  number,
  oneOf,
  parsed,
  shaped,
  table,
  tables,
  text,
  textOrNumber,
} from './values.js';

const caller = parsed(textOrNumber, (name): { uid?: number; gid?: number } =>
  name.startsWith('@')
    ? { gid: findGid(name.slice(1)) ?? fail(`names "${name}", and there is no such group`) }
    : { uid: findUid(name) ?? fail(`names "${name}", and there is no such user (a group is "@name")`) },
);

const pattern = parsed(text, (source): Pattern => {
  const { RE2JS } = requireLate('re2js') as typeof Re2;
  try {
    const compiled = RE2JS.compile(source);
    return { source, matches: (argument) => compiled.matches(argument) };
  } catch (error) {
    return fail(`is not in RE2's syntax, which has no look-around or back-references: ${messageOf(error)}`);
  }
});

const argument = v.lazy((input): ConfigValue<Buffer | Pattern> => {
  if (!isTable(input)) return parsed(text, (literal) => Buffer.from(literal));
  return v.pipe(
    table({ pattern }),
    v.transform((entry) => entry.pattern),
  );
});

const allow = table({
  program: absolutePath,
  args: v.optional(
    v.lazy((input): ConfigValue<'any' | (Buffer | Pattern)[]> => {
      return input === 'any' ? v.literal('any') : v.array(argument, mustBe('a list in [brackets] or "any"'));
    }),
    [],
  ),
  callers: v.optional(list(caller)),
  env: v.optional(list(variableName), []),
  fds: v.optional(list(integer(0, MAX_FD)), [0, 1, 2]),
  cwd: v.optional(shaped(/^(\/|caller$)/, '"caller" or an absolute path'), '/'),
  sandbox: v.optional(
    v.lazy((input) => (Array.isArray(input) ? list(nonEmpty) : parsed(nonEmpty, (id) => [id]))),
    [],
  ),
  confirm: v.optional(command),
  remember: v.optional(seconds),
  end_with_caller: v.optional(flag),
  ...LAUNCH_KEYS,
});

/** What the daemon needs to know of a program that it starts by itself. */
const OWN_PROGRAM = {
  command,
  env: v.optional(dictionary(variableName, text), {}),
  cwd: v.optional(absolutePath, '/'),
  ...LAUNCH_KEYS,
};

const start = table({
  name: v.optional(nonEmpty),
  restart: v.optional(oneOf('a way to restart', ['always', 'on-failure', 'never']), 'never'),
  unresponsive_after: v.optional(seconds),
  restart_after_idle: v.optional(seconds),
  ...OWN_PROGRAM,
});

const bind = table({ keys: shortcut, ...OWN_PROGRAM });

const mode = parsed(text, (input): OutputConfig['mode'] => {
  const [, sides = '', hertz] = /^([^@]*)(?:@\s*([1-9]\d{0,3}(?:\.\d+)?)\s*(?:Hz)?)?$/i.exec(input) ?? [];
  // A mode that no screen can have is refused when its output appears, and does not stop the daemon.
  const size = parseSize(sides, 99_999) ?? fail(mustBe('like "1920x1080" or "1920x1080@59.94"')({ input }));
  return { ...size, ...(hertz && { refresh: Math.round(+hertz * 1000) }) };
});

const transform = parsed(textOrNumber, (name) => {
  const index = name === '0' ? 0 : TRANSFORMS.findIndex((one) => one === name);
  return index < 0 ? fail(notAmong('a transform', name, TRANSFORMS)) : (index as OutputConfig['transform']);
});

const coordinate = integer(-(2 ** 20), 2 ** 20);

const output = table({
  name: nonEmpty,
  enabled: v.optional(flag, true),
  mode: v.optional(mode),
  transform: v.optional(transform),
  scale: v.optional(number(0.25, 8)),
  mirror: v.optional(nonEmpty),
  position: v.optional(
    v.pipe(
      list(coordinate),
      v.length(2, 'must be [x, y]'),
      v.transform(([x = 0, y = 0]) => ({ x, y })),
    ),
  ),
});

const guard = table({
  protocols: v.optional(list(absolutePath), []),
  globals: v.optional(
    dictionary(shaped(/^\w+$/, "an interface's name"), oneOf('a grant', [...GRANTS, 'everyone', 'nobody'])),
    {},
  ),
});

const limits = table({
  handles: v.optional(integer(1, 65536), NO_CONFIG.limits.handles),
  children: v.optional(integer(1, 65536), NO_CONFIG.limits.children),
  launches_per_minute: v.optional(integer(1, 1e9), NO_CONFIG.limits.launchesPerMinute),
});

export const CONFIG_FILE = table({
  allow: tables('allow', allow),
  start: tables('start', start),
  bind: tables('bind', bind),
  output: tables('output', output),
  window: tables('window', window),
  touch: tables('touch', touch),
  kiosk: v.optional(kiosk, {}),
  keyboard: v.optional(keyboard, {}),
  clipboard: v.optional(table({ needs_input: v.optional(flag, false) }), {}),
  guard: v.optional(guard, {}),
  limits: v.optional(limits, {}),
});

export type ConfigFile = v.InferOutput<typeof CONFIG_FILE>;
