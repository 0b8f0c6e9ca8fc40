// `waygate ctl` on a guard's control socket.
import t from 'tap';
import { entryOf } from '../../dist/sys/proc.js';
import { startWaygate, waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { startSway } from '../support/hosts.js';

t.test('a program that has forked is listed with what it has bound, and can be stopped', async (t) => {
  const sway = await startSway(t);
  const files = scratch(t);
  const rule = '[[allow]]\nprogram = "/usr/bin/wl-copy"\nargs = ["text"]\ngrant = ["clipboard"]\nfds = []';
  const env = {
    XDG_RUNTIME_DIR: files.path,
    WAYLAND_DISPLAY: 'guarded',
    WAYGATE_CONTROL: `${files.path}/control`,
  };
  const options = ['--upstream', sway.socket, '--socket', 'guarded', '--control', env.WAYGATE_CONTROL];
  const guard = startWaygate(['guard', ...options, '--config', files.write('guard.toml', rule)], { env });
  t.teardown(guard.stop);
  await guard.printed(/"listening"/);
  const ctl = (...words) => waygate(['ctl', ...words], { env });

  for (const verb of ['stop', 'disconnect']) {
    t.has(await waygate(['exec', 'wl-copy', 'text'], { env }), { status: 0 });
    t.equal(String(await sway.run('wl-paste', '-n')), 'text');
    const { stdout } = await ctl('clients');
    t.match(
      stdout,
      /^PID +UID +PROCESS +SANDBOX +LAUNCH +GRANTS +PRIVILEGED GLOBALS\n\d+ +\d+ +wl-copy +- +\d+ +clipboard +\w+_data_control_manager_v1\n$/,
    );
    const [pid] = /\d+/.exec(stdout);
    t.ok(entryOf(Number(pid)));
    t.has(await ctl(verb, pid), { status: 0, stdout: '' });
    t.same(JSON.parse((await ctl('clients', '--json')).stdout), []);
    await guard.printed(verb === 'stop' ? /"revoked"[^]*"grants ended"/ : /"disconnected"[^]*"grants ended"/);
  }
  t.match(await ctl('stop', 'nothing'), {
    status: 125,
    stderr: /No launch has the name or the process "nothing"/,
  });
  t.match(await ctl('windows'), { status: 125, stderr: /For a guard, the method/ });
});
