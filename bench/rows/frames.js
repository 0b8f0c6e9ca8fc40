// What frames cost the server, and what a screenshot costs a test.
import { once } from 'node:events';
import { cpuMeter, sampler, start } from '../processes.js';
import { composingWaygate, FULL_HD, nodeRelay, sway, waygate, weston } from '../servers.js';
import { compare, medians, nearFloor } from '../table.js';

/** @import { Server } from '../servers.js' */

/**
 * Samples the server's CPU time for each of the `units` that a sample of the C client draws.
 * @param {Server} server
 * @param {(string | number)[]} args
 * @param {number} units
 * @param {RegExp} [threads] Counts only the threads with such a name.
 */
export function serverCost({ pid, env }, args, units, threads) {
  const [draw, spent] = [sampler(['client', ...args.map(String)], env), cpuMeter(pid, threads)];
  return () => draw().then(() => spent() / units);
}

/** The client's arguments for a fullscreen window of translucent layers, all of which change in each frame. */
export const layers = (/** @type {number} */ frames, count = 2, { width, height } = FULL_HD) =>
  ['layers', frames, count, width, height].map(String);

/**
 * Samples the server's CPU time for a frame of vkcube, which is stopped while other sides take their turn.
 * @param {Server} server
 */
function vkcubeCost({ pid, env }) {
  const command = 'exec vkcube --wsi wayland --width 1920 --height 1080 2>&1';
  const cube = start(['sh', '-c', command], { ...env, WAYLAND_DEBUG: 'client' });
  const spent = cpuMeter(pid);
  let frames = 0;
  let size = '';
  cube.lines.on('line', (line) => {
    size = /create_buffer\(.*, (\d+, \d+), \d+, \d+\)/.exec(line)?.[1] ?? size;
    if (/wl_surface.\d+\.attach/.test(line)) frames++;
  });
  return async () => {
    process.kill(cube.pid, 'SIGCONT');
    while (frames < 30) await Promise.race([once(cube.lines, 'line'), cube.failure]);
    process.kill(cube.pid, 'SIGSTOP');
    if (size !== '1920, 1080') throw new Error(`vkcube's buffers are ${size}, not fullscreen.`);
    const cost = spent() / frames;
    frames = 0;
    return cost;
  };
}

const SWAY = 'sway, which composes nothing here';

/**
 * The cost of a frame of the C client, once waygate has shown some small ones.
 * @param {string} work
 * @param {number} earlier
 */
async function plainFrames(work, earlier) {
  const ours = [await waygate(), await composingWaygate('pixman')];
  await Promise.all(ours.map(({ env }) => sampler(['client', 'windows', `${earlier}`, '1'], env)()));
  const servers = [...ours, await sway(), await weston('pixman')];
  const [unseen = NaN, composed = NaN, idle = NaN, theirs = NaN] = await medians(
    24,
    servers.map((server) => serverCost(server, ['painted', 30, 1, FULL_HD.width, FULL_HD.height], 30)),
  );
  return [
    compare(`${work}, nobody watching`, unseen, SWAY, idle, 2.5),
    compare('The same, every frame composed by pixman', composed, 'weston pixman', theirs, 1),
  ];
}

/** @type {import('../table.js').Rows} */
export const rows = {
  async vkcube() {
    const [unseen, pixman, vulkan, theirs, idle, relayed] = await medians(24, [
      vkcubeCost(await waygate()),
      vkcubeCost(await composingWaygate('pixman')),
      vkcubeCost(await composingWaygate('vulkan')),
      vkcubeCost(await weston('pixman')),
      vkcubeCost(await sway()),
      vkcubeCost(await nodeRelay(await sway())),
    ]);
    return [
      compare('CPU a frame, vkcube at 1080p, nobody watching', unseen, SWAY, idle, 2.5),
      compare('The same', unseen, 'a relay in Node that parses nothing', relayed),
      compare('The same, every frame composed by pixman', pixman, 'weston pixman', theirs, 1),
      compare('The same, every frame composed by Vulkan', vulkan, 'weston pixman', theirs),
    ];
  },

  frames: () => plainFrames('CPU a frame, a 1080p client that sends every server the same', 0),

  'late-frames': () => plainFrames('The same client, after 10,000 frames', 10_000),

  async layers() {
    const [vulkan, floor, gles, theirs] = await medians(24, [
      serverCost(await composingWaygate('vulkan'), layers(15), 15),
      serverCost(await composingWaygate('vulkan'), layers(15), 15, /^llvmpipe/),
      serverCost(await composingWaygate('gles'), layers(15), 15),
      serverCost(await weston('gl'), layers(15), 15),
    ]);
    return [
      nearFloor('CPU a frame, two 1080p layers with alpha, Vulkan', vulkan, 'weston GL', theirs, floor),
      compare('The same, OpenGL ES', gles, 'weston GL', theirs, 0.8),
    ];
  },

  async screenshot() {
    const { launchDisplay } = await import('waygate/testing');
    const [display, host] = [await launchDisplay({ size: '1920x1080' }), await sway()];
    /** The whole window changes before each screenshot. @param {NodeJS.ProcessEnv} env @param {() => Promise<number>} take */
    const afterFrame = (env, take) => {
      const draw = sampler(['client', ...layers(1, 1)], env);
      return () => draw().then(() => take());
    };
    const [ours, theirs] = await medians(100, [
      afterFrame(display.env, async () => {
        const start = performance.now();
        await display.pixels();
        return performance.now() - start;
      }),
      afterFrame(host.env, sampler(['stopwatch', '1', 'grim', '-t', 'ppm', '-'], host.env)),
    ]).finally(() => display.close());
    return [
      compare('Raw 1080p screenshot from `waygate/testing`', ours, '`grim -t ppm` on sway', theirs, 0.1),
    ];
  },
};
