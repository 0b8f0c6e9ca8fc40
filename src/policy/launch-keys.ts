/** The keys that [[allow]], [[start]] and [[bind]] have in common, and the `LaunchSettings` that they make. */
import { resolve } from 'node:path';
import * as v from 'valibot';
import { GRANTS } from '../wire/access.js';
import { findIdentity } from './accounts.js';
import type { LaunchSettings } from './rules.js';
import {
  absolutePath,
  fail,
  flag,
  integer,
  list,
  mustBe,
  nonEmpty,
  number,
  oneOf,
  parsed,
  shaped,
  table,
  text,
  textOrNumber,
} from './values.js';

export const variableName = shaped(/^[^\s=*]{1,255}$/, 'the whole name of one variable');

export const command = v.pipe(
  list(text),
  v.check(
    ([program]) => /^(\/|[^/]+$)/.test(program ?? ''),
    "must start with a program's name or its absolute path",
  ),
);

/** Becomes milliseconds. A week is well within what a timer can wait. */
export const seconds = parsed(number(0, 604_800, 'a number of seconds'), (value) => value * 1000);

const user = parsed(
  textOrNumber,
  (name) => findIdentity(name) ?? fail(`names "${name}", and there is no such user`),
);

const paths = v.optional(list(parsed(absolutePath, (path) => resolve(path))), []);

const bytes = parsed(textOrNumber, (input) => {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)([KMGT])?$/.exec(input) ?? [];
  const size = Math.floor(Number(amount) * 1024 ** ['', 'K', 'M', 'G', 'T'].indexOf(unit));
  return size >= 2 ** 20 && size < 2 ** 53
    ? size
    : fail(mustBe('a size of at least "1M", such as "256M" or "2G"')({ input }));
});

const percent = parsed(textOrNumber, (input) => {
  const share = Number(/^(\d{1,6}(?:\.\d+)?)%$/.exec(input)?.[1]);
  return share >= 1 ? share : fail(mustBe('at least "1%" of one CPU, such as "50%" or "200%"')({ input }));
});

export const LAUNCH_KEYS = {
  grant: v.optional(list(oneOf('a grant', GRANTS)), []),
  share_grants: v.optional(flag, false),
  output: v.optional(nonEmpty),
  user: v.optional(user),
  no_new_privs: v.optional(flag, true),
  pass_env: v.optional(list(variableName)),
  confine: v.optional(table({ read: paths, write: paths, network: v.optional(flag, false) })),
  memory_max: v.optional(bytes),
  tasks_max: v.optional(integer(1, 2 ** 22)),
  cpu_quota: v.optional(percent),
  timeout: v.optional(seconds),
};

export type LaunchKeys = v.InferOutput<v.ObjectSchema<typeof LAUNCH_KEYS, undefined>> & {
  readonly cwd: string;
};

/** Leaves out the fields that are not set. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

export function launchSettingsOf(keys: LaunchKeys, line: number): LaunchSettings {
  const { output, user, cwd, confine } = keys;
  const bounds = defined({ memoryMax: keys.memory_max, tasksMax: keys.tasks_max, cpuQuota: keys.cpu_quota });
  return defined({
    line,
    grants: keys.grant,
    shareGrants: keys.share_grants,
    output,
    user,
    cwd,
    noNewPrivs: keys.no_new_privs,
    passEnv: keys.pass_env,
    confine,
    bounds: Object.keys(bounds).length > 0 ? bounds : undefined,
    timeout: keys.timeout || undefined,
  });
}
