// The config key, and which of the gate's programs get the cookie.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import t from 'tap';
import { startWaygate, WAYGATE } from '../support/cli.js';
import { NOBODY, scratch } from '../support/gate.js';
import { complete } from '../support/processes.js';
import { needsRoot } from '../support/root.js';

const REPORT = 'xdpyinfo >/dev/null 2>&1; echo "x11 $? $(id -u) $XAUTHORITY."';

function serve(t, text) {
  const files = scratch(t);
  const report = files.script('report', REPORT);
  const write = (key) => files.write('config.toml', `[kiosk]\nx11 = ${key}\n${text(report)}`);
  const socket = `${files.path}/wayland-0`;
  const daemon = startWaygate([
    'serve',
    '--backend',
    'headless',
    '--socket',
    socket,
    '--config',
    write(true),
  ]);
  t.teardown(daemon.stop);
  return { daemon, socket, report, write };
}

t.test('x11 = true gives [[start]] and [[allow]] programs the X display', async (t) => {
  const { daemon, socket, report, write } = serve(
    t,
    (report) => `[[start]]\ncommand = ["${report}"]\nrestart = "never"\n[[allow]]\nprogram = "${report}"\n`,
  );
  t.equal((await daemon.printed(/x11 (\d)/))[1], '0');
  t.match(await complete([process.execPath, WAYGATE, 'exec', '--socket', socket, report]), {
    stdout: /^x11 0 /,
  });
  write(false);
  daemon.kill('SIGHUP');
  await daemon.printed(/A change of x11 takes effect at the next start/);
});

t.test(
  "another user's [[start]] gets a copy of the cookie, and another user's launch gets none",
  needsRoot(),
  async (t) => {
    const { daemon, socket, report } = serve(
      t,
      (report) =>
        `[[start]]\ncommand = ["${report}"]\nrestart = "never"\nuser = "nobody"\n[[allow]]\nprogram = "${report}"\nuser = "nobody"\n`,
    );
    const [, status, uid, cookie] = await daemon.printed(/x11 (\d) (\d+) (\S+)\./);
    t.same([status, Number(uid)], ['0', NOBODY.uid]);
    t.match(await complete([process.execPath, WAYGATE, 'exec', '--socket', socket, report]), {
      stdout: `x11 1 ${NOBODY.uid} .`,
    });
    daemon.kill();
    await daemon.result;
    t.notOk(existsSync(dirname(cookie)));
  },
);
