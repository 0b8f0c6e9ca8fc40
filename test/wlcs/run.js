// Runs the Wayland conformance suite against a fresh display for each test. Arguments go to wlcs.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setImmediate } from 'node:timers/promises';
import { READABLE, Watch } from '../../dist/sys/poller.js';
import { dispose } from '../../dist/sys/scope.js';
import { receive, send, socketPair } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { startDisplay } from '../support/display.js';
import { EXCUSED, NOT_OFFERED } from './excused.js';

const OPTIONS = { layout: 'floating', width: 1920, height: 1080, refresh: 240, grants: GRANTS };
const clients = new Map();
const pinned = new Map();
let running;
const compositor = () => running.display.compositor;

const verbs = {
  async globals() {
    const sample = await startDisplay(OPTIONS);
    const listed = sample.display.server.globals.map(({ kind, version }) => `${kind.spec.name} ${version}`);
    dispose(sample);
    return listed.join(' ');
  },
  async start() {
    pinned.clear();
    running = await startDisplay(OPTIONS);
  },
  stop: () => dispose(running),
  connect: (key, socket) => void clients.set(key, running.display.server.addClient(socket)),
  place(key, id, x, y) {
    const { desktop, scene } = compositor();
    const named = ({ client, resource }) => client === clients.get(key) && resource.id === id;
    const window = desktop.windows.find(({ surface }) => named(surface));
    if (window) return desktop.move(window, { x, y });

    // wlcs also moves layer surfaces, which no user can. Each commit puts them back where their anchors say.
    const { view } = scene.nodes.find(({ content }) => named(content)) ?? {};
    if (!view) return;
    const pin = () => pinned.forEach((position, view) => scene.pose(view, { position }));
    pinned.set(view, { x, y });
    view.content.applied.on(pin);
    pin();
  },
  moveTo: (x, y) => compositor().seat.pointer.moveTo({ x, y }),
  moveBy: (x, y) => compositor().seat.pointer.moveBy({ x, y }),
  button: (button, pressed) => compositor().seat.pointer.button(button, pressed === 1),
  touchDown: (id, x, y) => compositor().seat.touch.down(id, { x, y }),
  touchMove: (id, x, y) => compositor().seat.touch.motion(id, { x, y }),
  touchUp: (id) => compositor().seat.touch.up(id),
};

async function answer(channel) {
  const [line, fds] = [Buffer.alloc(256), []];
  const length = receive(channel, line, 0, fds);
  if (length <= 0) return;
  // Requests that a test has already sent come first.
  await setImmediate();
  const [verb, ...numbers] = line.toString('latin1', 0, length).split(' ');
  const result = await verbs[verb](...numbers.map(Number), ...fds);
  send(channel, Buffer.from(result ?? 'done'));
}

const build = `${import.meta.dirname}/../../build`;
mkdirSync(build, { recursive: true });
const flags = ['-shared', '-fPIC', '-Wall', '-Werror'];
execFileSync(
  'cc',
  [...flags, `${import.meta.dirname}/module.c`, '-lwayland-client', '-o', `${build}/wlcs.so`],
  { stdio: 'inherit' },
);
const [runner, version] = ['--variable=test_runner', '--modversion'].map((query) =>
  execFileSync('pkg-config', [query, 'wlcs'], { encoding: 'utf8' }).trim(),
);

const [channel, theirs] = socketPair();
const wlcs = spawn(runner, [`${build}/wlcs.so`, '--gtest_filter=-SelfTest.*', ...process.argv.slice(2)], {
  stdio: ['ignore', 'pipe', 'inherit', theirs.get()],
});
dispose(theirs);
const watch = new Watch(channel.get(), READABLE, () => answer(channel));

const outcomes = new Map();
let current;
let finished = false;
createInterface(wlcs.stdout).on('line', (line) => {
  console.log(line);
  const [, tag, rest] = /^\[ *([A-Z=]*) *\] (.*)/.exec(line) ?? [];
  if (tag === 'RUN') outcomes.set((current = rest), 'failed');
  else if (tag === 'OK') outcomes.set(current, 'passed');
  else if (tag === '' && NOT_OFFERED.test(rest)) outcomes.set(current, 'skipped');
  else if (/^\d+ tests? from .* (run|ran)\./.test(rest)) finished = true;
});
await once(wlcs, 'close');
dispose(watch);

const named = (outcome) => [...outcomes].flatMap(([name, is]) => (is === outcome ? name : []));
const excuse = (name) =>
  EXCUSED.find(({ tests, versions }) => versions.includes(version) && tests.test(name));
const unexpected = named('failed').filter((name) => !excuse(name));
for (const name of named('failed'))
  console.log(excuse(name) ? `excused: ${name}: ${excuse(name).reason}` : `FAILED: ${name}`);
for (const name of named('passed').filter(excuse))
  console.log(`EXCUSED BUT PASSED: ${name}: remove ${version} from its entry in test/wlcs/excused.js`);
console.log(
  `${named('skipped').length} tests need a protocol that is not offered, and ${named('failed').length - unexpected.length} are excused.`,
);
if (!finished) console.log('wlcs did not run to its end.');
console.log(`wlcs: ${named('passed').length} passed, ${unexpected.length} failed`);
process.exitCode = finished && unexpected.length === 0 && named('passed').length > 0 ? 0 : 1;
