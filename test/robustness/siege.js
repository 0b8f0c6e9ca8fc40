// For the benchmark: builds the structure that is named at its limit and at a tenth of it, in a daemon that has a bystander.
// The daemon, the bystander and the hostile client are three processes. Without a name, it lists them.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { systemClock } from '../../dist/sys/clock.js';
import { dispose } from '../../dist/sys/scope.js';
import { peerHasReadAll } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { LIMITS, TOTALS } from '../../dist/wire/limits.js';
import { App } from '../support/app.js';
import { startDisplay } from '../support/display.js';
import { spawnProcess } from '../support/processes.js';
import { nextEvent, until } from '../support/wait.js';
import { TestClient } from '../support/wayland-client.js';
import { times } from './daemon.js';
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
  async daemon() {
    const world = await startDisplay({ width: 1920, height: 1080, refresh: 60, grants: GRANTS });
    // With a pointer, every change of the scene also has to find what is under it.
    world.seat.pointer.moveTo({ x: 5, y: 5 });
    await answer({
      socket: () => `${world.env.XDG_RUNTIME_DIR}/${world.env.WAYLAND_DISPLAY}`,
      heap: heapInUse,
      cpu: () => Number(readFileSync('/proc/thread-self/schedstat', 'utf8').split(' ')[0]) / 1e6,
      alone: () => until(() => world.server.clients.size === 1),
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
async function crowd(app, size, _soon, socket) {
  const others = [];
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

async function lay([limit, build]) {
  const daemon = start('daemon');
  const socket = await daemon('socket');
  const bystander = start('bystander', socket);

  async function attack(size) {
    const [before] = [await daemon('heap'), await bystander('slowest')];
    const app = await App.connect(socket);
    const blow = await build(app, size, inASecond, socket);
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
  'bytes of unread events': [LIMITS.unreadBytes, neverRead],
  connections: [TOTALS.connections - 2, crowd],
};
if (role in ROLES) await ROLES[role](...args);
else console.log(JSON.stringify(role ? await lay(attacks[role]) : Object.keys(attacks)));
