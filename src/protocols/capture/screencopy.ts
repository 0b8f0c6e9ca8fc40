/** zwlr_screencopy_manager_v1: copies of an output, or of a part of one. */
import { imageOf } from '../../compositor/buffer.js';
import { suits } from '../../compositor/capture/captures.js';
import { CaptureSession } from '../../compositor/capture/session.js';
import type { OutputSource } from '../../compositor/capture/source.js';
import type { Compositor } from '../../compositor/compositor.js';
import type { Output } from '../../compositor/output.js';
import { rowBytes, XRGB8888 } from '../../graphics/format.js';
import * as geometry from '../../graphics/geometry.js';
import type { Rect } from '../../graphics/geometry.js';
import { blamed } from '../../sys/blame.js';
import { timespec } from '../../wire/codec.js';
import type { WlBuffer, WlOutput } from '../../wire/generated/wayland.js';
import {
  ZwlrScreencopyFrameV1,
  type ZwlrScreencopyFrameV1Requests,
  ZwlrScreencopyManagerV1,
} from '../../wire/generated/wlr-screencopy-unstable-v1.js';
import { shmCode } from '../shm.js';
import { outputOf } from '../wl-output.js';

class Frame implements ZwlrScreencopyFrameV1Requests {
  /** Aborted once the client has its answer, or wants none. */
  readonly #pending = new AbortController();
  #used = false;

  /** `area` is in the output's pixels, as they are scanned out. */
  constructor(
    private readonly resource: ZwlrScreencopyFrameV1,
    private readonly session: CaptureSession,
    private readonly area: Rect,
    private readonly cursor: boolean,
  ) {
    const { output } = session.source;
    const { scope } = resource.implement(this);
    scope.defer(() => this.#pending.abort());
    for (const upset of [output!.changed, output!.removed]) scope.use(upset.on(() => this.#fail()));
  }

  copy(buffer: WlBuffer): void {
    this.#copy(buffer, false);
  }

  copyWithDamage(buffer: WlBuffer): void {
    this.#copy(buffer, true);
  }

  #copy(buffer: WlBuffer, awaitDamage: boolean): void {
    const { resource, session, area, cursor } = this;
    const { Error: code } = ZwlrScreencopyFrameV1;
    if (this.#used) throw resource.error(code.alreadyUsed, 'a frame is copied only once');
    this.#used = true;
    const target = imageOf(buffer);
    if (!suits(target, session.source, area))
      throw resource.error(code.invalidBuffer, `the buffer must be ${area.width}x${area.height} XRGB8888`);
    resource.scope.use(buffer.destroyed.on(() => this.#fail()));

    const [{ signal }, corner] = [this.#pending, geometry.positionOf(area)];
    void session.copy({ target, corner, cursor, awaitDamage, signal }).then(
      blamed((copied) => {
        if (!copied || signal.aborted) return this.#fail();
        this.#pending.abort();
        resource.sendFlags(0);
        if (awaitDamage)
          for (const { x, y, width, height } of copied.damage.rects) resource.sendDamage(x, y, width, height);
        resource.sendReady(...timespec(copied.time));
      }),
    );
  }

  #fail(): void {
    if (!this.#pending.signal.aborted) this.resource.sendFailed();
    this.#pending.abort();
  }
}

/** The pixels of `region`, which is given from the output's corner in logical pixels. */
function areaOf(output: Output, region: Rect | undefined): Rect {
  const whole = geometry.rectOf(output.resolution);
  const upright = region
    ? geometry.intersection(output.toPixels(geometry.moved(region, output.position)), whole)
    : whole;
  return geometry.transformRect(upright, output.transform, whole);
}

export function offerScreencopy(compositor: Compositor): void {
  const { server, captures } = compositor;
  server.addGlobal(ZwlrScreencopyManagerV1, 3, 'screen-capture', (manager) => {
    const sessions = new WeakMap<OutputSource, CaptureSession>();
    function capture(frame: ZwlrScreencopyFrameV1, cursor: number, output: WlOutput, region?: Rect): void {
      const source = captures.sourceOf(outputOf(output));
      const area = source && areaOf(source.output, region);
      if (!source || !area || geometry.isEmpty(area)) return frame.sendFailed();
      const session = sessions.get(source) ?? new CaptureSession(compositor, source, source.canvas);
      sessions.set(source, session);
      new Frame(frame, session, area, cursor !== 0);

      const { width, height } = area;
      frame.sendBuffer(shmCode(XRGB8888), width, height, rowBytes(width, XRGB8888.planes[0]));
      if (captures.dmabufTargets?.formats.has(XRGB8888))
        frame.sendLinuxDmabuf(XRGB8888.fourcc, width, height);
      frame.sendBufferDone();
    }
    manager.implement({
      captureOutput: capture,
      captureOutputRegion: (frame, cursor, output, x, y, width, height) =>
        capture(frame, cursor, output, { x, y, width, height }),
    });
  });
}
