/** zwlr_virtual_pointer_v1. Events wait for their frame, or for the device's end. */
import { bounds, nearestIn, type Point } from '../graphics/geometry.js';
import type { Scroll } from '../graphics/input.js';
import { WlPointer } from '../wire/generated/wayland.js';
import {
  ZwlrVirtualPointerManagerV1,
  ZwlrVirtualPointerV1,
  type ZwlrVirtualPointerV1Requests,
} from '../wire/generated/wlr-virtual-pointer-unstable-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Outputs } from '../compositor/outputs.js';
import type { Output } from '../compositor/output.js';
import type { Pointer } from '../compositor/seat/pointer.js';
import { outputOf } from './wl-output.js';

const SOURCES: readonly Scroll['source'][] = ['wheel', 'finger', 'continuous', 'tilt'];
/** A frame with more events than this is cut in two. */
const LONGEST_FRAME = 64;
const LAST_EVDEV_CODE = 0x2ff;

class VirtualPointer implements ZwlrVirtualPointerV1Requests {
  readonly #events: (() => void)[] = [];
  readonly #held = new Set<number>();
  #source: Scroll['source'] = 'wheel';
  #scroll: Omit<Scroll, 'source'> | undefined;

  constructor(
    private readonly resource: ZwlrVirtualPointerV1,
    private readonly pointer: Pointer,
    private readonly outputs: Outputs,
    private readonly output?: Output,
  ) {
    resource.implement(this).scope.defer(() => {
      for (const button of this.#held) this.button(0, button, 0);
      this.frame();
    });
  }

  motion(_time: number, x: number, y: number): void {
    this.#queue(() => this.pointer.moveBy({ x, y }));
  }

  motionAbsolute(_time: number, x: number, y: number, xExtent: number, yExtent: number): void {
    if (xExtent === 0 || yExtent === 0) return;
    this.#queue(() => this.pointer.moveTo(this.#toGlobal({ x: x / xExtent, y: y / yExtent })));
  }

  button(_time: number, button: number, state: number): void {
    if (button > LAST_EVDEV_CODE) return;
    if (state === 0) this.#held.delete(button);
    else this.#held.add(button);
    this.#queue(() => this.pointer.button(button, state !== 0));
  }

  axis(_time: number, axis: number, value: number): void {
    const name = this.#axisName(axis);
    this.#scroll = { ...this.#scroll, [name]: (this.#scroll?.[name] ?? 0) + value };
  }

  axisDiscrete(time: number, axis: number, value: number, clicks: number): void {
    const name = `${this.#axisName(axis)}120` as const;
    this.axis(time, axis, value);
    this.#scroll = { ...this.#scroll, [name]: (this.#scroll?.[name] ?? 0) + clicks * 120 };
  }

  axisStop(_time: number, axis: number): void {
    this.#scroll = { ...this.#scroll, [this.#axisName(axis)]: 0 };
  }

  axisSource(source: number): void {
    if (!SOURCES[source])
      throw this.resource.error(ZwlrVirtualPointerV1.Error.invalidAxisSource, `there is no source ${source}`);
    this.#source = SOURCES[source];
  }

  frame(): void {
    const scroll = this.#scroll;
    this.#scroll = undefined;
    this.pointer.frame(() => {
      for (const event of this.#events.splice(0)) event();
      if (scroll) this.pointer.scroll({ ...scroll, source: this.#source });
    });
  }

  /** `point` runs from 0 to 1 across the device's output as it is scanned out, or else across all outputs. */
  #toGlobal(point: Point): Point {
    const { output } = this;
    if (output?.enabled) return nearestIn(output.shownRect, output.toGlobal(point));
    const area = bounds(this.outputs.enabled.map(({ rect }) => rect));
    return { x: area.x + area.width * point.x, y: area.y + area.height * point.y };
  }

  #queue(event: () => void): void {
    if (this.#events.push(event) >= LONGEST_FRAME) this.frame();
  }

  #axisName(axis: number): 'x' | 'y' {
    if (axis > WlPointer.Axis.horizontalScroll)
      throw this.resource.error(ZwlrVirtualPointerV1.Error.invalidAxis, `there is no axis ${axis}`);
    return axis === WlPointer.Axis.horizontalScroll ? 'x' : 'y';
  }
}

export function offerVirtualPointer({ server, seat, outputs }: Compositor): void {
  server.addGlobal(ZwlrVirtualPointerManagerV1, 2, 'input-injection', (manager) =>
    manager.implement({
      createVirtualPointer: (_seat, resource) => new VirtualPointer(resource, seat.pointer, outputs),
      createVirtualPointerWithOutput: (_seat, output, resource) =>
        new VirtualPointer(resource, seat.pointer, outputs, outputOf(output)),
    }),
  );
}
