import { chmodSync, chownSync, readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { loadConfig, parseConfig } from '../../dist/policy/config.js';
import { NO_CONFIG } from '../../dist/policy/rules.js';
import { unwrap } from '../../dist/sys/errors.js';
import { scratch } from '../support/gate.js';
import { needsRoot } from '../support/root.js';

const parse = (content) => parseConfig(Buffer.from(content), 'a.toml', 0);
const RULE = '[[allow]]\nprogram = "/usr/bin/true"\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

t.test('defaults', async (t) => {
  t.strictSame(unwrap(parse('')), NO_CONFIG);
  const rule = { number: 1, line: 1, program: '/usr/bin/true', args: [], callers: { uids: [0], gids: [] } };
  const terms = { sandboxes: [], grants: [], env: [], fds: [0, 1, 2], cwd: '/', noNewPrivs: true };
  t.strictSame(unwrap(parse(RULE)).rules, [{ ...rule, ...terms, shareGrants: false }]);
});

t.test('outputs and the guard', async (t) => {
  const xml = scratch(t).write('more.xml', '');
  const text = `output = [
      { name = "A", mode = "1920x1080@59.94", transform = "flipped-90", scale = 1.5, position = [-5, 7] },
      { name = "B", mode = "640 X 480", transform = 270, enabled = false },
    ]
    guard = { protocols = ["${xml}"], globals = { a_v1 = "clipboard", b_v1 = "everyone" } }`;
  const { outputs, guard } = unwrap(parseConfig(Buffer.from(text), 'a.toml', process.getuid()));
  const mode = { width: 1920, height: 1080, refresh: 59940 };
  t.strictSame(outputs, [
    { name: 'A', enabled: true, mode, transform: 5, scale: 1.5, position: { x: -5, y: 7 } },
    { name: 'B', enabled: false, mode: { width: 640, height: 480 }, transform: 3 },
  ]);
  t.strictSame(guard, {
    protocols: [xml],
    globals: new Map([
      ['a_v1', 'clipboard'],
      ['b_v1', 'everyone'],
    ]),
  });
});

t.test('a file that is too large, too deep or too long is refused before it is parsed', async (t) => {
  const deep = /^a.toml:2: .* nested deeper than the limit of 16$/;
  const long = /^a.toml:2: .* longer than the limit of 100000 characters$/;
  const x = 'x'.repeat(200_000);
  const cases = [
    [`a = ${'['.repeat(3000)}${']'.repeat(3000)}`, deep],
    [`a = ${'{b='.repeat(3000)}1${'}'.repeat(3000)}`, deep],
    [`${'a.'.repeat(3000)}a = 1`, deep],
    [`[${'"a".'.repeat(3000)}a]`, deep],
    [`a = ["]", '}', "\\"]", ${'['.repeat(16)}`, deep],
    ...[`a = "${x}"`, `a = '${x}'`, `a = "${x}`, `${x} = 1`, `# ${x}`].map((text) => [text, long]),
    [`a = """${'x\n'.repeat(100_000)}"""`, long],
    [`a = [${'1,'.repeat(100_000)}]`, /:2: .* more than the limit of 100000 keys and values/],
    [`a = 1${'.1+1:1'.repeat(100)}`, deep],
  ];
  for (const [text, message] of cases) t.match(parse(`\n${text}`).error?.message, message, text.slice(0, 12));

  const argument = `${'[{.'.repeat(33_000)}`;
  t.equal(
    String(unwrap(parse(`${RULE}args = ["${argument}"] # [[[[[[[[[[[[[[[[[[`)).rules[0].args[0]),
    argument,
  );
  t.ok(parse(`${'\r'.repeat(100_000)}${RULE}`).ok, 'many line ends');
  t.equal(parse('[[allow]]\n'.repeat(500)).error.message.split('\n').length, 100, 'many mistakes');
  const path = scratch(t).write('large.toml', RULE.repeat(40_000));
  t.match(loadConfig(path).error.message, /large.toml: it is larger than the limit of 1 MiB/);
});

t.test('the keys that contain a launch', async (t) => {
  const text = `${RULE}confine = { read = ["/usr/"] }\nmemory_max = "1.5G"\ntasks_max = 64\ncpu_quota = "50%"\ntimeout = 10
    confirm = ["true"]\nremember = 300\nend_with_caller = true`;
  t.has(unwrap(parse(text)).rules[0], {
    confine: { read: ['/usr'], write: [], network: false },
    bounds: { memoryMax: 1.5 * 2 ** 30, tasksMax: 64, cpuQuota: 50 },
    ...{ timeout: 10_000, confirm: ['true'], remember: 300_000, endWithCaller: true },
  });
  const bind = (keys) => `[[bind]]\ncommand = ["true"]\nkeys = "${keys}"\n`;
  const mistakes = [
    [`${RULE}memory_max = "256MB"`, /:3: "memory_max" must be a size .*"256M"/],
    [`${RULE}memory_max = 256`, /:3: "memory_max" must be a size of at least "1M"/],
    [`${RULE}cpu_quota = 50`, /:3: "cpu_quota" must be .*"50%"/],
    [`${RULE}confine = true`, /:3: "confine" must be a table/],
    [`${RULE}confine.read = ["srv"]`, /:3: "read" must be an absolute path/],
    [`${RULE}confine = {}\nno_new_privs = false`, /:4: "no_new_privs" cannot be false with "confine"/],
    [`${RULE}remember = 5`, /:3: "remember" needs "confirm"/],
    [`${RULE}confirm = []`, /:3: "confirm" must start with a program/],
    [`${RULE}pass_env = ["WAYLAND_DISPLAY"]`, /:3: "pass_env" cannot pass WAYLAND_DISPLAY/],
    [bind('Prnt'), /:3: "keys" is not a chord .* no key 'Prnt'/],
    [bind('a+b'), /:3: .*must be a modifier/],
    [bind('ctrl+A') + bind('Control+a'), /:6: these keys are already bound on line 3/],
  ];
  for (const [config, message] of mistakes) t.match(parse(config).error?.message, message);
  const any = `${RULE}args = "any"\n`;
  t.match(unwrap(parse(any)).warnings, [/replace files outside it: add confine = \{\}/]);
  t.same(unwrap(parse(`${any}confine = {}`)).warnings, []);
  t.match(unwrap(parse(`${RULE}confine.write = ["/nope"]`)).warnings, [
    /confine opens \/nope, which does not exist/,
  ]);
});

t.test('a mistake is named, with its line', async (t) => {
  const cases = [
    ['\n[[alow]]', /^a.toml:2: "alow" is not a key here: did you mean "allow"\?/],
    ['[allow]\nprogram = "/a"', /^a.toml:1: "allow" must be written \[\[allow\]\]/],
    ['[[limits]]', /:1: "limits" must be a table, not a list/],
    ['[[allow]]\n\nprogam = "/a"', /:1: "program" is missing\na.toml:3: "progam" .* "program"\?/],
    [`${RULE}${RULE}grants = []`, /:5: "grants" .* did you mean "grant"\?/],
    [
      `${RULE}grant = [\n"clipboard",\n"screencapture",\n]`,
      /:5: "grant" has "screencapture", .* "screen-capture"\?/,
    ],
    [`${RULE}grant = "clipboard"`, /:3: "grant" must be a list in \[brackets\], not "clipboard"/],
    [`${RULE}args = "all"`, /:3: "args" must be a list in \[brackets\] or "any"/],
    [`${RULE}args = [1]`, /:3: "args" must be a string in quotes, not 1/],
    [`${RULE}args = ["\\u0000"]`, /cannot hold a NUL/],
    [`${RULE}args = [{ patern = "a" }]`, /"patern" .* "pattern"\?/],
    [`${RULE}args = [{ pattern = '(a)\\1' }]`, /:3: "pattern" is not in RE2's syntax/],
    [`${RULE}callers = ["no-such-user"]`, /:3: .*no such user/],
    [`${RULE}callers = ["root\\u0000x"]`, /:3: .*NUL/],
    [`${RULE}callers = ["@no-such-group"]`, /:3: .*no such group/],
    [`${RULE}user = 4294967295`, /:3: .*no such user/],
    [`${RULE}fds = [256]`, /:3: "fds" must be a whole number from 0 to 255/],
    [`${RULE}env = ["GTK_*"]`, /:3: "env" must be the whole name/],
    [`${RULE}cwd = "~"`, /:3: "cwd" must be "caller" or an absolute path/],
    [`${RULE}no_new_privs = "no"`, /:3: .* true or false/],
    [`${RULE}__proto__ = { fds = [9] }`, /:3: "__proto__" is not a key/],
    [`${RULE}constructor = 1`, /:3: "constructor" is not a key/],
    [`${RULE}program = "/b"`, /:3: this is not valid TOML/],
    ['[[allow]]\nprogram = "grim"', /:2: "program" must be an absolute path/],
    ['[[start]]\ncommand = []', /:2: "command" must start with/],
    ['[[start]]\ncommand = ["a"]\nrestart = "on_failure"', /:3: .* "on-failure"\?/],
    ['[[start]]\ncommand = ["a"]\nenv.WAYLAND_SOCKET = "1"', /:3: .*the daemon does/],
    ['[[output]]\nname = "A"\nmode = "1080p"', /:3: "mode" must be like/],
    ['[[output]]\nname = "A"\nscale = nan', /:3: "scale" must be a number .* not NaN/],
    ['[[output]]\nname = "A"\n[[output]]\nname = "A"', /:4: .* already set up on line 1/],
    ['[[output]]\nname = "A"\nmirror = "A"', /:3: "mirror" names "A", which is a mirror itself/],
    ['[[start]]\ncommand = ["a"]\nshare_grant = true', /:3: .* "share_grants"\?/],
    ['[[window]]\napp_id = "a"', /:1: "window" needs "output"/],
    ['[kiosk]\nbackground = "blue"', /:2: "background" must be a colour like "#203040", not "blue"/],
    ['[kiosk]\nblank_after = "5m"', /:2: "blank_after" must be a number of seconds from 0 to 604800/],
    ['[kiosk]\nhide_cursor = "always"', /:2: "hide_cursor" must be true, false, or a number of seconds/],
    ['\n[keyboard]\nlayout = "german"', /:2: "keyboard" has layout "german", which XKB does not know/],
    ['[keyboard]\nrepeat_rate = -1', /:2: "repeat_rate" must be a whole number from 0 to 1000/],
    ['[[touch]]\ncalibration = [1, 0, 0]', /:2: "calibration" must be six numbers/],
    ['[guard]\nprotocols = ["/no/such.xml"]', /:2: .*does not exist/],
    ['[guard.globals]\n\na = "clipbord"', /:3: "a" .* "clipboard"\?/],
    ['[[allow]]\nprogram = \u201c/a\u201d', /:2: .*curly quote \(U\+201C\)/],
    ['[[allow]]\nprogram\u00a0= "/a"', /:2: .*invisible character \(U\+00A0\)/],
    [Buffer.from(`${RULE}# caf\xe9`, 'latin1'), /:3: this line is not UTF-8.*save the file as UTF-8/],
    [Buffer.from('fffe00005b000000', 'hex'), /UTF-32/],
    [utf16(`\ufeff${RULE}`).subarray(0, -1), /UTF-16 but is damaged/],
  ];
  for (const [content, message] of cases)
    t.match(parse(content).error, { code: 'config.invalid', message }, String(message));
});

t.test('the file is read as people save it', async (t) => {
  const text = `# café\n${RULE}args = ["é😀", """\na\nb"""]\n`;
  const { rules } = unwrap(parse(text));
  t.same(rules[0].args.map(String), ['é😀', 'a\nb']);
  const crlf = text.replaceAll('\n', '\r\n');
  const forms = {
    'a byte-order mark': `\ufeff${text}`,
    CRLF: crlf,
    CR: text.replaceAll('\n', '\r'),
    'UTF-16LE': utf16(`\ufeff${crlf}`),
    'UTF-16BE': utf16(`\ufeff${text}`).swap16(),
    'UTF-16LE with no mark': utf16(text),
    'UTF-16BE with no mark': utf16(text).swap16(),
    'separate accents': text.normalize('NFD'),
  };
  for (const [name, content] of Object.entries(forms))
    t.strictSame(unwrap(parse(content)).rules, rules, name);
  t.match(unwrap(parse(text.normalize('NFD'))).warnings, [/:4: a separate accent/]);
  t.equal(String(unwrap(parse(`${RULE}args = ["e\\u0301"]`)).rules[0].args[0]), 'e\u0301');
});

t.test('rules that hand out too much earn a warning', async (t) => {
  const warnings = (program, more) => unwrap(parse(`[[allow]]\nprogram = "${program}"\n${more}`)).warnings;
  const cases = [
    ['/bin/sh', 'args = "any"', /^a.toml:1: any arguments .* interpreter/],
    ['/usr/bin/env', 'args = "any"', /any arguments/],
    ['/bin/bash', 'args = ["-c", { pattern = ".*" }]', /a pattern lets a caller choose/],
    ['/bin/sh', '', /runs its standard input/],
    ['/bin/sh', 'args = ["tool.sh"]\ncwd = "caller"', /caller's directory/],
    ['/usr/bin/touch', 'cwd = "caller"\nsandbox = "app"', /symlink .* outside the sandbox/],
    ['/usr/bin/touch', 'cwd = "caller"\nuser = "root"', /symlink .* of uid 0/],
    ['/usr/bin/cat', 'args = "any"\ncallers = ["nobody"]\nuser = "root"', /another user/],
    ['/usr/bin/true', 'env = ["LD_PRELOAD"]', /LD_PRELOAD, a variable that loads code/],
    ['/usr/bin/true', 'env = ["VK_LAYER_PATH"]', /loads code/],
    ['/usr/bin/true', 'env = ["XDG_DATA_DIRS"]', /can never set/],
    ['/usr/bin/true', 'args = ["\u2013t"]', /typographic dash/],
    ['/usr/bin/true', 'callers = []', /never fits/],
    ['/no/such/program', '', /does not exist/],
    ['/etc/passwd', '', /not executable/],
  ];
  for (const [program, more, warning] of cases) t.match(warnings(program, more).join('\n'), warning);
  t.same(warnings('/bin/sh', 'args = ["/opt/tool.sh", { pattern = "[a-z]+" }]'), []);
  t.same(warnings('/usr/bin/cat', 'args = "any"\nenv = ["GRIM_DEFAULT_DIR"]\nconfine = {}'), []);
});

t.test('a config that others can write is refused', needsRoot(), async (t) => {
  const files = scratch(t);
  const path = files.write('a.toml', RULE);
  t.ok(loadConfig(path).ok);
  t.match(loadConfig(`${path}x`).error, { code: 'config.unreadable', message: /does not exist/ });
  t.match(loadConfig(files.write('b.toml', RULE, 0o664)).error, {
    code: 'config.unsafe',
    message: /its group/,
  });
  chmodSync(files.path, 0o777);
  t.match(loadConfig(path).error, {
    code: 'config.unsafe',
    message: `${files.path} is writable by everyone`,
  });
  chmodSync(files.path, 0o1777);
  chownSync(path, 65534, 0);
  t.match(loadConfig(path).error, { code: 'config.unsafe', message: /belongs to uid 65534/ });
});

t.test('each config example in the docs is valid', async (t) => {
  const root = new URL('../../', import.meta.url);
  const pages = [...readdirSync(root), ...readdirSync(new URL('docs', root)).map((name) => `docs/${name}`)];
  let examples = 0;
  for (const page of pages.filter((name) => name.endsWith('.md'))) {
    for (const [, example] of readFileSync(new URL(page, root), 'utf8').matchAll(
      /^ *```toml\n(.*?)^ *```/gms,
    )) {
      // An example may name accounts and protocol files that only its reader's machine has.
      const problems = parse(example).error?.message.split('\n') ?? [];
      t.same(
        problems.filter((line) => !/no such (user|group)|does not exist/.test(line)),
        [],
        page,
      );
      examples++;
    }
  }
  t.ok(examples >= 7);
});
