/** ext_image_copy_capture_manager_v1: copies of an output, a toplevel or the cursor, frame after frame. */
import { imageOf } from '../../compositor/buffer.js';
import { suits } from '../../compositor/capture/captures.js';
import { CaptureSession } from '../../compositor/capture/session.js';
import { type CaptureSource, CursorSource } from '../../compositor/capture/source.js';
import type { Compositor } from '../../compositor/compositor.js';
import { NO_SIZE, type Point, samePoint, sameSize } from '../../graphics/geometry.js';
import { blamed } from '../../sys/blame.js';
import { disposable, dispose, Scope } from '../../sys/scope.js';
import type { Charge } from '../../wire/charge.js';
import { timespec } from '../../wire/codec.js';
import {
  ExtImageCopyCaptureCursorSessionV1,
  ExtImageCopyCaptureFrameV1,
  type ExtImageCopyCaptureFrameV1Requests,
  ExtImageCopyCaptureManagerV1,
  ExtImageCopyCaptureSessionV1,
} from '../../wire/generated/ext-image-copy-capture-v1.js';
import type { WlBuffer } from '../../wire/generated/wayland.js';
import { shmCode } from '../shm.js';
import { sourceOf } from './sources.js';

const { Error: FrameError, FailureReason } = ExtImageCopyCaptureFrameV1;

/** It lasts until both the session's object and its last frame are destroyed. */
class Session {
  /** Unset once it has stopped. */
  copies: CaptureSession | undefined;
  /** What the client was last told. */
  size = NO_SIZE;
  readonly #scope = new Scope();
  readonly #canvasCharge: Charge;
  #frame: Frame | undefined;
  #users = 0;

  constructor(
    private readonly resource: ExtImageCopyCaptureSessionV1,
    source: CaptureSource | undefined,
    readonly cursor: boolean,
    private readonly compositor: Compositor,
  ) {
    this.#canvasCharge = this.#scope.use(resource.client.charge('pixels on surfaces'));
    resource.implement({ createFrame: (frame) => this.#createFrame(frame) }).scope.use(this.#share());
    if (!source) {
      resource.sendStopped();
      return;
    }
    const scope = this.#scope;
    scope.use(resource.client.charge('captures', 1));
    this.copies = new CaptureSession(
      compositor,
      source,
      source.canvas ?? scope.use(compositor.createCanvas()),
    );
    scope.use(source.ended.on(() => this.#stop()));
    scope.use(onChange(compositor, () => this.review()));
    this.review();
  }

  #share(): Disposable {
    this.#users++;
    return disposable(() => --this.#users === 0 && dispose(this.#scope));
  }

  #createFrame(resource: ExtImageCopyCaptureFrameV1): void {
    if (this.#frame)
      throw this.resource.error(
        ExtImageCopyCaptureSessionV1.Error.duplicateFrame,
        'the last frame must be destroyed first',
      );
    resource.scope.use(this.#share());
    resource.scope.defer(() => (this.#frame = undefined));
    this.#frame = new Frame(resource, this);
  }

  /** Tells the client which buffers it needs, if the source's size has changed. */
  review(): void {
    const { resource } = this;
    const source = this.copies?.source;
    if (!source || sameSize(source.size, this.size)) return;
    const { width, height } = (this.size = source.size);
    resource.sendBufferSize(width, height);
    for (const format of source.formats) resource.sendShmFormat(shmCode(format));
    const { device, formats } = this.compositor.captures.dmabufTargets ?? {};
    if (device !== undefined) {
      resource.sendDmabufDevice(longWords([device]));
      for (const format of source.formats)
        if (formats?.has(format)) resource.sendDmabufFormat(format.fourcc, longWords(formats.get(format)!));
    }
    resource.sendDone();
    this.#frame?.fail(FailureReason.bufferConstraints);
  }

  /** A canvas of the session's own takes as much memory as one of its frames. */
  chargeForCanvas(): void {
    if (!this.copies?.source.canvas) this.#canvasCharge.set(this.size.width * this.size.height);
  }

  #stop(): void {
    this.copies = undefined;
    this.#frame?.fail(FailureReason.stopped);
    this.resource.sendStopped();
    dispose(this.#scope);
  }
}

class Frame implements ExtImageCopyCaptureFrameV1Requests {
  #buffer: WlBuffer | undefined;
  /** Made by `capture`, and aborted once the client has its answer or wants none. */
  #pending: AbortController | undefined;

  constructor(
    private readonly resource: ExtImageCopyCaptureFrameV1,
    private readonly session: Session,
  ) {
    resource.implement(this).scope.defer(() => this.#pending?.abort());
  }

  attachBuffer(buffer: WlBuffer): void {
    this.#checkUnused();
    this.#buffer = buffer;
  }

  /** The whole buffer is filled in any case. */
  damageBuffer(x: number, y: number, width: number, height: number): void {
    this.#checkUnused();
    if (x < 0 || y < 0 || width <= 0 || height <= 0)
      throw this.resource.error(
        FrameError.invalidBufferDamage,
        `${width}x${height} at ${x},${y} is no damage`,
      );
  }

  capture(): void {
    const { resource, session } = this;
    this.#checkUnused();
    if (!this.#buffer) throw resource.error(FrameError.noBuffer, 'a buffer must be attached first');
    session.review();
    const { signal } = (this.#pending = new AbortController());
    const { copies, size, cursor } = session;
    const target = imageOf(this.#buffer);
    if (!copies) return this.fail(FailureReason.stopped);
    if (!target) return this.fail(FailureReason.unknown);
    if (!suits(target, copies.source, size)) return this.fail(FailureReason.bufferConstraints);
    session.chargeForCanvas();
    resource.scope.use(this.#buffer.destroyed.on(() => this.fail(FailureReason.unknown)));

    void copies.copy({ target, cursor, awaitDamage: true, signal }).then(
      blamed((copied) => {
        if (!copied || signal.aborted) {
          session.review();
          return this.fail(FailureReason.unknown);
        }
        this.#pending!.abort();
        resource.sendTransform(copied.transform);
        for (const { x, y, width, height } of copied.damage.rects) resource.sendDamage(x, y, width, height);
        resource.sendPresentationTime(...timespec(copied.time));
        resource.sendReady();
      }),
    );
  }

  /** Does nothing unless a capture is under way. */
  fail(reason: number): void {
    if (this.#pending?.signal.aborted !== false) return;
    this.#pending.abort();
    this.resource.sendFailed(reason);
  }

  #checkUnused(): void {
    if (this.#pending) throw this.resource.error(FrameError.alreadyCaptured, 'a frame is captured only once');
  }
}

/** Calls back whenever a source may have moved or changed its size. */
function onChange({ scene, captures }: Compositor, callback: () => void): Disposable {
  const scope = new Scope();
  scope.use(scene.settled.on(callback));
  // A minimized window is not in the scene.
  scope.use(captures.framed.on(callback));
  return scope;
}

function followCursor(
  resource: ExtImageCopyCaptureCursorSessionV1,
  below: CaptureSource | undefined,
  compositor: Compositor,
): void {
  let source = below && new CursorSource(below, compositor.scene);
  let told: { position: Point; hotspot: Point } | undefined;
  let captured = false;

  function update(): void {
    const [before, now] = [told, (told = source?.locate())];
    if (!now) return before && resource.sendLeave();
    if (!before) resource.sendEnter();
    const { position, hotspot } = now;
    if (!before || !samePoint(before.position, position)) resource.sendPosition(position.x, position.y);
    if (!before || !samePoint(before.hotspot, hotspot)) resource.sendHotspot(hotspot.x, hotspot.y);
  }

  const { scope } = resource.implement({
    getCaptureSession(session) {
      if (captured)
        throw resource.error(
          ExtImageCopyCaptureCursorSessionV1.Error.duplicateSession,
          'it has a capture session already',
        );
      captured = true;
      new Session(session, source, true, compositor);
    },
  });
  scope.use(compositor.scene.settled.on(update));
  if (source)
    scope.use(
      source.ended.on(() => {
        source = undefined;
        update();
      }),
    );
  update();
}

export function offerImageCopyCapture(compositor: Compositor): void {
  const { Error: code, Options } = ExtImageCopyCaptureManagerV1;
  compositor.server.addGlobal(ExtImageCopyCaptureManagerV1, 1, 'screen-capture', (manager) =>
    manager.implement({
      createSession(session, source, options) {
        if (options & ~Options.paintCursors)
          throw manager.error(code.invalidOption, `there are no options ${options}`);
        new Session(session, sourceOf(source), options !== 0, compositor);
      },
      createPointerCursorSession: (session, source) => followCursor(session, sourceOf(source), compositor),
    }),
  );
}

function longWords(values: readonly bigint[]): Uint8Array {
  return new Uint8Array(BigUint64Array.from(values).buffer);
}
