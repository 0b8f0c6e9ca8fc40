// Starting things: a display for one command, and a display in a test.
import { PROJECT, sampler } from '../processes.js';
import { sway, WAYGATE, waygate, WLROOTS } from '../servers.js';
import { compare, medians } from '../table.js';

/** @type {import('../table.js').Rows} */
export const rows = {
  async run() {
    const [ours, theirs] = await medians(60, [
      sampler(['stopwatch', '1', ...WAYGATE, 'run', '--', 'wayland-info']),
      sampler(['stopwatch', '1', 'xvfb-run', '-a', 'xdpyinfo']),
    ]);
    return [compare('`waygate run -- wayland-info`, cold', ours, '`xvfb-run -a xdpyinfo`', theirs, 0.7)];
  },

  async sandbox() {
    const { env } = await sway();
    const socket = env.WAYLAND_DISPLAY;
    const bare = `bwrap --unshare-all --new-session --die-with-parent --ro-bind /usr /usr --ro-bind /etc /etc
      --symlink usr/lib /lib --symlink usr/lib64 /lib64 --dev /dev --proc /proc --ro-bind ${socket} ${socket}`;
    const [ours, theirs, node] = await medians(60, [
      sampler(['stopwatch', '1', ...WAYGATE, 'sandbox', '--', 'wayland-info'], env),
      sampler(['stopwatch', '1', ...bare.split(/\s+/), 'wayland-info'], env),
      sampler(['stopwatch', '1', process.execPath, '-e', '0']),
    ]);
    return [
      compare('`waygate sandbox -- wayland-info` on sway, cold', ours, 'The same under bare bwrap', theirs),
      compare('What it adds to that', ours - theirs, '`node -e 0`', node, 2),
    ];
  },

  async x11() {
    const { env } = await waygate(['--size', '1280x1024', '--renderer', 'pixman']);
    const ours = sampler(['stopwatch', '1', ...WAYGATE, 'xvfb-run', '-a', 'xdpyinfo']);
    const [early, bare] = await medians(60, [
      ours,
      sampler(['stopwatch', '1', process.execPath, `${PROJECT}/bench/floors/xwayland.cjs`, 'xdpyinfo'], env),
    ]);
    const [late, xwfb, xvfb] = await medians(32, [
      ours,
      sampler(['stopwatch', '1', 'xwfb-run', '--', 'xdpyinfo']),
      sampler(['stopwatch', '1', 'xvfb-run', '-a', 'xdpyinfo']),
    ]);
    return [
      compare('`waygate xvfb-run -a xdpyinfo`, cold', early, 'a bare Node that starts Xwayland', bare, 1.05),
      compare('The same', late, '`xwfb-run -- xdpyinfo`', xwfb, 0.6),
      compare('The same', late, '`xvfb-run -a xdpyinfo`', xvfb),
    ];
  },

  async launch() {
    const { launchDisplay } = await import('waygate/testing');
    const visit = sampler(['client', 'visit', '1']);
    /** @param {(display: Awaited<ReturnType<typeof launchDisplay>>) => Promise<unknown>} use */
    const timed = (use) => async () => {
      const start = performance.now();
      const display = await launchDisplay();
      await use(display);
      await display.close();
      return performance.now() - start;
    };
    const [ours, withProgram, theirs] = await medians(200, [
      timed(({ env }) => visit(env.WAYLAND_DISPLAY)),
      timed((display) => display.spawn(['wayland-info']).exited),
      sampler(['stopwatch', '1', 'cage', '--', 'wayland-info'], WLROOTS),
    ]);
    return [
      compare("`launchDisplay`, a client's round trip, close", ours, '`cage -- wayland-info`', theirs, 0.25),
      compare('The same, with `wayland-info` as the client', withProgram, '`cage -- wayland-info`', theirs),
    ];
  },
};
