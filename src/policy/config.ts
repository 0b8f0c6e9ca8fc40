/** Reads a config file. This module brings the parsers with it: import it only once there is a file to read. */
import * as v from 'valibot';
import { err, messageOf, ok, type Result, WaygateError } from '../sys/errors.js';
import { printable } from '../sys/foreign-text.js';
import { readUpTo } from '../sys/read-file.js';
import { ownIdentity } from './accounts.js';
import { inspectPath, systemPrograms } from './files.js';
import { defined, launchSettingsOf } from './launch-keys.js';
import { FileView } from './lookup.js';
import { review } from './review.js';
import type { Binding, Config, Rule, Service } from './rules.js';
import { CONFIG_FILE, type ConfigFile } from './schema.js';
import { decodeText, type Remark } from './text.js';
import { type Document, parseDocument } from './toml.js';

const MAX_MEBIBYTES = 1;
/** Of the errors, and of the warnings, only the first are reported. */
const MAX_REMARKS = 100;

export function loadConfig(path: string): Result<Config> {
  const { uid } = ownIdentity();
  const unreadable = (reason: string): Result<never> =>
    err(new WaygateError('config.unreadable', `Cannot read the config ${path}: ${reason}.`));

  // Nobody else can swap the file between this check and the read, or the check would have failed.
  const trust = inspectPath(path, new FileView(uid));
  if (trust.state === 'missing') return unreadable(trust.reason);
  if (trust.state === 'unsafe')
    return err(new WaygateError('config.unsafe', `The config ${path} cannot be trusted: ${trust.reason}.`));
  let bytes;
  try {
    bytes = readUpTo(path, MAX_MEBIBYTES);
  } catch (error) {
    return unreadable(messageOf(error));
  }
  return parseConfig(bytes, path, uid);
}

/** `name` is what messages call the file. */
export function parseConfig(bytes: Buffer, name: string, daemonUid: number): Result<Config> {
  const worded = (remarks: readonly Remark[]): string[] =>
    remarks
      .toSorted((a, b) => a.line - b.line)
      .slice(0, MAX_REMARKS)
      .map(({ line, message }) => printable(`${name}:${line}: ${message}`));
  const invalid = (remarks: readonly Remark[]): Result<never> =>
    err(new WaygateError('config.invalid', worded(remarks).join('\n')));

  const lines = decodeText(bytes);
  if (!lines.ok) return invalid([lines.error]);
  const document = parseDocument(lines.value);
  if (!document.ok) return invalid([document.error]);
  const { lineOf, data } = document.value;

  const file = v.safeParse(CONFIG_FILE, data);
  if (!file.success) return invalid(file.issues.map((issue) => remarkOn(issue, lineOf)));
  const conflicts = [...conflictsIn(file.output, lineOf, daemonUid)];
  if (conflicts.length > 0) return invalid(conflicts);

  const { allow, start, bind, output, window, touch, kiosk, keyboard, clipboard, guard, limits } =
    file.output;
  const rules = allow.map((entry, index) => ruleOf(entry, index + 1, lineOf('allow', index), daemonUid));
  const services = start.map((entry, index) => serviceOf(entry, lineOf('start', index), kiosk.sessionBus));
  const bindings = bind.map((entry, index) => bindingOf(entry, lineOf('bind', index)));
  const { handles, children, launches_per_minute: launchesPerMinute } = limits;
  return ok({
    rules,
    services,
    bindings,
    outputs: output,
    windows: window,
    touch,
    kiosk,
    keyboard,
    clipboard: { needsInput: clipboard.needs_input },
    guard,
    limits: { handles, children, launchesPerMinute },
    warnings: worded([
      ...recomposed(lines.value),
      ...review(rules, [...services, ...bindings], systemPrograms(daemonUid)),
    ]),
  });
}

function remarkOn(issue: v.BaseIssue<unknown>, lineOf: Document['lineOf']): Remark {
  const path = issue.path?.map((step) => step.key) ?? [];
  const key = path.findLast((step) => typeof step === 'string');
  return { line: lineOf(...path), message: `"${key}" ${issue.message}` };
}

/** Some editors save an accent apart from its letter. A file's name may really be spelled so, hence the warning. */
function recomposed(lines: readonly string[]): Remark[] {
  const message =
    'a separate accent was joined to its letter; to keep it apart, write it as an escape such as \\u0301';
  return lines.flatMap((text, index) =>
    text === text.normalize() || /^\s*#/.test(text) ? [] : { line: index + 1, message },
  );
}

/** What is wrong although each value has the right form. */
function* conflictsIn(file: ConfigFile, lineOf: Document['lineOf'], daemonUid: number): Iterable<Remark> {
  const firsts = new Map(file.output.map(({ name }, index) => [name, index] as const).reverse());
  const mirrors = new Set(file.output.flatMap(({ name, mirror }) => (mirror ? name : [])));
  for (const [index, { name, mirror }] of file.output.entries()) {
    const first = firsts.get(name)!;
    const message = `the output "${name}" is already set up on line ${lineOf('output', first)}`;
    if (first < index) yield { line: lineOf('output', index, 'name'), message };
    if (mirror !== undefined && mirrors.has(mirror))
      yield {
        line: lineOf('output', index, 'mirror'),
        message: `"mirror" names "${mirror}", which is a mirror itself: name the output that has the windows`,
      };
  }
  yield* launchConflictsIn(file, lineOf);
  for (const [index, path] of file.guard.protocols.entries()) {
    const trust = inspectPath(path, new FileView(daemonUid));
    if (trust.state !== 'trusted')
      yield {
        line: lineOf('guard', 'protocols', index),
        message: `"protocols" cannot be used: ${trust.reason}`,
      };
  }
}

function* launchConflictsIn(file: ConfigFile, lineOf: Document['lineOf']): Iterable<Remark> {
  for (const table of ['allow', 'start', 'bind'] as const) {
    for (const [index, entry] of file[table].entries()) {
      const at = (key: string, problem: string, ...within: string[]): Remark => ({
        line: lineOf(table, index, key, ...within),
        message: `"${key}" ${problem}`,
      });
      for (const name of ['WAYLAND_SOCKET', 'WAYLAND_DISPLAY']) {
        if (entry.env instanceof Map && entry.env.has(name))
          yield at('env', `cannot set ${name}: the daemon does`, name);
        if (entry.pass_env?.includes(name)) yield at('pass_env', `cannot pass ${name}: the daemon sets it`);
      }
      if (entry.confine && !entry.no_new_privs)
        yield at('no_new_privs', 'cannot be false with "confine", which always sets it');
      if ('remember' in entry && !entry.confirm)
        yield at('remember', 'needs "confirm", whose answer it keeps');
    }
  }
  const lines = new Map<string, number>();
  for (const [index, { keys }] of file.bind.entries()) {
    const [chord, line] = [JSON.stringify(keys), lineOf('bind', index, 'keys')];
    if (lines.has(chord)) yield { line, message: `these keys are already bound on line ${lines.get(chord)}` };
    else lines.set(chord, line);
  }
}

function ruleOf(entry: ConfigFile['allow'][number], number: number, line: number, daemonUid: number): Rule {
  const { callers = [{ uid: daemonUid }], program, args, sandbox, env, fds, confirm, remember } = entry;
  const uids = callers.flatMap(({ uid }) => uid ?? []);
  const gids = callers.flatMap(({ gid }) => gid ?? []);
  return defined({
    ...launchSettingsOf(entry, line),
    number,
    program,
    args,
    callers: { uids, gids },
    sandboxes: sandbox,
    env,
    fds,
    confirm,
    remember,
    endWithCaller: entry.end_with_caller,
  });
}

function serviceOf(entry: ConfigFile['start'][number], line: number, sessionBus: boolean): Service {
  const { name, command, restart, env } = entry;
  return defined({
    ...launchSettingsOf(entry, line),
    name,
    command,
    restart,
    env: Object.fromEntries(env),
    sessionBus,
    unresponsiveAfter: entry.unresponsive_after || undefined,
    restartAfterIdle: entry.restart_after_idle || undefined,
  });
}

function bindingOf(entry: ConfigFile['bind'][number], line: number): Binding {
  const { keys, command, env } = entry;
  return { ...launchSettingsOf(entry, line), shortcut: keys, command, env: Object.fromEntries(env) };
}
