// The ways in which a real machine starts: with its GPU's driver loading late, and with logind in place of seatd.
import t from 'tap';
import { pattern } from './guest/pattern.js';
import { Program, sh } from './guest.js';
import { SOCKET, startKiosk, WITH_FAULTS } from './kiosk.js';
import { shows } from './screen.js';

await t.test("a GPU whose driver loads after the daemon takes over, under a client's window", async (t) => {
  await sh('modprobe -r vgem');
  const kiosk = await startKiosk(t, { dropIn: WITH_FAULTS });
  await kiosk.logged(/Virtual-1 is drawn by pixman/);
  const window = await kiosk.openWindow('heap');
  await kiosk.arm('late-gpu');
  await sh('modprobe vgem');
  await kiosk.logged(/Rendering with Vulkan/);
  await window.draw();
  await kiosk.logged(/Virtual-1 is drawn by Vulkan/);
  await shows(t, 'the next frame', pattern(1));
  const node = await sh('stat -c %R /dev/dri/$(ls /sys/devices/platform/vgem/drm | grep render)');
  t.match(await sh(`WAYLAND_DISPLAY=${SOCKET} wayland-info`), new RegExp(`main device: 0x${node}`, 'i'));
  // Mesa says this when GBM is tried on a render node that has no GPU behind it.
  t.same(
    (await kiosk.complaints()).filter((line) => !line.includes('CREATE_DUMB')),
    [],
  );
});

await t.test('an ordinary user gets the seat from logind, and keeps it over a VT switch', async (t) => {
  const socket = '/tmp/logind-socket';
  await sh('id user || useradd user; chvt 8');
  const session =
    '-p PAMName=login -p TTYPath=/dev/tty8 -p StandardInput=tty -E XDG_VTNR=8 -E XDG_SEAT=seat0';
  const journal = new Program('journalctl -f -n 0 -o cat');
  const logged = (text) => journal.next((line) => line.includes(text));
  t.teardown(async () => {
    await sh('systemctl stop on-logind; chvt 1');
    await journal.stop();
  });
  await sh(`systemd-run --collect --unit on-logind --uid user ${session} -p StandardError=journal -E LIBSEAT_BACKEND=logind \\
    waygate serve --backend drm --renderer pixman --socket ${socket}`);
  await logged('listening');
  const window = new Program(`node test/vm/guest/window.js ${socket} shm`);
  t.teardown(() => window.stop());
  window.send('next');
  await window.next((line) => line.includes('presented'));
  await shows(t, 'the first frame', pattern(0));

  await sh('chvt 3');
  await logged('Another terminal');
  window.send('next');
  await sh('chvt 8');
  await window.next((line) => line.includes('presented'));
  await shows(t, 'back', pattern(1));
});
