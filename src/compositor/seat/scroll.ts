/** Puts a scroll into the axis events that each version of wl_pointer understands. */
import type { Scroll } from '../../graphics/input.js';
import { WlPointer } from '../../wire/generated/wayland.js';

const { Axis, AxisSource } = WlPointer;
const SOURCES = {
  wheel: AxisSource.wheel,
  finger: AxisSource.finger,
  continuous: AxisSource.continuous,
  tilt: AxisSource.wheelTilt,
};

export class ScrollEncoder {
  /** For each axis, the part of a click that clients from before version 8 have not been told of yet. */
  readonly #rest = [0, 0];

  send(audience: Iterable<WlPointer>, { source, x, y, x120 = 0, y120 = 0 }: Scroll, time: number): void {
    const axes = [
      { axis: Axis.verticalScroll, distance: y, fine: y120, clicks: this.#clicks(Axis.verticalScroll, y120) },
      {
        axis: Axis.horizontalScroll,
        distance: x,
        fine: x120,
        clicks: this.#clicks(Axis.horizontalScroll, x120),
      },
    ];
    for (const resource of audience) {
      resource.sendAxisSource(source === 'tilt' && resource.version < 6 ? AxisSource.wheel : SOURCES[source]);
      for (const { axis, distance, fine, clicks } of axes) {
        if (distance === 0) resource.sendAxisStop(time, axis);
        if (!distance) continue;
        if (fine !== 0) resource.sendAxisValue120(axis, fine);
        if (clicks !== 0 && resource.version < 8) resource.sendAxisDiscrete(axis, clicks);
        resource.sendAxis(time, axis, distance);
      }
    }
  }

  #clicks(axis: 0 | 1, fine: number): number {
    const total = this.#rest[axis]! + fine;
    this.#rest[axis] = total % 120;
    return Math.trunc(total / 120);
  }
}
