/** zwlr_screencopy_manager_v1: copies of an output in a client's shm buffer. */
import type { MemoryBuffer } from '../graphics/buffer.js';
import type { Canvas, Pixels } from '../graphics/canvas.js';
import { DamageTracker } from '../graphics/damage.js';
import type { DrawList } from '../graphics/draw-list.js';
import { BYTES_PER_PIXEL, XRGB8888 } from '../graphics/format.js';
import * as geometry from '../graphics/geometry.js';
import type { Rect } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import { messageOf } from '../sys/errors.js';
import { dispose, Slot } from '../sys/scope.js';
import { timespec } from '../wire/codec.js';
import type { WlBuffer, WlOutput } from '../wire/generated/wayland.js';
import {
  ZwlrScreencopyFrameV1,
  type ZwlrScreencopyFrameV1Requests,
  ZwlrScreencopyManagerV1,
} from '../wire/generated/wlr-screencopy-unstable-v1.js';
import { imageOf } from '../compositor/buffer.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import { shmCode } from './shm.js';
import { outputOf } from './wl-output.js';

/** What has changed on an output since one client last copied it. */
class Changes {
  readonly #tracker = new DamageTracker();
  #damage = Region.EMPTY;

  within(area: Rect, list: DrawList): Region {
    this.#damage = this.#damage.cover(this.#tracker.advance(list));
    return this.#damage.intersect(area);
  }

  take(area: Rect, list: DrawList): Region {
    const damage = this.within(area, list);
    this.#damage = this.#damage.subtract(area);
    return damage;
  }
}

interface Source {
  readonly output: Output;
  readonly canvas: Canvas;
  readonly changes: Changes;
  readonly cursor: boolean;
  /** In the output's pixels, as they are scanned out. */
  readonly area: Rect;
}

class Frame implements ZwlrScreencopyFrameV1Requests {
  readonly #waiting = new Slot();
  #used = false;
  #over = false;

  constructor(
    private readonly resource: ZwlrScreencopyFrameV1,
    private readonly source: Source,
    private readonly compositor: Compositor,
  ) {
    const { output, area } = source;
    const { scope } = resource.implement(this);
    scope.use(resource.client.reserve('captures'));
    scope.use(this.#waiting);
    scope.defer(() => (this.#over = true));
    for (const upset of [output.changed, output.removed]) scope.use(upset.on(() => this.#fail()));
    resource.sendBuffer(shmCode(XRGB8888), area.width, area.height, area.width * BYTES_PER_PIXEL);
    resource.sendBufferDone();
  }

  copy(buffer: WlBuffer): void {
    this.#paint(this.#check(buffer), false);
  }

  copyWithDamage(buffer: WlBuffer): void {
    const target = this.#check(buffer);
    const { output, changes, area } = this.source;
    const attempt = (): void => {
      if (changes.within(area, this.#scene()).empty) return;
      dispose(this.#waiting);
      this.#paint(target, true);
    };
    if (this.#over) return;
    this.#waiting.set(output.framed.on(attempt));
    attempt();
  }

  #scene(): DrawList {
    return this.source.output.drawList({ cursor: this.source.cursor });
  }

  #check(resource: WlBuffer): MemoryBuffer {
    const { Error: code } = ZwlrScreencopyFrameV1;
    if (this.#used) throw this.resource.error(code.alreadyUsed, 'a frame is copied only once');
    this.#used = true;
    const buffer = imageOf(resource);
    const { width, height } = this.source.area;
    if (
      buffer?.kind !== 'memory' ||
      buffer.format !== XRGB8888 ||
      !geometry.sameSize(buffer.size, this.source.area)
    )
      throw this.resource.error(
        code.invalidBuffer,
        `the buffer must be ${width}x${height} XRGB8888 in shared memory`,
      );
    this.resource.scope.use(resource.destroyed.on(() => this.#fail()));
    return buffer;
  }

  #paint(target: MemoryBuffer, withDamage: boolean): void {
    const { canvas, changes, area } = this.source;
    let damage = Region.EMPTY;
    const scene = (): DrawList => {
      const list = this.#scene();
      damage = changes.take(area, list);
      return list;
    };
    canvas
      .paint(scene, (pixels) => this.#deliver(pixels, target, withDamage ? damage : Region.EMPTY))
      .catch((error: unknown) => {
        if (!this.#over) this.compositor.log.error(messageOf(error));
        this.#fail();
      });
  }

  #deliver(pixels: Pixels, target: MemoryBuffer, damage: Region): void {
    if (this.#over) return;
    this.#over = true;
    const { x, y, width, height } = this.source.area;
    target.access((bytes) => {
      for (let row = 0; row < height; row++) {
        const start = (y + row) * pixels.stride + x * BYTES_PER_PIXEL;
        bytes.set(pixels.bytes.subarray(start, start + width * BYTES_PER_PIXEL), row * target.stride);
      }
    });
    this.resource.sendFlags(0);
    for (const rect of damage.rects)
      this.resource.sendDamage(rect.x - x, rect.y - y, rect.width, rect.height);
    this.resource.sendReady(...timespec(this.compositor.clock.now()));
  }

  #fail(): void {
    if (!this.#over) this.resource.sendFailed();
    this.#over = true;
    dispose(this.#waiting);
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
  const canvases = new WeakMap<Output, Canvas>();
  compositor.outputs.added.on((output, stay) => canvases.set(output, stay.use(compositor.createCanvas())));

  compositor.server.addGlobal(ZwlrScreencopyManagerV1, 3, 'screen-capture', (manager) => {
    const changesOn = new WeakMap<Output, Changes>();
    function capture(
      frame: ZwlrScreencopyFrameV1,
      cursor: number,
      outputResource: WlOutput,
      region?: Rect,
    ): void {
      const output = outputOf(outputResource);
      const area = output && areaOf(output, region);
      if (!output || !area || geometry.isEmpty(area)) return frame.sendFailed();
      const changes = changesOn.get(output) ?? new Changes();
      changesOn.set(output, changes);
      new Frame(
        frame,
        { output, area, changes, canvas: canvases.get(output)!, cursor: cursor !== 0 },
        compositor,
      );
    }
    manager.implement({
      captureOutput: capture,
      captureOutputRegion: (frame, cursor, output, x, y, width, height) =>
        capture(frame, cursor, output, { x, y, width, height }),
    });
  });
}
