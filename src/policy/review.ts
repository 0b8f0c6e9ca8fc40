/** Warnings: what a valid config hands out beyond what its author probably meant, and what will not work. */
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { lacksShebang, NO_SHEBANG, type Programs } from './files.js';
import type { Binding, LaunchSettings, Rule, Service } from './rules.js';
import { lookalike, type Remark } from './text.js';
import { isReserved } from './variables.js';

const names = (list: string): string => list.trim().split(/\s+/).join('|');

/** Programs that, given no script, run what they read from their standard input. */
const SHELLS = names(`
  sh ash bash dash ksh mksh zsh csh tcsh fish busybox python pypy perl ruby node nodejs deno bun lua luajit php
  tclsh wish guile gjs gdb sqlite`);
const INTERPRETER = new RegExp(`^(${SHELLS})[\\d.]*$`);

/** Programs whose arguments can name code or another program. */
const RUNNER = new RegExp(
  `^(${SHELLS}|${names(`
    env xargs find awk gawk mawk sed make java electron npm npx git tar rsync ssh vi vim vim.basic nvim emacs less man
    nice nohup timeout setsid stdbuf flock strace time watch script chroot unshare nsenter setpriv bwrap flatpak
    sudo doas su pkexec systemd-run xdg-open foot xterm alacritty kitty wl-paste swayidle ld-linux.* ld.so`)})[\\d.]*$`,
);

/** Programs that run whatever the person at the screen chooses. */
const OPEN_ENDED = new RegExp(
  `^(${names(`
    foot footclient xterm alacritty kitty weston-terminal gnome-terminal konsole fuzzel wofi rofi tofi-.* bemenu-run
    wmenu-run chromium chromium-browser google-chrome.* firefox.* epiphany.* cog`)})$`,
);

/** Variables that make a program or its libraries load code, or settings that can name code. */
const LOADS_CODE = new RegExp(
  `^(${names(`
    LD_.* GLIBC_TUNABLES GCONV_PATH LOCPATH NLSPATH MALLOC_.* TZDIR TERMINFO.* TERMCAP
    ENV BASH_.* SHELLOPTS PS4 IFS ZDOTDIR EDITOR VISUAL PAGER BROWSER
    PERL.* PYTHON.* RUBY.* GEM_.* LUA_.* NODE_OPTIONS NODE_PATH ELECTRON_RUN_AS_NODE _?JAVA_.*OPTIONS CLASSPATH
    VK_.* LIBGL_.* MESA_LOADER_.* GBM_.* __EGL_.* __GLX_.* LIBVA_DRIVER.* VDPAU_DRIVER.*
    GIO_.*MODULE.* GDK_PIXBUF_.* GTK.?_MODULES GTK_PATH GTK_IM_MODULE_FILE GTK_EXE_PREFIX GI_TYPELIB_PATH
    QML.*_PATH .*PLUGIN.*_(PATH|DIR) PIPEWIRE_MODULE_DIR ALSA_CONFIG_PATH OPENSSL_.* FONTCONFIG_.*
    XKB_CONFIG_.* XCURSOR_PATH DBUS_.*_ADDRESS`)})$`,
);

function* programWarnings(program: string | undefined, name: string, programs: Programs): Iterable<string> {
  const trust = program === undefined ? undefined : programs.inspect(program);
  if (!trust) yield `${name} cannot run: it is not in the daemon's PATH`;
  else if (trust.state === 'unsafe') yield `${name} will be refused: ${trust.reason}`;
  else if (trust.state !== 'trusted') yield `${name} cannot run: ${trust.reason}`;
  else if (!(trust.file.mode & 0o111)) yield `${name} cannot run: it is not executable`;
  else if (lacksShebang(trust.file)) yield `${name} cannot run: ${NO_SHEBANG}`;
}

/** A program's base name as it is written, and after symlinks. */
function namesOf(program: string, programs: Programs): string[] {
  return [program, programs.resolve(program) ?? program].map((path) => basename(path));
}

function* sharingWarnings(settings: LaunchSettings, program: string, programs: Programs): Iterable<string> {
  if (!settings.shareGrants || settings.grants.length === 0) return;
  const sharing = `share_grants gives ${settings.grants.join(', ')} to`;
  const known = namesOf(program, programs);
  if (known.some((name) => OPEN_ENDED.test(name)))
    yield `${sharing} everything that ${program} starts, and it is a terminal, menu or browser, which starts what its user chooses`;
  if (known.includes('waypipe'))
    yield `${sharing} every program on the other machine that connects through waypipe`;
}

function* confinementWarnings(
  { confine }: LaunchSettings,
  name: string,
  programs: Programs,
): Iterable<string> {
  if (!confine) return;
  if (!programs.find('bwrap')) yield `${name} cannot run: confine needs the bubblewrap package`;
  for (const path of [...confine.read, ...confine.write])
    if (!existsSync(path)) yield `${name} cannot run: confine opens ${path}, which does not exist`;
}

function locate(name: string, programs: Programs): string | undefined {
  return name.startsWith('/') ? name : programs.find(name);
}

/** Why the program of a [[start]] or a [[bind]] cannot be run, if it cannot. */
export function* obstaclesTo(service: Service | Binding, programs: Programs): Iterable<string> {
  const [name = ''] = service.command;
  yield* confinementWarnings(service, name, programs);
  yield* programWarnings(locate(name, programs), name, programs);
  // Another user may be able to enter a folder that the daemon cannot see.
  if (!service.user && !service.confine && !existsSync(service.cwd))
    yield `${name} cannot run: its cwd ${service.cwd} does not exist`;
  if ('sessionBus' in service && service.sessionBus && !programs.find('dbus-daemon'))
    yield `${name} cannot run: session_bus needs the dbus-daemon package`;
}

function* serviceWarnings(service: Service | Binding, programs: Programs): Iterable<string> {
  const [name = ''] = service.command;
  yield* obstaclesTo(service, programs);
  yield* sharingWarnings(service, locate(name, programs) ?? name, programs);
}

function* ruleWarnings(rule: Rule, programs: Programs): Iterable<string> {
  const { program, args, user, callers } = rule;
  const known = namesOf(program, programs);
  const [first] = args === 'any' ? [] : args;
  const script = Buffer.isBuffer(first) && first.toString();
  const anything = 'so a caller can run any code with what this rule grants';

  yield* programWarnings(program, program, programs);
  yield* sharingWarnings(rule, program, programs);
  yield* confinementWarnings(rule, program, programs);
  for (const name of rule.confirm?.slice(0, 1) ?? [])
    yield* programWarnings(locate(name, programs), name, programs);
  if (rule.shareGrants && rule.grants.length > 0 && args === 'any')
    yield `share_grants with any arguments gives ${rule.grants.join(', ')} to any program that a caller can make ${program} start`;
  if (known.some((name) => RUNNER.test(name))) {
    if (args === 'any')
      yield `any arguments are allowed to ${program}, an interpreter or launcher, ${anything}`;
    else if (!(script && script.startsWith('/')) && args.some((one) => !Buffer.isBuffer(one)))
      yield `a pattern lets a caller choose arguments of ${program}, an interpreter or launcher: make sure that it admits no code`;
    else if (rule.cwd === 'caller')
      yield `${program} is an interpreter or launcher, and may load code from the caller's directory (cwd = "caller")`;
  } else if (
    args === 'any' &&
    user &&
    (callers.gids.length > 0 || callers.uids.some((uid) => uid !== user.uid))
  ) {
    yield `any arguments are allowed to a program that runs as another user (uid ${user.uid}), who may own files that they name`;
  } else if (args === 'any' && !rule.confine) {
    yield `with any arguments, a caller in a sandbox can make ${program} read or replace files outside it: add confine = {}, or list the arguments`;
  }
  if (rule.cwd === 'caller' && (rule.sandboxes.length > 0 || user))
    yield `with cwd = "caller", a symlink in that directory can lead ${program} to files ${user ? `of uid ${user.uid}` : 'outside the sandbox'}: pass an fd instead`;
  const readsScript = args !== 'any' && (args.length === 0 || script === '-') && rule.fds.includes(0);
  if (readsScript && known.some((name) => INTERPRETER.test(name)))
    yield `${program} is an interpreter that runs its standard input, ${anything}`;

  for (const name of rule.env) {
    if (isReserved(name)) yield `env lists ${name}, which a caller can never set: it is dropped`;
    else if (LOADS_CODE.test(name)) yield `env lists ${name}, a variable that loads code, ${anything}`;
  }
  for (const one of args === 'any' ? [] : args) {
    const found = lookalike(Buffer.isBuffer(one) ? one.toString().replace(/[\n\r]/g, '') : one.source);
    if (found) yield `an argument has ${found}`;
  }
  if (callers.uids.length + callers.gids.length === 0) yield 'callers is empty, so this rule never fits';
}

export function review(
  rules: readonly Rule[],
  services: readonly (Service | Binding)[],
  programs: Programs,
): Remark[] {
  const at = (line: number, messages: Iterable<string>): Remark[] =>
    [...messages].map((message) => ({ line, message }));
  return [
    ...rules.flatMap((rule) => at(rule.line, ruleWarnings(rule, programs))),
    ...services.flatMap((service) => at(service.line, serviceWarnings(service, programs))),
  ];
}
