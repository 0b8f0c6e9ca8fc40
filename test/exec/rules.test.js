// Each key of [[allow]], allowing and denying, with real processes and real other users.
import { chmodSync, chownSync, mkdirSync, readFileSync, rmdirSync, symlinkSync } from 'node:fs';
import t from 'tap';
import { systemPrograms } from '../../dist/policy/files.js';
import { sealedFile, UniqueFd } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { buildCaller, DAEMON, NOBODY, scratch, startGate } from '../support/gate.js';
import { complete } from '../support/processes.js';
import { needsRoot } from '../support/root.js';

const SHELL = '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\n';
const VIDEO = 44;
const caller = buildCaller(t);

t.test('program', async (t) => {
  const { connect, files } = startGate(t, '[[allow]]\nprogram = "/usr/bin/true"');
  const client = await connect();
  symlinkSync('/usr/bin/true', `${files.path}/link`);
  for (const name of ['true', '/usr/bin/true', '/usr/lib/../bin//true', `${files.path}/link`])
    t.equal((await client.run([name])).status, 0, name);
  t.match(await client.refusal(['false']), /no rule allows/);
  t.match(await client.refusal([files.script('true', '')]), /no rule allows/);
  t.match(await client.refusal(['usr/bin/true']), /relative path/);
  t.match(await client.refusal([Buffer.from([0xff])]), /not found/);
});

t.test('args', async (t) => {
  const client = await startGate(
    t,
    `[[allow]]
    program = "/usr/bin/echo"
    args = ["\\ufffd", { pattern = "png|ppm" }, { pattern = "(a+)+.?" }]
    [[allow]]
    program = "/usr/bin/true"`,
  ).connect();
  t.equal((await client.run(['echo', '\ufffd', 'ppm', 'aaé'])).stdout, '\ufffd ppm aaé\n');
  const bad = Buffer.from([0xff]);
  const cases = [
    [['echo', '\ufffd', 'png'], /takes 3 arguments, not 2/],
    [['echo', bad, 'png', 'a'], /argument 1/],
    [['echo', '\ufffd', 'pngx', 'a'], /argument 2, "pngx", does not match/],
    [['echo', '\ufffd', 'xppm', 'a'], /argument 2/],
    [['echo', '\ufffd', 'png\n', 'a'], /argument 2/],
    [['echo', '\ufffd', 'png', Buffer.from([0x61, 0xff])], /argument 3.*not UTF-8/],
    [['echo', '\ufffd', 'png', `${'a'.repeat(3000)}!!`], /argument 3/],
    [['true', ''], /takes no arguments/],
  ];
  for (const [command, reason] of cases) t.match(await client.refusal(command), reason);
});

t.test('the first rule that fits is used', async (t) => {
  const { connect, lines } = startGate(t, `[[allow]]\nprogram = "/bin/sh"\nargs = ["-e"]\n${SHELL}${SHELL}`);
  const client = await connect();
  await client.run(['sh', '-e']);
  await client.run(['sh', '-u']);
  t.same(
    lines('allowed').map(({ rule }) => rule),
    [1, 2],
  );
});

t.test('callers, and a child that is its caller', needsRoot(), async (t) => {
  const { env, lines } = startGate(
    t,
    `${SHELL}callers = ["nobody", "@video", 4242]\n[[allow]]\nprogram = "/usr/bin/id"`,
  );
  const ids = async (user) => {
    const script = 'echo $(id -u) $(id -G) $USER $HOME';
    const { status, stdout } = await complete([caller, 'sh', '-c', script], { env, user });
    return status === 0 ? stdout.trim() : status;
  };
  t.equal(await ids(NOBODY), '65534 65534 nobody /nonexistent');
  t.equal(await ids({ ...DAEMON, groups: [VIDEO] }), '1 1 44 daemon /usr/sbin');
  t.equal(await ids({ uid: 1, gid: VIDEO }), '1 44 daemon /usr/sbin');
  t.equal(await ids({ uid: 4242, gid: 4243 }), '4242 4243 4242 /', 'a uid needs no account');
  t.equal(await ids(DAEMON), 126);
  t.equal(await ids(undefined), 126, "the daemon's user is not named");
  t.has(lines('denied'), [{ callerUid: 1 }, { callerUid: 0 }]);

  t.equal((await complete([caller, 'id'], { env })).status, 0);
  t.equal(
    (await complete([caller, 'id'], { env, user: NOBODY })).status,
    126,
    "left out, it is the daemon's user",
  );
  for (const path of ['/etc/passwd', '/etc/no-such-file'])
    t.match(
      (await complete([caller, path], { env, user: NOBODY })).stderr,
      `no rule allows uid 65534 to run "${path}"`,
    );
});

t.test('user', needsRoot(), async (t) => {
  const { env } = startGate(t, `${SHELL}callers = ["nobody", "root"]\nuser = "daemon"`);
  const script = 'grep -E "^([UG]id|Groups|Cap(Inh|Prm|Eff|Amb))" /proc/$$/status; echo $LOGNAME';
  for (const user of [{ ...NOBODY, groups: [VIDEO] }, undefined]) {
    const { stdout } = await complete([caller, 'sh', '-c', script], { env, user });
    t.equal(
      stdout.replace(/\s+/g, ' ').replace(/0{16}/g, '0'),
      'Uid: 1 1 1 1 Gid: 1 1 1 1 Groups: 1 CapInh: 0 CapPrm: 0 CapEff: 0 CapAmb: 0 daemon ',
    );
  }
});

t.test('an interpreter that env does not find is missing', async (t) => {
  const script = scratch(t).write('tool', '#!/usr/bin/env waygate-absent\n', 0o755);
  t.match(systemPrograms(process.getuid()).inspect(script), {
    state: 'missing',
    reason: /waygate-absent is not in/,
  });
});

t.test("a user's runtime directory is looked for at each launch", needsRoot(), async (t) => {
  const uid = 2_000_000_000 + process.pid;
  const { socket, files } = startGate(t, `${SHELL}callers = [${uid}]\n`);
  const directory = async () => {
    const output = files.write('output', '', 0o666);
    const argv = [caller, 'sh', '-c', 'printf $XDG_RUNTIME_DIR >$0', output];
    await complete(argv, {
      user: { uid, gid: uid },
      env: { PATH: process.env.PATH, WAYLAND_DISPLAY: socket },
    });
    return readFileSync(output, 'utf8');
  };
  t.equal(await directory(), files.path);
  mkdirSync(`/run/user/${uid}`, { recursive: true });
  t.teardown(() => rmdirSync(`/run/user/${uid}`));
  t.equal(await directory(), `/run/user/${uid}`);
});

t.test('env', async (t) => {
  const rule = '[[allow]]\nprogram = "/usr/bin/env"\nenv = ["KEEP", "__proto__", "PATH", "WAYLAND_SOCKET"]';
  const { connect, files, lines } = startGate(t, rule);
  const kept = {
    KEEP: '/a b=é',
    ['__proto__']: 'x',
    LANG: 'de_DE.UTF-8',
    LC_TIME: 'C',
    TERM: 'foot',
    TZ: 'Etc/GMT+2',
  };
  const dropped = {
    ...{ LD_PRELOAD: '/x.so', PATH: '/tmp', HOME: '/tmp', WAYLAND_SOCKET: '0', WAYLAND_DEBUG: '1' },
    ...{ XDG_DATA_DIRS: '/tmp', LC_ALL: '../../tmp/x', LANGUAGE: '%n', '': 'x' },
  };
  const client = await connect();
  const { stdout } = await client.run(['env'], { env: { ...kept, ...dropped } });
  const { HOME, USER, LOGNAME, SHELL, ...rest } = Object.fromEntries(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.split(/=(.*)/)),
  );
  t.ok(HOME !== '/tmp' && USER === LOGNAME && SHELL);
  t.same(
    new Map(Object.entries(rest)),
    new Map(
      Object.entries({
        PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
        XDG_RUNTIME_DIR: files.path,
        XDG_SESSION_TYPE: 'wayland',
        WAYLAND_DISPLAY: 'wayland-7',
        NODEVICE_SELECT: '1',
        ...kept,
        WAYLAND_SOCKET: '3',
      }),
    ),
  );
  t.same(lines('allowed')[0].dropped, Object.keys(dropped));
  for (const TZ of ['/etc/shadow', ':/etc/shadow', '../../../etc/shadow'])
    t.notMatch((await client.run(['env'], { env: { TZ } })).stdout, /shadow/);
});

t.test('fds', async (t) => {
  const { connect } = startGate(t, `${SHELL}fds = [1, 3, 4]\n[[allow]]\nprogram = "/usr/bin/true"`);
  const file = sealedFile(Buffer.from('three\n'));
  t.teardown(() => dispose(file));
  const script = 'cat /dev/fd/3; echo $WAYLAND_SOCKET; ls /proc/$$/fd; cd /proc/$$/fd; readlink 0 2 5';
  const { stdout } = await (await connect()).run(['sh', '-c', script], { fds: [[3, file]] });
  t.match(stdout, /^three\n5\n0\n1\n2\n3\n5\n\/dev\/null\n\/dev\/null\nsocket:/);
  const refused = { interface: 'zwlr_exec_handle_v1', code: 1 };
  for (const [program, number] of [
    ['sh', 0],
    ['sh', 5],
    ['sh', 2 ** 32 - 1],
    ['true', 3],
  ])
    await t.rejects((await connect()).run([program], { fds: [[number, file]] }), refused);
});

t.test('cwd', async (t) => {
  const { path } = scratch(t);
  const rule = (name, more) =>
    `[[allow]]\nprogram = "/usr/bin/test"\nargs = [".", "-ef", "any"]\n${more}\n`.replace('any', name);
  const client = await startGate(
    t,
    rule('/', '') + rule('/usr', 'cwd = "/usr"') + rule(path, 'cwd = "caller"'),
  ).connect();
  const directory = UniqueFd.open(path, 'r');
  t.teardown(() => dispose(directory));
  for (const expected of ['/', '/usr', path]) {
    const { handle, control } = client.controlled(['test', '.', '-ef', expected]);
    control.setDirectory(directory);
    handle.exec();
    t.same(await handle.next('exit'), [0], expected);
  }
  t.equal((await client.run(['test', '.', '-ef', path])).status, 1, 'a caller that offers none gets /');
});

t.test("a directory is entered with the child's rights, not the daemon's", needsRoot(), async (t) => {
  const { path } = scratch(t);
  chmodSync(path, 0o700);
  const client = await startGate(t, `${SHELL}user = "nobody"\ncwd = "${path}"`).connect();
  const { handle, control } = client.controlled(['sh']);
  handle.exec();
  t.same(await handle.next('exit'), [126]);
  t.match(control.last('failed')[0], `in ${path}: permission denied`);
});

t.test('no_new_privs', async (t) => {
  const rule = (flag, more) =>
    `[[allow]]\nprogram = "/usr/bin/grep"\nargs = ["${flag}", "NoNewPrivs", "/proc/self/status"]\n${more}\n`;
  const client = await startGate(t, rule('-F', '') + rule('-E', 'no_new_privs = false')).connect();
  const own = (await complete(['grep', 'NoNewPrivs', '/proc/self/status'])).stdout;
  t.equal((await client.run(['grep', '-F', 'NoNewPrivs', '/proc/self/status'])).stdout, 'NoNewPrivs:\t1\n');
  t.equal((await client.run(['grep', '-E', 'NoNewPrivs', '/proc/self/status'])).stdout, own);
});

t.test('a program that others could change is refused', needsRoot(), async (t) => {
  const files = scratch(t);
  const folder = (name, mode) => {
    mkdirSync(`${files.path}/${name}`);
    chmodSync(`${files.path}/${name}`, mode);
    return name;
  };
  const link = (name, target) => (symlinkSync(target, `${files.path}/${name}`), `${files.path}/${name}`);
  const foreign = files.script('foreign', '');
  chownSync(foreign, NOBODY.uid, 0);
  const loose = files.script(`${folder('open', 0o777)}/tool`, '');
  const cases = [
    [files.write('world', '#!/bin/sh', 0o757), /world is writable by everyone/],
    [files.write('group', '#!/bin/sh', 0o775), /group is writable by its group/],
    [foreign, /belongs to uid 65534/],
    [loose, /open is writable by everyone/],
    [link('into-open', 'open/tool'), /open is writable/],
    [link('via-open', link('open/hop', '/usr/bin/true')), /open is writable/],
    [link('loop', 'loop'), /loop of symlinks/],
    [files.write('shebang', `#!${loose}\n`, 0o755), /its interpreter: .*open is writable/],
    [files.write('by-env', `#!/usr/bin/env -S A=b ${loose}\n`, 0o755), /its interpreter: .*open is writable/],
    [
      files.write('on-the-way', `#!/usr/bin/env -S PATH=${files.path}/open:/bin sh\n`, 0o755),
      /open is writable/,
    ],
    [
      files.write('plantable', '#!/usr/bin/env -S PATH=/tmp:/bin waygate-absent\n', 0o755),
      /others could put/,
    ],
    [files.write('ordinary', '#!/usr/bin/env -S -u A sh -e\n', 0o755), undefined],
    [files.write('relative', '#!sh\n', 0o755), /relative path/],
    [files.path, /not a regular file/],
    [files.script(`${folder('sticky', 0o1777)}/tool`, ''), undefined],
  ];
  const client = await startGate(
    t,
    cases.map(([path]) => `[[allow]]\nprogram = "${path}"\n`).join(''),
  ).connect();
  for (const [path, reason] of cases) {
    const refusal = await client.refusal([path]);
    if (reason) t.match(refusal, reason);
    else t.equal(refusal, undefined);
  }
});
