// What one round of the soak does. Each part waits for its results, and leaves nothing behind.
import assert from 'node:assert/strict';
import { Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { parseConfig } from '../../dist/policy/config.js';
import { unwrap } from '../../dist/sys/errors.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { notify } from '../../dist/xwayland/selection/conversion.js';
import { App, ARGB, BTN_LEFT } from '../support/app.js';
import { nextEvent, until, waitFor } from '../support/wait.js';
import { blankBuffer, extend, GAMMA_BYTES, showVideo } from './routines.js';
import { SharedLaunch, sharingRule, tryToJoin } from './shared-launch.js';
import { connectX } from './x11-monkey.js';

const PROGRAM = '/usr/bin/weston-simple-shm';
const GRANTS = ['screen-capture', 'window-list', 'output-control', 'clipboard'];

const CONFIG = `[[allow]]\nprogram = "${PROGRAM}"\n${sharingRule(GRANTS)}`;

export const configOf = (toml = `${CONFIG}\n[kiosk]\nx11 = true`) =>
  unwrap(parseConfig(Buffer.from(toml), 'waygate.toml', process.getuid()));

/** Resolves to what `look` returns, once that is something. It looks after each frame. */
function untilFramed({ outputs }, look) {
  const nextFrame = () => waitFor('a frame', (resolve) => outputs.first.afterNextFrame(resolve));
  return until(async () => look() || void (await nextFrame()), { what: `this to hold: ${look}` });
}

/** A real program is launched and killed, while the caller draws and the user clicks. */
async function launchAndKill(world, app, surface) {
  const handle = app.the('zwlr_exec_manager_v1').execProcess(Buffer.from(`${PROGRAM}\0`));
  handle.exec();
  const [[pid], [window]] = await Promise.all([handle.next('pid'), nextEvent(world.desktop.mapped)]);
  const ended = Promise.all([handle.next('exit'), nextEvent(window.surface.client.closed)]);
  for (let frame = 0; frame < 4; frame++) {
    surface.draw(30, 30 + frame);
    world.seat.pointer.moveTo({ x: 300 + frame, y: 240 });
    world.seat.pointer.button(BTN_LEFT, frame % 2 === 0);
    await nextEvent(world.outputs.first.framed);
    await world.shot(undefined, { cursor: true });
  }
  process.kill(pid, 'SIGKILL');
  await ended;
}

/** A translucent, modal dialog of another client's window plays paced video, and gets a gesture. */
async function playInDialog(world, app, handle) {
  const { pointer } = await app.devices();
  const pinch = app.the('zwp_pointer_gestures_v1').getPinchGesture(pointer);
  const { surface, toplevel } = await app.window({ width: 48, height: 48 });
  app.the('zxdg_importer_v2').importToplevel(handle).setParentOf(surface);
  app.the('xdg_wm_dialog_v1').getXdgDialog(toplevel).setModal();
  const { fifo, timer, alpha, representation } = extend(app, surface);
  alpha.setMultiplier(2 ** 31);
  representation.setChromaLocation(1);
  for (const format of ['NV12', 'P010', 'YUYV']) {
    fifo.setBarrier();
    fifo.waitBarrier();
    timer.setTimestamp(0, Math.floor(world.clock.now() / 1000), 0);
    showVideo(surface, format, 48, 48);
  }
  const frame = surface.frame();
  surface.commit();
  await frame.next('done');
  world.seat.pointer.moveTo({ x: 320, y: 240 });
  for (const phase of ['begin', 'update'])
    world.seat.input({
      type: 'gesture',
      gesture: { phase, kind: 'pinch', fingers: 2, delta: { x: 1, y: 1 } },
    });
  await pinch.next('update');
  // This commit still waits when its client leaves.
  timer.setTimestamp(1, 0, 0);
  showVideo(surface, 'YU12', 48, 48);
  return pointer;
}

/** Sets the gamma, and captures the output, the newest window and the cursor. A second frame of each is left waiting. */
async function capture(app, pointer) {
  const ramps = memoryFile(GAMMA_BYTES);
  const gamma = app.the('zwlr_gamma_control_manager_v1').getGammaControl(app.the('wl_output'));
  gamma.setGamma(ramps);
  dispose(ramps);
  const list = app.the('ext_foreign_toplevel_list_v1');
  await app.roundtrip();
  assert.deepEqual(gamma.all('failed'), []);

  const manager = app.the('ext_image_copy_capture_manager_v1');
  const output = app.the('ext_output_image_capture_source_manager_v1').createSource(app.the('wl_output'));
  const window = app
    .the('ext_foreign_toplevel_image_capture_source_manager_v1')
    .createSource(...list.last('toplevel'));
  const sessions = [
    manager.createSession(output, 1),
    manager.createSession(window, 0),
    manager.createPointerCursorSession(output, pointer).getCaptureSession(),
  ];
  await app.roundtrip();
  for (const session of sessions) {
    const buffer = blankBuffer(app, ...session.last('buffer_size'), ...session.last('shm_format'));
    const start = () => {
      const frame = session.createFrame();
      frame.attachBuffer(buffer);
      frame.capture();
      return frame;
    };
    const frame = start();
    await Promise.race([
      frame.next('ready'),
      frame.next('failed').then(() => assert.fail('a capture failed')),
    ]);
    frame.destroy();
    start();
  }
}

/** An X client shows a window, a dialog and a menu, and pastes both ways with a Wayland client that may always paste. */
async function useX11(world, app, number) {
  const { scene, seat } = world;
  const x = await connectX(world.display.environment);
  const { requests, atoms } = x;
  const fromX = () => scene.nodes.filter(({ content }) => content.client?.access.sandbox);
  async function show(overrideRedirect, parent) {
    const [id, count] = [requests.AllocID(), fromX().length];
    requests.CreateWindow(id, x.root, 5, 5, 20 + (number % 100), 40, 0, 0, 1, 0, {
      backgroundPixel: number,
      overrideRedirect,
    });
    x.setProperty(id, atoms.WM_NAME, atoms.STRING, Buffer.from(`round ${number}`));
    if (parent) x.setProperty(id, atoms.WM_TRANSIENT_FOR, atoms.WINDOW, [parent]);
    requests.MapWindow(id);
    await untilFramed(world, () => fromX().length > count);
    return id;
  }
  /** It listens throughout, because several events can come in one read. */
  const next = (name) =>
    waitFor('an X event', (resolve) => {
      const listening = x.event.on((event) => {
        if (event.name !== name) return;
        dispose(listening);
        resolve(event);
      });
    });
  const main = await show(0);
  await show(0, main);
  await show(1);
  await world.shot();

  const control = app.the('ext_data_control_manager_v1');
  const source = control.createDataSource().listen('send', (_, fd) => dispose(fd));
  source.offer('text/plain');
  (await x.extension('fixes')).SelectSelectionInput(main, atoms.CLIPBOARD, 1);
  await x.roundTrip();
  control.getDataDevice(app.the('wl_seat')).setSelection(source);
  await next('SelectionOwnerNotify');
  requests.ConvertSelection(main, atoms.CLIPBOARD, atoms.UTF8_STRING, atoms.TEXT, 0);
  assert.equal((await next('SelectionNotify')).property, atoms.TEXT);

  async function answer(type, data) {
    const request = await next('SelectionRequest');
    x.setProperty(request.requestor, request.property, type, data);
    notify(x, request, true);
  }
  requests.SetSelectionOwner(main, atoms.CLIPBOARD, 0);
  await answer(atoms.ATOM, [atoms.UTF8_STRING]);
  const offer = await untilFramed(world, () => seat.clipboard.source);
  const [near, far] = socketPair();
  offer.send('text/plain', far);
  dispose(far);
  const [pasted] = await Promise.all([
    text(new Socket({ fd: near.release() })),
    answer(atoms.UTF8_STRING, Buffer.from('pasted')),
  ]);
  assert.equal(pasted, 'pasted');

  dispose(x);
  await untilFramed(world, () => fromX().length === 0 && !seat.clipboard.source);
}

/** A second screen comes and goes, the first is turned off and on, and the config is read again. */
async function replugAndReload(world, number) {
  const { outputs, clock, display } = world;
  const main = outputs.first;
  const screen = new HeadlessScreen('SIDE-1', { width: 320, height: 200, refresh: 60_000 }, clock);
  const plug = outputs.plug(screen);
  outputs.configure(main, { enabled: false });
  await waitFor('a frame', (resolve) => outputs.first.afterNextFrame(resolve));
  outputs.configure(main, { enabled: true });
  [plug, screen].forEach(dispose);
  display.reload(configOf(`${CONFIG}\n[kiosk]\nbackground = "#1020${number % 2}0"\nx11 = true`));
  await waitFor('a frame', (resolve) => main.afterNextFrame(resolve));
}

/** `world.residents` are the clients that stay from one round to the next. */
export async function round(world, number) {
  const { server, residents } = world;
  const [near, far] = socketPair();
  server.addClient(near);
  const app = await App.connect(far);
  await app.devices();
  const { surface } = await app.window({
    width: 20 + (number % 200),
    height: 50,
    paint: 0x80402010,
    format: ARGB,
  });
  await launchAndKill(world, app, surface);

  const [handle] = await app.the('zxdg_exporter_v2').exportToplevel(surface).next('handle');
  const launch = await SharedLaunch.start(app, GRANTS);
  const helper = await launch.join(['child', 'detached', 'orphan'][number % 3]);
  assert.ok(!(await launch.join('escaped')) && !(await tryToJoin(launch.path)), 'an outsider was let in');
  await useX11(world, helper, number);
  await capture(helper, await playInDialog(world, helper, handle));
  const exited = launch.handle.next('exit');
  if (number % 4 === 0) process.kill(launch.pid, 'SIGKILL');
  dispose(launch);
  await exited;

  // Every other client leaves by a protocol error.
  if (number % 2) surface.setBufferScale(0);
  [app, helper].forEach(dispose);
  await untilFramed(world, () => [...server.clients].every((client) => residents.includes(client)));
  assert.equal(server.clients.size, residents.length, 'a program that was to stay has been disconnected');
  await replugAndReload(world, number);
}

/** Xwayland is started, shows a window, and is killed. */
export async function killXwayland({ display, desktop }) {
  const x = await connectX(display.environment);
  const id = x.requests.AllocID();
  x.requests.CreateWindow(id, x.root, 0, 0, 20, 20, 0, 0, 1, 0, { backgroundPixel: 0 });
  x.requests.MapWindow(id);
  const [{ surface }] = await nextEvent(desktop.mapped);
  const { pid } = surface.client.access.credentials;
  process.kill(pid, 'SIGKILL');
  await Promise.all([nextEvent(x.closed), nextEvent(surface.client.closed)]);
}
