// Driving a display: a test's first display, `waygate ctl`, finding a widget, and PNG files.
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { PROJECT, sampler, SCRATCH, start } from '../processes.js';
import { sway, WAYGATE, waygate, WLROOTS } from '../servers.js';
import { compare, medians, nearFloor } from '../table.js';

const IN_A_ROW = 20;

const FIRST_DISPLAY = `
  const start = performance.now();
  const display = await (await import('${PROJECT}/dist/testing/index.mjs')).launchDisplay();
  await display.spawn(['wayland-info']).exited;
  await display.close();
  console.log(performance.now() - start);`;

const BARE_HELPER = `
  const start = performance.now();
  const helper = process.getBuiltinModule('child_process').spawn(process.execPath, ['${PROJECT}/bench/floors/helper.cjs']);
  helper.stdin.write('wayland-info\\n');
  helper.stdout.once('data', (status) => Number(status) || console.log(performance.now() - start));`;

const PYATSPI = `
import pyatspi, sys, time
app = pyatspi.Registry.getDesktop(0)[0]
for _ in sys.stdin:
    start = time.perf_counter()
    assert pyatspi.findAllDescendants(app, lambda one: one.getRole() == pyatspi.ROLE_CHECK_BOX and 'check' in one.name)
    print(1000 * (time.perf_counter() - start), flush=True)`;

/**
 * Sends a line to a process, and returns the line that it answers.
 * @param {ReturnType<typeof start>} process
 * @param {string} line
 */
async function ask({ input, lines, failure }, line = '') {
  input.write(`${line}\n`);
  return String(await Promise.race([once(lines, 'line'), failure]));
}

/** @param {() => Promise<unknown>} work */
const timed = (work) => async () => {
  const begin = performance.now();
  await work();
  return performance.now() - begin;
};

/** @type {import('../table.js').Rows} */
export const rows = {
  async 'first-display'() {
    const { env } = await sway();
    /** The process ends before the next side's turn. @param {string} script @param {NodeJS.ProcessEnv} [variables] */
    const inNewProcess = (script, variables) => async () => {
      const node = start([process.execPath, '--input-type=module', '-e', script], variables);
      const time = Number(await ask(node));
      await node.failure.catch(() => setTimeout(20));
      return time;
    };
    const [ours, node, floor, theirs] = await medians(40, [
      inNewProcess(FIRST_DISPLAY),
      sampler(['stopwatch', '1', process.execPath, '-e', '0']),
      inNewProcess(BARE_HELPER, env),
      sampler(['stopwatch', '1', 'cage', '--', 'wayland-info'], WLROOTS),
    ]);
    const work = "A process's first display: import, `launchDisplay`, `wayland-info`, close";
    return [
      compare(work, ours, '`node -e 0`', node, 1.6),
      compare('The same', ours, 'a helper that only runs `wayland-info`', floor),
      compare('The same', ours, '`cage -- wayland-info`', theirs),
    ];
  },

  async ctl() {
    const env = { WAYGATE_CONTROL: `${SCRATCH}/control` };
    await waygate(['--control', env.WAYGATE_CONTROL]);
    const x11 = start(['Xvfb', '-displayfd', '1', '-noreset']);
    const DISPLAY = `:${await ask(x11)}`;
    const script = start([...WAYGATE, 'ctl', '--json', '-'], env);
    const bare = [process.execPath, `${PROJECT}/bench/floors/line.cjs`, `${SCRATCH}/line`];
    await ask(start([...bare, 'server']));
    const relay = start(bare);
    const [command, node, line, xdotool, floor, lines, xdotools] = await medians(60, [
      sampler(['stopwatch', '1', ...WAYGATE, 'ctl', 'move', '10', '10'], env),
      sampler(['stopwatch', '1', process.execPath, '-e', '0']),
      timed(() => ask(script, 'move 10 10')),
      sampler(['stopwatch', '1', 'xdotool', 'mousemove', '10', '10'], { DISPLAY }),
      timed(() => ask(relay, 'move 10 10')),
      async () => {
        const begin = performance.now();
        for (let i = 0; i < IN_A_ROW; i++) await ask(script, 'move 10 10');
        return (performance.now() - begin) / IN_A_ROW;
      },
      sampler(['stopwatch', `${IN_A_ROW}`, 'xdotool', 'mousemove', '10', '10'], { DISPLAY }),
    ]);
    return [
      compare('One `waygate ctl move`', command, '`node -e 0`', node, 1.25),
      nearFloor('The same from stdin', line, '`xdotool mousemove`', xdotool, floor),
      compare(`The same, ${IN_A_ROW} in a row`, lines, '`xdotool mousemove`', xdotools),
    ];
  },

  async png() {
    const { launchDisplay } = await import('waygate/testing');
    const display = await launchDisplay({ size: '1920x1080' });
    const program = display.spawn(['gtk3-widget-factory']);
    const [path, theirPath] = [`${SCRATCH}/ours.png`, `${SCRATCH}/grim.png`];
    const host = await sway();
    const theirProgram = start(['gtk3-widget-factory'], { ...host.env, GDK_BACKEND: 'wayland' });
    await display.window().waitFor();
    await setTimeout(3000);
    // Its spinners never rest, so no baseline could match a running one.
    for (const { pid } of [program, theirProgram]) process.kill(pid, 'SIGSTOP');
    async function change() {
      process.kill(program.pid, 'SIGCONT');
      await setTimeout(50);
      process.kill(program.pid, 'SIGSTOP');
      await setTimeout(10);
    }
    async function newBaseline() {
      await change();
      await display.screenshot({ path });
    }
    const [png, baseline, theirs] = await medians(40, [
      () => change().then(timed(() => display.screenshot())),
      () => newBaseline().then(timed(() => display.matchBaseline(path))),
      sampler(['stopwatch', '1', 'grim', theirPath], host.env),
    ]).finally(() => {
      for (const { pid } of [program, theirProgram]) process.kill(pid, 'SIGCONT');
      return display.close();
    });
    const [ourSize, theirSize] = [statSync(path).size, statSync(theirPath).size];
    return [
      compare('PNG of gtk3-widget-factory at 1080p, trace on', png, 'grim on sway', theirs, 0.15),
      {
        ...compare("The same: the file's size", ourSize, 'grim', theirSize, 1.5),
        ours: `${ourSize >> 10} KiB`,
        beside: `grim: ${theirSize >> 10} KiB`,
      },
      compare('A baseline that matches the same window', baseline, "grim's PNG", theirs, 0.1),
    ];
  },

  async widget() {
    const { launchDisplay } = await import('waygate/testing');
    const display = await launchDisplay({ accessibility: true, size: '1920x1080' });
    display.spawn(['gtk3-widget-factory']);
    const boxes = display.window().getByRole('checkbox', { name: 'check' });
    await boxes.first().waitFor();
    const pyatspi = start(['/usr/bin/python3', '-c', PYATSPI], display.env);
    const [ours, theirs] = await medians(12, [
      timed(() => boxes.count()),
      async () => Number(await ask(pyatspi)),
    ]).finally(() => display.close());
    return [compare('`getByRole` in gtk3-widget-factory', ours, 'the same search with pyatspi', theirs, 0.5)];
  },
};
