import { mkdirSync, readdirSync } from 'node:fs';
import t from 'tap';
import { SessionBus } from '../../dist/exec/session-bus.js';
import { scratch } from '../support/gate.js';
import { complete } from '../support/processes.js';

const env = { PATH: process.env.PATH };
const LIST_NAMES = ['--print-reply', '--dest=org.freedesktop.DBus', '/', 'org.freedesktop.DBus.ListNames'];

t.test('a bus answers as soon as it has started, and leaves nothing behind', async (t) => {
  const directory = `${scratch(t).path}/a b,c=é`;
  mkdirSync(directory);
  const bus = await SessionBus.start({ directory, env });
  t.teardown(() => bus.stop());
  t.match(await complete(['dbus-send', `--bus=${bus.address}`, ...LIST_NAMES]), {
    status: 0,
    stdout: /"org.freedesktop.DBus"/,
  });
  await bus.stop();
  t.same([bus.launch.child.running, readdirSync(directory)], [false, []]);
});

t.test('a bus that cannot start says why', async (t) => {
  const { path } = scratch(t);
  await t.rejects(
    SessionBus.start({ directory: path, env: { PATH: path } }),
    /install the dbus-daemon package/,
  );
  await t.rejects(SessionBus.start({ directory: `${path}/absent`, env, quiet: true }), {
    code: 'exec.no-bus',
    message: /absent. dbus-daemon ended with status 1/,
  });
});
