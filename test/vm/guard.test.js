// The guard's unit as it is shipped, in front of sway on the guest's real screen.
import t from 'tap';
import { example } from '../kiosk/manual.js';
import { attempt, PATIENCE, Program, sh } from './guest.js';
import { dumpWhen, pixelAt, save } from './screen.js';

const GREEN = 0x00ff00;

await t.test("the guard's unit", async (t) => {
  await sh('systemd/install >/dev/null; id guarded >/dev/null 2>&1 || useradd -m -G video guarded');
  const uid = await sh('id -u guarded');
  const user = `setpriv --reuid guarded --regid guarded --init-groups env HOME=/home/guarded XDG_RUNTIME_DIR=/run/user/${uid}`;
  await sh(`cat >/tmp/guard.toml`, example('guard', 'On sway'));
  await sh(`${user} install -D -m 644 /tmp/guard.toml ~guarded/.config/waygate/guard.toml`);
  // On a busy host, the guest can need more than systemd's usual 90 s for a start.
  await sh('cat >/tmp/user.conf', '[Manager]\nDefaultTimeoutStartSec=10min\n');
  await sh(`${user} install -D -m 644 /tmp/user.conf ~guarded/.config/systemd/user.conf`);
  const start = example('guard', 'Under systemd', {}, 'text').trim();
  await sh('cat >/tmp/sway', `xwayland disable\nswaybg_command -\n${start} && echo guarded\n`);

  t.teardown(() => sh(`systemctl stop user@${uid}; rm -rf /etc/waygate`));
  await sh(`systemctl start seatd user@${uid}; chvt 7`);
  const sway = new Program(`${user} WLR_RENDERER=pixman WLR_LIBINPUT_NO_DEVICES=1 sway -c /tmp/sway`);
  t.teardown(() => sway.stop());
  await sway.next((line) => line === 'guarded');

  const guarded = `${user} WAYLAND_DISPLAY=waygate-guard`;
  const foot = new Program(
    `${guarded} foot -o colors.background=00ff00 sh -c 'echo through the guard; sleep 600'`,
  );
  t.teardown(() => foot.stop());
  const dump = await dumpWhen((one) => pixelAt(one, 320, 240) === GREEN, undefined, PATIENCE);
  save(dump, t.name);
  t.equal(pixelAt(dump, 320, 240), GREEN, 'a window is on sway');
  t.match(await attempt(`${guarded} grim -`), { status: 1, output: /doesn't support/ });
  t.equal(await sh(`${guarded} waygate exec -- grim - | head -c 4 | tail -c 3`), 'PNG');

  const pid = await sh(`${user} systemctl --user show --value -p MainPID waygate-guard`);
  await sway.stop();
  await sh(`tail --pid=${pid} -f /dev/null`);
  t.equal(
    await sh(`${user} systemctl --user show --value -p Result waygate-guard`),
    'success',
    'it ends with sway',
  );
});
