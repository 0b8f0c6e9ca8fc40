// Sequences of valid requests that chance would not find. Each works on the objects that a monkey has left, and does
// not wait for the outcome, so that the next random request meets a commit that is queued or a capture under way.
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { ARGB, XRGB } from '../support/app.js';
import { times } from './daemon.js';

/** The size of a headless screen's gamma ramps. */
export const GAMMA_BYTES = 1536;
/** Bytes for each pixel in the first plane. */
const VIDEO_FORMATS = { NV12: 1, YU12: 1, P010: 2, YUYV: 2 };
const [BT709, BT601, BT2020] = [2, 4, 6];

/** Gives a surface one object of each protocol that adds to its commits. */
export function extend(app, surface) {
  return {
    fifo: app.the('wp_fifo_manager_v1').getFifo(surface),
    timer: app.the('wp_commit_timing_manager_v1').getTimer(surface),
    alpha: app.the('wp_alpha_modifier_v1').getSurface(surface),
    representation: app.the('wp_color_representation_manager_v1').getSurface(surface),
  };
}

/** Nothing is drawn in it. A larger one would take too long to fill, so the capture is left to fail. */
export function blankBuffer(app, width, height, format, stride = 4 * width) {
  if (width * height > 1 << 20) return app.buffer(1, 1);
  const size = 2 * stride * height;
  const file = memoryFile(size);
  const pool = app.the('wl_shm').createPool(file, size);
  const buffer = pool.createBuffer(0, width, height, stride, format);
  pool.destroy();
  dispose(file);
  return buffer;
}

/** `format` is a key of `VIDEO_FORMATS`. */
export function showVideo(surface, format, width, height) {
  const code = Buffer.from(format).readUInt32LE();
  surface.attach(blankBuffer(surface.client, width, height, code, VIDEO_FORMATS[format] * width), 0, 0);
  surface.damageBuffer(0, 0, width, height);
  surface.commit();
}

function captureFrame(monkey, session) {
  const size = session?.last('buffer_size');
  if (!size || !monkey.any('wl_shm')) return;
  for (const frame of monkey.all('ext_image_copy_capture_frame_v1'))
    if (frame.maker === session) frame.destroy();
  const frame = session.createFrame();
  frame.attachBuffer(blankBuffer(monkey.app, ...size, session.last('shm_format')[0]));
  frame.damageBuffer(0, 0, ...size);
  if (monkey.dice.below(4) > 0) frame.capture();
}

/** Makes a routine that runs only if the monkey still has an object of each of these interfaces, and is given them. */
export function using(kinds, routine) {
  return (monkey) => {
    const objects = kinds.map((kind) => monkey.any(kind));
    return objects.includes(undefined) ? undefined : routine(monkey, ...objects);
  };
}

function captureOf(sourceManager, subjectKind) {
  return using(
    ['ext_image_copy_capture_manager_v1', sourceManager, subjectKind, 'wl_pointer'],
    async (monkey, manager, sources, subject, pointer) => {
      const source = sources.createSource(subject);
      const session = monkey.dice.below(3)
        ? manager.createSession(source, monkey.dice.below(2))
        : manager.createPointerCursorSession(source, pointer).getCaptureSession();
      await monkey.app.roundtrip();
      captureFrame(monkey, session);
    },
  );
}

export const ROUTINES = {
  queueFrames: using(['wp_fifo_v1'], ({ dice }, fifo) =>
    times(2 + dice.below(4), () => {
      fifo.setBarrier();
      fifo.waitBarrier();
      fifo.subject.commit();
    }),
  ),

  timeFrames: using(['wp_commit_timer_v1', 'wp_presentation'], ({ dice, clock }, timer, presentation) =>
    times(1 + dice.below(3), (index) => {
      const time = clock.now() + 10 * index + dice.pick([0, 5, 30]);
      timer.setTimestamp(0, Math.floor(time / 1000), Math.floor((time % 1000) * 1e6));
      presentation.feedback(timer.subject);
      timer.subject.damage(0, 0, 8, 8);
      timer.subject.commit();
    }),
  ),

  playVideo: using(['wp_color_representation_surface_v1', 'wl_shm'], ({ dice }, representation) => {
    representation.setCoefficientsAndRange(dice.pick([BT709, BT601, BT2020]), 1 + dice.below(2));
    representation.setChromaLocation(1 + dice.below(6));
    representation.setAlphaMode(0);
    const size = times(2, () => dice.pick([2, 12, 48]));
    showVideo(representation.subject, dice.pick(Object.keys(VIDEO_FORMATS)), ...size);
  }),

  fade: using(['wp_alpha_modifier_surface_v1'], ({ dice }, alpha) => {
    alpha.setMultiplier(dice.pick([0, 2 ** 31, 2 ** 32 - 1]));
    alpha.subject.commit();
  }),

  showCursor: using(['wl_pointer', 'wl_compositor', 'wl_shm'], ({ app, dice }, pointer) => {
    const [serial = 0] = pointer.last('enter') ?? [];
    const surface = app.surface();
    pointer.setCursor(serial, surface, dice.below(9), dice.below(9));
    surface.draw(8, 8, 0x80402010, { format: ARGB });
  }),

  /** The parent may be another monkey's window. */
  openDialog: using(
    ['zxdg_importer_v2', 'xdg_wm_dialog_v1', 'xdg_wm_base', 'wl_compositor', 'wl_shm'],
    async ({ app, dice, experience }, importer, dialogs) => {
      const imported = importer.importToplevel(dice.pick(experience.handles));
      const { surface, toplevel } = await app.window({ width: 24, height: 24 });
      imported.setParentOf(surface);
      dialogs.getXdgDialog(toplevel).setModal();
    },
  ),

  setGamma: using(['zwlr_gamma_control_manager_v1', 'wl_output'], (_, manager, output) => {
    const ramps = memoryFile(GAMMA_BYTES);
    manager.getGammaControl(output).setGamma(ramps);
    dispose(ramps);
  }),

  captureOutput: captureOf('ext_output_image_capture_source_manager_v1', 'wl_output'),
  captureWindow: captureOf(
    'ext_foreign_toplevel_image_capture_source_manager_v1',
    'ext_foreign_toplevel_handle_v1',
  ),
  captureAgain: using(['ext_image_copy_capture_session_v1'], captureFrame),

  screencopy: using(
    ['zwlr_screencopy_manager_v1', 'wl_output', 'wl_shm'],
    async ({ app, dice }, manager, output) => {
      const frame = manager.captureOutput(dice.below(2), output);
      await app.roundtrip();
      const [, width, height] = frame.last('buffer') ?? [];
      if (width) frame[dice.pick(['copy', 'copyWithDamage'])](blankBuffer(app, width, height, XRGB));
    },
  ),
};
