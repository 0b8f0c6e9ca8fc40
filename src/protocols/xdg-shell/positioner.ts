/** xdg_positioner: the rules for placing a popup, and what they come to within an output. */
import { clamp, isEmpty, ORIGIN, type PointIn, type RectIn, type Size } from '../../graphics/geometry.js';
import { XdgPositioner, type XdgPositionerRequests } from '../../wire/generated/xdg-shell.js';

/** -1, 0 or 1 on each axis. Anchors and gravities are numbered alike. */
const DIRECTIONS = Object.keys(XdgPositioner.Anchor).map((name) => {
  const has = (side: string): number => Number(name.toLowerCase().includes(side));
  return { x: has('right') - has('left'), y: has('bottom') - has('top') };
});

type Room = RectIn<'view'> | undefined;

export interface PopupRules {
  readonly size: Size;
  readonly anchorRect: RectIn<'view'>;
  readonly anchor: PointIn<'view'>;
  readonly gravity: PointIn<'view'>;
  readonly offset: PointIn<'view'>;
  readonly adjustment: number;
  readonly reactive: boolean;
}

export class Positioner implements XdgPositionerRequests {
  #size: Size | undefined;
  #anchorRect: RectIn<'view'> | undefined;
  readonly #rest = { anchor: ORIGIN, gravity: ORIGIN, offset: ORIGIN, adjustment: 0, reactive: false };

  constructor(private readonly resource: XdgPositioner) {
    resource.implement(this);
  }

  /** A copy of the rules, unless they are incomplete. */
  get rules(): PopupRules | undefined {
    return (
      this.#size && this.#anchorRect && { ...this.#rest, size: this.#size, anchorRect: this.#anchorRect }
    );
  }

  setSize(width: number, height: number): void {
    if (isEmpty({ width, height })) this.#refuse(`a popup cannot be ${width}x${height}`);
    this.#size = { width, height };
  }

  setAnchorRect(x: number, y: number, width: number, height: number): void {
    if (width < 0 || height < 0) this.#refuse(`an anchor cannot be ${width}x${height}`);
    this.#anchorRect = { x, y, width, height };
  }

  setAnchor(anchor: number): void {
    this.#rest.anchor = DIRECTIONS[anchor] ?? this.#refuse(`there is no anchor ${anchor}`);
  }

  setGravity(gravity: number): void {
    this.#rest.gravity = DIRECTIONS[gravity] ?? this.#refuse(`there is no gravity ${gravity}`);
  }

  setConstraintAdjustment(adjustment: number): void {
    this.#rest.adjustment = adjustment;
  }

  setOffset(x: number, y: number): void {
    this.#rest.offset = { x, y };
  }

  setReactive(): void {
    this.#rest.reactive = true;
  }

  // These two are hints about a parent's future size. A reactive popup is placed again when that comes.
  setParentSize(): void {}
  setParentConfigure(): void {}

  #refuse(problem: string): never {
    throw this.resource.error(XdgPositioner.Error.invalidInput, problem);
  }
}

/** Where the rules put a popup, in its parent's view coordinates. */
export function placePopup(rules: PopupRules, area: Room): RectIn<'view'> {
  const [x, width] = placeOnAxis(rules, area, 'x');
  const [y, height] = placeOnAxis(rules, area, 'y');
  return { x, y, width, height };
}

function placeOnAxis(rules: PopupRules, area: Room, axis: 'x' | 'y'): [start: number, length: number] {
  const side = axis === 'x' ? 'width' : 'height';
  const length = rules.size[side];
  const startWhen = (way: 1 | -1): number => {
    const anchor =
      rules.anchorRect[axis] + Math.floor((rules.anchorRect[side] * (way * rules.anchor[axis] + 1)) / 2);
    return anchor + rules.offset[axis] - Math.floor((length * (1 - way * rules.gravity[axis])) / 2);
  };
  let start = startWhen(1);
  if (!area) return [start, length];

  const [low, high] = [area[axis], area[axis] + area[side]];
  const fits = (at: number): boolean => at >= low && at + length <= high;
  const may = (adjust: 'flip' | 'slide' | 'resize'): boolean =>
    (rules.adjustment & XdgPositioner.ConstraintAdjustment[`${adjust}${axis === 'x' ? 'X' : 'Y'}`]) !== 0;
  if (may('flip') && !fits(start) && fits(startWhen(-1))) start = startWhen(-1);
  // One that is too long slides until it covers the area, and no further.
  if (may('slide')) start = clamp(start, Math.min(low, high - length), Math.max(low, high - length));
  const [from, to] = [Math.max(start, low), Math.min(start + length, high)];
  return may('resize') && to > from ? [from, to - from] : [start, length];
}
