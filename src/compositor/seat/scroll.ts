/** Puts a scroll into the axis events that each version of wl_pointer understands. */
import type { Scroll } from '../../graphics/input.js';
import { WlPointer } from '../../wire/generated/wayland.js';

const { Axis, AxisSource, AxisRelativeDirection } = WlPointer;
const SOURCES = {
  wheel: AxisSource.wheel,
  finger: AxisSource.finger,
  continuous: AxisSource.continuous,
  tilt: AxisSource.wheelTilt,
};
const CLICK = 120;

/** The movement on one axis. A distance of zero says that it has stopped. */
interface Movement {
  readonly axis: number;
  readonly distance: number;
  /** In 120ths of a click, or zero if the device has no clicks. */
  readonly value120: number;
}

/** Serves one visit of the pointer to a surface, so that part of a click never carries over to another. */
export class ScrollEncoder {
  /** For each axis, the part of a click that clients from before version 8 have not been told of yet. */
  readonly #rest = new Map<number, Movement>();

  send(audience: Iterable<WlPointer>, scroll: Scroll, time: number): void {
    const { source, x, y, x120 = 0, y120 = 0, inverted } = scroll;
    const fine = [
      { axis: Axis.verticalScroll, distance: y, value120: y120 },
      { axis: Axis.horizontalScroll, distance: x, value120: x120 },
    ].flatMap(({ distance, ...rest }) => (distance === undefined ? [] : { distance, ...rest }));
    const whole = fine.flatMap((movement) => this.#wholeClicks(movement) ?? []);

    for (const resource of audience) {
      const { version } = resource;
      const movements = version < 8 ? whole : fine;
      if (movements.length > 0)
        resource.sendAxisSource(source === 'tilt' && version < 6 ? AxisSource.wheel : SOURCES[source]);
      for (const { axis, distance, value120 } of movements) {
        if (distance === 0) {
          resource.sendAxisStop(time, axis);
          continue;
        }
        if (inverted) resource.sendAxisRelativeDirection(axis, AxisRelativeDirection.inverted);
        if (value120 !== 0 && version < 8) resource.sendAxisDiscrete(axis, value120 / CLICK);
        else if (value120 !== 0) resource.sendAxisValue120(axis, value120);
        resource.sendAxis(time, axis, distance);
      }
    }
  }

  /** An older client takes a distance without a click for smooth scrolling, so the distance waits for its click. */
  #wholeClicks(movement: Movement): Movement | undefined {
    const { axis } = movement;
    if (movement.value120 === 0) return movement;
    const rest = this.#rest.get(axis);
    const sameWay = rest && rest.value120 * movement.value120 > 0;
    const total = movement.value120 + (sameWay ? rest.value120 : 0);
    const distance = movement.distance + (sameWay ? rest.distance : 0);
    const left = total % CLICK;
    this.#rest.set(axis, { axis, distance: (distance * left) / total, value120: left });
    const value120 = total - left;
    return value120 === 0 ? undefined : { axis, distance: (distance * value120) / total, value120 };
  }
}
