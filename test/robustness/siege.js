// For the benchmark: builds the structure that is named at its limit and at a tenth of it, in a daemon that has a bystander.
// The daemon, the bystander and the hostile client are three processes. Without a name, it lists them.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { systemClock } from '../../dist/sys/clock.js';
import { dispose } from '../../dist/sys/scope.js';
import { peerHasReadAll } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { BUDGETS, LIMITS, TOTALS } from '../../dist/wire/limits.js';
import { App } from '../support/app.js';
import { startDisplay } from '../support/display.js';
import { spawnProcess } from '../support/processes.js';
import { nextEvent, until } from '../support/wait.js';
import { TestClient } from '../support/wayland-client.js';
import { connectX } from '../xwayland/support.js';
import { times } from './daemon.js';
import { PIXELS } from './pixels.js';
import { inASecond, STRUCTURES } from './structures.js';
import { heapInUse } from './work.js';

const ROUNDS = 3;
/** The list of globals is a little shorter than this. */
const BYTES_OF_A_REGISTRY = 3000;

/** Answers each line of stdin with the result of the function that it names. */
async function answer(functions) {
  for await (const name of createInterface(process.stdin))
    console.log(JSON.stringify(await functions[name]()));
}

const ROLES = {
  async daemon(options) {
    const mode = { width: 1920, height: 1080, refresh: 60 };
    const world = await startDisplay({ ...mode, grants: GRANTS, ...JSON.parse(options) });
    const others = () => [...world.server.clients].filter(({ access }) => !access.sandbox);
    // With a pointer, every change of the scene also has to find what is under it.
    world.seat.pointer.moveTo({ x: 5, y: 5 });
    await answer({
      socket: () => `${world.env.XDG_RUNTIME_DIR}/${world.env.WAYLAND_DISPLAY}`,
      x11: () => world.display.environment,
      windows: () => world.desktop.windows.length,
      /** Returns the name of an output's global that has been removed. */
      replug() {
        const screen = new HeadlessScreen('GONE', { ...mode, refresh: 60_000 }, systemClock);
        let name;
        world.server.trace = (_, line) => (name ??= /global\((\d+), "wl_output"/.exec(line)?.[1]);
        [world.outputs.plug(screen), screen].forEach(dispose);
        world.server.trace = undefined;
        return Number(name);
      },
      heap: heapInUse,
      cpu: () => Number(readFileSync('/proc/thread-self/schedstat', 'utf8').split(' ')[0]) / 1e6,
      alone: () => until(() => others().length === 1 && world.desktop.windows.length === 1),
    });
    dispose(world);
  },

  async bystander(socket) {
    const app = await App.connect(socket);
    let [slowest, start, running] = [0, 0, true];
    await app.window({ width: 64, height: 64 });
    function ask() {
      start = systemClock.now();
      app.display.sync().listen('done', () => {
        slowest = Math.max(slowest, systemClock.now() - start);
        systemClock.after(1, () => running && ask());
      });
    }
    ask();
    await answer({
      async slowest() {
        await app.roundtrip();
        await app.roundtrip();
        const result = slowest;
        slowest = 0;
        return result;
      },
    });
    running = false;
    app.close();
  },
};

function start(...args) {
  const child = spawnProcess([process.execPath, import.meta.filename, ...args], {
    input: null,
    detached: false,
  });
  const lines = createInterface(child.stdout);
  return async (name) => {
    child.stdin.write(`${name}\n`);
    return JSON.parse(await nextEvent(lines, 'line'));
  };
}

/** One process opens that many connections, and each sends a hundred requests at once. */
async function crowd(app, size, _soon, daemon) {
  const [socket, others] = [await daemon('socket'), []];
  app.onClose(() => others.forEach(dispose));
  while (others.length < size) others.push(await TestClient.connect(socket));
  return () =>
    Promise.all(
      others.map((other) => {
        times(100, () => other.display.sync());
        return other.roundtrip();
      }),
    );
}

/** The client asks for events, and reads none until the daemon has taken all its requests. */
function neverRead(app, size) {
  return async () => {
    app.connection.paused = true;
    times(size / BYTES_OF_A_REGISTRY, () => app.display.getRegistry());
    await until(() => app.connection.queuedBytes === 0 && peerHasReadAll({ get: () => app.fd }));
    app.connection.paused = false;
  };
}

/** The client binds an output that has gone, again and again. */
async function bindUnplugged(app, size, _soon, daemon) {
  const [name, { id, spec }] = [await daemon('replug'), app.registry];
  for (let count = 1; count <= size; count++) {
    app.connection.send(id, 0, spec.requests[0], [name, 'wl_output', 1, app.takeId()]);
    if (count % 10_000 === 0) await app.roundtrip();
  }
  return () => {};
}

/** An X client maps windows, raises each in turn, and leaves with the Wayland one. */
async function mapX11(app, size, _soon, daemon) {
  const x = connectX(await daemon('x11'));
  app.onClose(() => dispose(x));
  await x.ready;
  const ids = times(size, () => x.requests.AllocID());
  for (const id of ids) {
    x.requests.CreateWindow(id, x.root, 0, 0, 64, 64, 0, 0, 1, 0, { backgroundPixel: 0 });
    x.requests.MapWindow(id);
  }
  await until(async () => (await daemon('windows')) > size);
  return () => (ids.forEach((id) => x.requests.RaiseWindow(id)), x.roundTrip());
}

/** Builds a structure on as many connections as it takes to reach the total for all of them. */
function together(name, budget) {
  const [each, build] = STRUCTURES[name];
  const count = TOTALS[budget] / BUDGETS[budget];
  async function buildAll(app, size, soon, daemon) {
    const blows = [];
    while (blows.length < count) {
      const other = await App.connect(await daemon('socket'));
      app.onClose(() => other.close());
      blows.push(await build(other, Math.floor(size / count), soon));
    }
    return () => Promise.all(blows.map((blow) => blow()));
  }
  return [count * each, buildAll];
}

async function lay([limit, build, options = {}]) {
  const daemon = start('daemon', JSON.stringify(options));
  const socket = await daemon('socket');
  const bystander = start('bystander', socket);

  async function attack(size) {
    const [before] = [await daemon('heap'), await bystander('slowest')];
    const app = await App.connect(socket);
    const blow = await build(app, size, inASecond, daemon);
    await app.roundtrip();
    const building = await bystander('slowest');
    const heap = (await daemon('heap')) - before;
    await bystander('slowest');
    const start = await daemon('cpu');
    await blow();
    await app.roundtrip();
    app.close();
    await daemon('alone');
    return {
      cost: (await daemon('cpu')) - start,
      heap,
      stall: Math.max(building, await bystander('slowest')),
    };
  }

  await bystander('slowest');
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push([await attack(Math.floor(limit / 10)), await attack(limit)]);
  const median = (side, name) => rounds.map((round) => round[side][name]).sort((a, b) => a - b)[ROUNDS >> 1];
  return {
    size: limit,
    tenth: median(0, 'cost'),
    cost: median(1, 'cost'),
    heap: median(1, 'heap'),
    stall: median(1, 'stall'),
  };
}

const [role, ...args] = process.argv.slice(2);
const attacks = {
  ...STRUCTURES,
  ...PIXELS,
  'bytes of unread events': [LIMITS.unreadBytes, neverRead],
  'withdrawn objects': [BUDGETS['withdrawn objects'], bindUnplugged],
  'X11 windows': [1024, mapX11, { x11: true, layout: 'floating' }],
  'objects of eight connections': together('objects', 'objects'),
  'windows of two connections': together('windows', 'surfaces'),
  connections: [TOTALS.connections - 2, crowd],
};
if (role in ROLES) await ROLES[role](...args);
else console.log(JSON.stringify(role ? await lay(attacks[role]) : Object.keys(attacks)));
