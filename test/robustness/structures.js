// Large, deep and wide structures within the limits, for the tests of cost, the fuzzer and the benchmark.
import { memoryFile, pipe, sealedFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { systemClock } from '../../dist/sys/clock.js';
import { timespec } from '../../dist/wire/codec.js';
import { BUDGETS, LIMITS } from '../../dist/wire/limits.js';
import { times } from './daemon.js';

/** What is left for the globals and the few other objects that a structure needs. */
const SPARE = 90;
const [OBJECTS, SURFACES] = [BUDGETS.objects - SPARE, BUDGETS.surfaces - 2];

/** Like `times`, with a round trip now and then, so that neither side's buffers overflow. */
async function many(app, count, make) {
  const made = [];
  for (let index = 0; index < count; index++) {
    made.push(make(index));
    if (index % 200 === 199) await app.roundtrip();
  }
  await app.roundtrip();
  return made;
}

const dot = (app) => app.the('wp_single_pixel_buffer_manager_v1').createU32RgbaBuffer(0, 0, 0, 2 ** 32 - 1);

/** A window that answers no configure. */
function window(app, buffer, parent) {
  const surface = app.surface();
  const xdg = app.the('xdg_wm_base').getXdgSurface(surface);
  const toplevel = xdg.getToplevel();
  if (parent) toplevel.setParent(parent.toplevel);
  surface.draw(buffer);
  return { surface, xdg, toplevel };
}

/** A window with that many subsurfaces, which hang from the last of a line that is as long as `depth`. */
async function subsurfaces(app, count, depth = 0) {
  const buffer = dot(app);
  const line = [window(app, buffer).surface];
  function child() {
    const surface = app.surface();
    surface.link = app.the('wl_subcompositor').getSubsurface(surface, line.at(-1));
    surface.draw(buffer);
    return surface;
  }
  times(depth, () => line.push(child()));
  const children = await many(app, count - depth, child);
  for (const surface of line.toReversed()) surface.commit();
  return { root: line[0], parent: line.at(-1), children };
}

/** Commits, and waits until that has been shown. */
function shown(surface) {
  const frame = surface.frame();
  surface.commit();
  return frame.next('done');
}

function withFile(size, use) {
  const file = memoryFile(size);
  try {
    return use(file);
  } finally {
    dispose(file);
  }
}

/**
 * Each is the largest size that the limits allow, and a function that builds one of a given size. That resolves with the
 * blow: a function that makes the daemon go through all of it. `soon()` gives a `time` that is still to come,
 * and a function that makes it `arrive`.
 */
export const STRUCTURES = {
  objects: [
    OBJECTS,
    (app, size) => many(app, size, () => app.the('xdg_wm_base').createPositioner()).then(() => () => {}),
  ],

  'frame callbacks': [
    OBJECTS,
    async (app, size) => {
      const { surface } = window(app, dot(app));
      await many(app, size, () => surface.frame());
      return () => shown(surface);
    },
  ],

  'presentation feedbacks': [
    OBJECTS,
    async (app, size) => {
      const { surface } = window(app, dot(app));
      const feedbacks = await many(app, size, () => app.the('wp_presentation').feedback(surface));
      return () => Promise.all([feedbacks.at(-1).next('presented'), shown(surface)]);
    },
  ],

  windows: [
    SURFACES,
    async (app, size) => {
      const buffer = dot(app);
      const windows = await many(app, size, () => window(app, buffer));
      return () => windows.at(-1).toplevel.destroy();
    },
  ],

  'dialogs below a line of 31': [
    SURFACES - LIMITS.nesting,
    async (app, size) => {
      const buffer = dot(app);
      const last = times(LIMITS.nesting - 1, () => {}).reduce(
        (parent) => window(app, buffer, parent),
        undefined,
      );
      await many(app, size, () => window(app, buffer, last));
      return () => last.toplevel.destroy();
    },
  ],

  'popups that grab': [
    SURFACES,
    async (app, size) => {
      const keyboard = app.the('wl_seat').getKeyboard();
      const [buffer, positioner] = [dot(app), app.the('xdg_wm_base').createPositioner()];
      const parent = window(app, buffer);
      positioner.setSize(1, 1);
      positioner.setAnchorRect(0, 0, 1, 1);
      positioner.setReactive();
      await app.roundtrip();
      await many(app, size, () => {
        const surface = app.surface();
        const popup = app.the('xdg_wm_base').getXdgSurface(surface).getPopup(parent.xdg, positioner);
        popup.grab(app.the('wl_seat'), keyboard.last('enter')?.[0] ?? 0);
        surface.draw(buffer);
        // A client may show only its latest serials.
        keyboard.events = keyboard.events.slice(-3);
      });
      return () => parent.toplevel.destroy();
    },
  ],

  'subsurfaces, 32 deep, whose parent goes': [
    SURFACES,
    async (app, size) => {
      const { parent } = await subsurfaces(app, size, Math.min(size, LIMITS.nesting - 1));
      return () => parent.destroy();
    },
  ],

  'subsurfaces that change size at one timestamp': [
    SURFACES,
    async (app, size, soon) => {
      const { children } = await subsurfaces(app, size);
      const larger = app.buffer(2, 2);
      const timers = await many(app, size, (index) => {
        children[index].link.setDesync();
        return app.the('wp_commit_timing_manager_v1').getTimer(children[index]);
      });
      return async () => {
        const { time, arrive } = soon();
        await many(app, size, (index) => {
          timers[index].setTimestamp(...timespec(time));
          children[index].draw(larger);
        });
        await Promise.all([shown(children.at(-1)), arrive()]);
      };
    },
  ],

  'commits that wait': [
    BUDGETS['commits that wait'] - 1,
    async (app, size) => {
      const { children } = await subsurfaces(app, Math.ceil(size / LIMITS.waitingCommits));
      const timers = children.map((child) => app.the('wp_commit_timing_manager_v1').getTimer(child));
      for (const child of children) child.link.setDesync();
      await many(app, size, (index) => {
        const [child, timer] = [children, timers].map((list) => list[index % list.length]);
        timer.setTimestamp(1, 0, 0);
        times(16, (step) => child.damageBuffer(2 * step, 0, 1, 1));
        child.commit();
      });
      return () => {};
    },
  ],

  'outputs bound, under 1,000 surfaces': [
    BUDGETS.subscriptions - 8,
    async (app, size) => {
      const { root } = await subsurfaces(app, 1000);
      root.attach(null, 0, 0);
      root.commit();
      times(size, () => app.bind('wl_output'));
      return () => (root.draw(dot(app)), shown(root));
    },
  ],

  'rectangles in regions': [
    BUDGETS['rectangles in regions'] - LIMITS.rectanglesInRegion,
    async (app, size) => {
      const regions = [];
      for (let left = size; left > 0; left -= LIMITS.rectanglesInRegion) {
        const side = Math.floor(Math.sqrt(Math.min(left, LIMITS.rectanglesInRegion)));
        const region = app.the('wl_compositor').createRegion();
        times(side, (index) => region.add(2 * index, 0, 1, 2 * side));
        times(side, (index) => region.subtract(0, 2 * index, 2 * side, 1));
        regions.push(region);
        await app.roundtrip();
      }
      return () => regions.forEach((region) => region.subtract(-2, -2, 1, 1));
    },
  ],

  'configures that are never answered': [
    16 * LIMITS.openConfigures,
    async (app, size) => {
      const buffer = dot(app);
      const windows = times(Math.ceil(size / 1024), () => window(app, buffer));
      await many(app, size, (index) => {
        const { toplevel, xdg } = windows[index % windows.length];
        toplevel.setMaximized();
        toplevel.events.length = xdg.events.length = 0;
      });
      return () => {};
    },
  ],

  'shared memory pools, of 16 GiB in all': [
    BUDGETS['shared memory pools'] - 8,
    (app, size) =>
      many(app, size, () => withFile(4 << 20, (file) => app.the('wl_shm').createPool(file, 4 << 20))).then(
        () => () => {},
      ),
  ],

  registries: [
    LIMITS.registries,
    (app, size) => many(app, size, () => app.display.getRegistry()).then(() => () => {}),
  ],

  'bytes of MIME types': [
    BUDGETS['bytes of MIME types'],
    async (app, size) => {
      const manager = app.the('wl_data_device_manager');
      const device = manager.getDataDevice(app.the('wl_seat'));
      window(app, dot(app));
      // Each type counts as its length and 16 bytes more.
      const sources = times(Math.ceil(size / LIMITS.mimeListBytes), () => manager.createDataSource());
      await many(app, Math.floor(size / 32), (index) =>
        sources[index % sources.length].offer(`${index}`.padStart(16, '0')),
      );
      return () => sources.forEach((source) => device.setSelection(source, 0));
    },
  ],

  'fds that came without a request': [
    LIMITS.unclaimedFds,
    async (app, size) => {
      const { id, spec } = app.the('wl_compositor').createRegion();
      const add = { ...spec.requests[1], args: [...spec.requests[1].args, { type: 'fd' }] };
      await many(app, size, () => {
        const ends = pipe();
        app.connection.send(id, 1, add, [0, 0, 1, 1, ends[1]]);
        ends.forEach(dispose);
      });
      return () => {};
    },
  ],

  'bytes of keymaps': [
    BUDGETS['bytes of keymaps'],
    async (app, size) => {
      const manager = app.the('zwp_virtual_keyboard_manager_v1');
      const keyboards = times(16, () => manager.createVirtualKeyboard(app.the('wl_seat')));
      const keymap = sealedFile(Buffer.alloc(Math.ceil(size / 16), 'x'));
      app.onClose(() => dispose(keymap));
      const load = () => keyboards.forEach((keyboard) => keyboard.keymap(1, keymap, Math.ceil(size / 16)));
      load();
      return load;
    },
  ],

  'captures of the screen': [
    BUDGETS.captures,
    async (app, size) => {
      const frames = times(size, () =>
        app.the('zwlr_screencopy_manager_v1').captureOutput(0, app.the('wl_output')),
      );
      await app.roundtrip();
      const [format, width, height, stride] = frames[0].last('buffer');
      const buffer = withFile(stride * height, (file) =>
        app
          .the('wl_shm')
          .createPool(file, stride * height)
          .createBuffer(0, width, height, stride, format),
      );
      return () => Promise.all(frames.map((frame) => (frame.copy(buffer), frame.next('ready'))));
    },
  ],

  'layer surfaces': [
    SURFACES,
    async (app, size) => {
      const buffer = dot(app);
      const layers = await many(app, size, () => {
        const surface = app.surface();
        const layer = app.the('zwlr_layer_shell_v1').getLayerSurface(surface, null, 1, '');
        layer.setSize(1, 1);
        surface.draw(buffer);
        return layer;
      });
      return () => layers[0].destroy();
    },
  ],
};

/** The `soon` of a structure, for a daemon that runs on the system's clock. */
export const inASecond = () => ({ time: systemClock.now() + 1000, arrive() {} });
