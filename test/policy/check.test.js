import t from 'tap';
import { waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';

const files = scratch(t);
const config = files.write(
  'waygate.toml',
  `[[allow]]
program = "/usr/bin/true"
[[allow]]
program = "/usr/bin/echo"
args = [{ pattern = "a+" }]
[[allow]]
program = "/usr/bin/echo"
args = ["b"]
callers = ["@nogroup"]
sandbox = "app"
grant = ["clipboard"]
`,
);
const check = (...args) => waygate(['policy', 'check', '--config', config, ...args]);

t.test('it says which rule fits, and why those before it do not', async (t) => {
  const { status, stdout, stderr } = await check('--caller', 'nobody', '--sandbox', 'app', '--', 'echo', 'b');
  t.same([status, stderr], [0, '']);
  t.same(stdout.split('\n').slice(0, 7), [
    'rule 1 (line 1, /usr/bin/true) does not fit: it is for another program',
    'rule 2 (line 3, /usr/bin/echo) does not fit: uid 65534 and its groups are not among its callers',
    'rule 3 (line 6, /usr/bin/echo) fits',
    'allowed by rule 3 (line 6)',
    '  runs     ["/usr/bin/echo","b"]',
    '  user     nobody',
    '  grants   clipboard',
  ]);
});

t.test('a denial exits 1', async (t) => {
  t.match(await check('--', 'echo', 'ab'), {
    status: 1,
    stdout: /"ab", does not match \/a\+\/\n.*\ndenied: /,
  });
  t.match(await check('--sandbox', 'app', '--', 'true'), {
    status: 1,
    stdout: /does not name the sandbox "app"/,
  });
});

t.test('without a command it checks the file', async (t) => {
  const checkFile = (text) => waygate(['policy', 'check', '--config', files.write('other.toml', text)]);
  const loose = await checkFile('[[allow]]\nprogram = "/bin/sh"\nargs = "any"');
  t.match(loose, { status: 0, stdout: /^valid: 1 /, stderr: /^warning: .*other.toml:1: any arguments/ });
  t.match(await checkFile('\nalow = 1'), { status: 125, stderr: /other.toml:2: "alow"/ });
  t.match(await checkFile('[guard.globals]\nwl_shn = "everyone"'), {
    status: 125,
    stderr: /no XML defines wl_shn/,
  });
  t.match(await checkFile('[guard.globals]\nwl_shm = "everyone"'), { status: 0 });
  t.match(await check('--caller', 'no-such-user'), { status: 125, stderr: /no user no-such-user/ });
});
