// Converting a video frame on the CPU.
import { spawnSync } from 'node:child_process';
import { PixmanRenderer } from '../../dist/render/pixman/renderer.js';
import { MemoryBuffer } from '../../dist/graphics/buffer.js';
import { PIXEL_FORMATS } from '../../dist/graphics/format.js';
import { rectOf } from '../../dist/graphics/geometry.js';
import { Picture } from '../../dist/graphics/picture.js';
import { Region } from '../../dist/graphics/region.js';
import { FULL_HD as size } from '../servers.js';
import { compare, medians } from '../table.js';

const FRAMES = 60;

/** The milliseconds of CPU time that ffmpeg reports for passing the frame through. @param {Uint8Array} input @param {string} to */
function ffmpeg(input, to) {
  const from = `-f rawvideo -pix_fmt nv12 -s ${size.width}x${size.height} -i -`;
  const args = `-benchmark -filter_threads 1 ${from} -vf loop=${FRAMES - 1}:1,format=${to} -f null -`;
  const { stderr } = spawnSync('ffmpeg', args.split(' '), { input, encoding: 'utf8' });
  const [, user, system] = /utime=([\d.]+)s stime=([\d.]+)s/.exec(stderr) ?? [];
  if (!user) throw new Error(`ffmpeg failed:\n${stderr}`);
  return 1000 * (Number(user) + Number(system));
}

/** @type {import('../table.js').Rows} */
export const rows = {
  async video() {
    const [nv12] = PIXEL_FORMATS.filter(({ name }) => name === 'NV12');
    if (!nv12) throw new Error('There is no NV12.');
    const bytes = Uint8Array.from({ length: 1.5 * size.width * size.height }, (_, index) => index % 251);
    const picture = new Picture(new MemoryBuffer(size, nv12, size.width, (use) => use(bytes)));
    const whole = rectOf(size);
    const item = {
      picture,
      source: whole,
      target: whole,
      transform: /** @type {const} */ (0),
      opaque: Region.of(whole),
    };
    const frame = new PixmanRenderer().createOffscreen(size);

    async function convert() {
      const start = process.cpuUsage();
      for (let i = 0; i < FRAMES; i++) await frame.render({ size, items: [item] }, item.opaque);
      const { user, system } = process.cpuUsage(start);
      return (user + system) / 1000 / FRAMES;
    }
    const peer = () => Promise.resolve((ffmpeg(bytes, 'bgr0') - ffmpeg(bytes, 'nv12')) / FRAMES);
    const [ours, theirs] = await medians(8, [convert, peer]);
    return [compare('CPU a frame, 1080p NV12 to XRGB, pixman', ours, "ffmpeg's conversion", theirs, 1.2)];
  },
};
