// Overlay planes and the gamma table of vkms. It has no screen to look at, but gives a CRC of each frame that it blends.
import t from 'tap';
import { sh } from './guest.js';
import { force, planes, SOCKET, startKiosk } from './kiosk.js';

const DEBUG = '/sys/kernel/debug/dri/vkms';
const [VSYNC, ZERO_COPY] = [1, 8];
const [RED, BLUE] = [0xff0000, 0x0000ff];

await sh('modprobe vkms; udevadm settle');
await force('Virtual-1', 'off');
t.teardown(async () => {
  await force('Virtual-1', 'detect');
  await sh('modprobe -r vkms');
});
const name = await sh('basename /sys/devices/platform/vkms/drm/card*/card*-Virtual-* | cut -d- -f2-');
const config = `[[output]]\nname = "${name}"\nmode = "640x480"\n`;
const lit = async () => (await planes('vkms')).filter(({ fb }) => fb !== 0);

for (const renderer of ['pixman', 'vulkan --validate']) {
  await t.test(renderer, async (t) => {
    const kiosk = await startKiosk(t, { options: `--grant output-control --renderer ${renderer}`, config });
    await kiosk.logged(/is drawn/);
    const client = kiosk.run(`node test/vm/guest/layers.js ${SOCKET}`, JSON.parse);
    const draw = (line) => (client.send(line), client.next(Boolean));

    const { flags, tranches } = await draw(`dmabuf ${RED}`);
    t.equal(flags & (VSYNC | ZERO_COPY), VSYNC | ZERO_COPY);
    t.same(tranches.slice(-2), [1, 0], 'the surface has a scanout tranche');
    const [primary, overlay, ...more] = await lit();
    t.match([primary, overlay, more.length], [{ place: '640x480+0+0' }, { place: '320x240+100+50' }, 0]);
    t.same([primary.imported, overlay.imported], [false, true], "the overlay shows the client's own buffer");

    await draw(`dmabuf ${RED} bar`);
    let before = await lit();
    t.equal(before[2].place, '200x20+60+200', 'what lies over it is composed on the next overlay');
    for (const color of [BLUE, RED, BLUE]) {
      await draw(`dmabuf ${color} bar`);
      const now = await lit();
      const flipped = now.map(({ fb }, index) => fb !== before[index].fb);
      t.same(flipped, [false, true, false], 'nothing is composed while only that buffer changes');
      before = now;
    }

    await sh(`echo auto >${DEBUG}/crtc-0/crc/control`);
    const crcs = kiosk.run(`cat ${DEBUG}/crtc-0/crc/data`, (line) => line.split(' ')[1]);
    const first = await crcs.next(Boolean);
    for (const [kind, count] of [
      ['shm', 1],
      ['dmabuf', 3],
      ['shm', 1],
    ]) {
      await draw(`${kind} ${BLUE} bar`);
      t.equal((await lit()).length, count);
      crcs.skip();
      await crcs.next(Boolean);
    }
    t.same(
      [...new Set(crcs.records)],
      [first],
      'every frame is the same, on planes, composed, and in between',
    );

    if (renderer === 'pixman') {
      const night = kiosk.run(`env WAYLAND_DISPLAY=${SOCKET} wlsunset -t 3000 -T 3001 -S 06:00 -s 18:00`);
      t.ok(await crcs.next((crc) => crc !== first), "wlsunset changes the CRTC's colours");
      crcs.skip();
      await night.stop();
      t.ok(await crcs.next((crc) => crc === first), 'and they are restored when it ends');
    }
    await crcs.stop();
    t.same(await kiosk.complaints(), []);
  });
}

await t.test('devices --check finds the planes and the blank, and writes a report', async (t) => {
  const output = await sh('cd $(mktemp -d); waygate devices --check');
  for (const check of ['Mode', 'Composing', 'dma-buf import', 'Direct scanout', 'Overlay plane'])
    t.match(output, new RegExp(`^ {2}ok +${check}`, 'm'));
  t.match(output, /^ {2}ok +OpenGL ES: .* draws in linear GBM buffers/m);
  t.match(output, /^ {2}ok +Rotated scanout/m);
  t.match(output, /Pacing: .*[1-9]\d* frames in \d+ vertical blanks/, 'whether or not the emulator keeps up');
  t.match(output, /^ {2}no +Scaled scanout: No plane takes the buffer/m, 'vkms cannot scale');
  const report = await sh(`cat ${/The report is in (\S+)\./.exec(output)[1]}`);
  t.match(report, /^waygate \d.*\(vkms\).*Overlay plane.*overlay plane \d+.*ARGB8888 0x0.*is drawn by/s);
});
