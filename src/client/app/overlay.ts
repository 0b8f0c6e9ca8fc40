/** The debug overlay's widgets: where they are, and what the pointer does to them. It draws nothing itself. */
import type { Point, Rect } from '../../graphics/geometry.js';
import { FLAG, range, TEXT, validator } from '../../sys/options.js';
import type { AppEvents } from './input.js';

/** The range of a slider. */
export interface SliderOptions {
  /** The value at the left end. The default is 0. */
  readonly min?: number;
  /** The value at the right end. The default is 1. */
  readonly max?: number;
  /** Dragging gives `min` plus a multiple of this. Left out, it gives any value. */
  readonly step?: number;
}

/**
 * A panel of debug widgets in the window's top left corner, in the immediate style of Dear ImGui: each call adds one
 * row to this frame, and returns what the user has made of it. A frame without calls has no panel.
 */
export interface Overlay {
  /** Shows text. A newline starts another row. The font has little more than ASCII, and other characters show as `?`. */
  text(text: string): void;
  /** Shows the time that recent frames took, as a graph and as a mean. */
  frameTimes(): void;
  /** Shows `value`, and returns it or what the user drags it to: `speed = overlay.slider('Speed', speed)`. */
  slider(label: string, value: number, options?: SliderOptions): number;
  /** Shows `checked`, and returns it, or its opposite after a click. */
  checkbox(label: string, checked: boolean): boolean;
  /** Returns true in one frame after each click. */
  button(label: string): boolean;
}

/** A filled rectangle, or one character within it. Its position is in pixels, and its colour is sRGB. */
export interface OverlayBox extends Rect {
  readonly color: number;
  readonly character?: string;
}

/** As 0xAARRGGBB. */
const COLORS = {
  panel: 0xff181c24,
  track: 0xff39404e,
  hover: 0xff4c566a,
  accent: 0xff3d8bfd,
  text: 0xffffffff,
};

// In logical pixels. The font has 5 by 7 dots, each of two pixels.
const [MARGIN, PADDING, GAP, ROW, WIDTH, GRAPH] = [8, 8, 4, 22, 240, 44];
const [GLYPH_WIDTH, GLYPH_HEIGHT, ADVANCE] = [10, 14, 12];
const LEFT = MARGIN + PADDING;
const FRAMES_SHOWN = WIDTH / 2;

const { check, checkOptions, invalid } = validator('client.bad-argument');
const NUMBER = range(-Number.MAX_VALUE, Number.MAX_VALUE);

function contains({ x, y, width, height }: Rect, point: Point): boolean {
  return point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
}

/** A press on a widget, until the frame after its release. */
interface Press {
  readonly id: string;
  readonly rect: Rect;
  /** `left`, or a finger's id. */
  readonly source: string | number;
  at: Point;
  released: boolean;
}

export class DebugOverlay implements Overlay {
  /** What the latest frame shows, back to front. */
  boxes: OverlayBox[] = [];
  readonly #times: number[] = [];
  #lastFrame: number | undefined;
  #scale = 1;
  #open = false;
  #bottom = 0;
  #width = 0;
  /** Events are matched against the widgets that the user can see, which are the latest frame's. */
  #panel: Rect | undefined;
  readonly #widgets = new Map<string, Rect>();
  #pointer: Point = { x: -1, y: -1 };
  /** Each frame handles the first, so that quick clicks all count. */
  readonly #presses: Press[] = [];

  begin(now: number, scale: number): void {
    if (this.#lastFrame !== undefined && this.#times.push(now - this.#lastFrame) > FRAMES_SHOWN)
      this.#times.shift();
    [this.#lastFrame, this.#scale, this.#bottom, this.#width, this.#open] = [
      now,
      scale,
      MARGIN + PADDING,
      WIDTH,
      true,
    ];
    this.boxes = [];
    this.#widgets.clear();
  }

  /** Returns whether another frame is needed, to show what a release has done. */
  end(): boolean {
    this.#open = false;
    const panel = {
      x: MARGIN,
      y: MARGIN,
      width: this.#width + 2 * PADDING,
      height: this.#bottom - GAP + PADDING - MARGIN,
    };
    this.#panel = this.#bottom > MARGIN + PADDING ? panel : undefined;
    if (this.#panel) this.boxes.unshift(this.#boxOf(panel, COLORS.panel));
    return Boolean(this.#presses[0]?.released && this.#presses.shift());
  }

  /** Whether an event is the overlay's, and so not the app's: a press on the panel, and what follows until its release. */
  takes(type: keyof AppEvents, event: AppEvents[keyof AppEvents]): boolean {
    if (type !== 'pointer' && type !== 'button' && type !== 'touch') return false;
    const { x, y, button, pressed, id, phase } = event as Point &
      Partial<AppEvents['button'] & AppEvents['touch']>;
    const [at, source] = [{ x: x / this.#scale, y: y / this.#scale }, id ?? button ?? 'left'];
    if (type === 'pointer') this.#pointer = at;
    const press = this.#presses.find((each) => !each.released && each.source === source);
    if (press) {
      press.at = at;
      press.released = pressed === false || phase === 'up';
      return true;
    }
    if (!((pressed && button === 'left') || phase === 'down') || !this.#panel || !contains(this.#panel, at))
      return false;
    const [widget = '', rect = this.#panel] = [...this.#widgets].find(([, each]) => contains(each, at)) ?? [];
    this.#presses.push({ id: widget, rect, source, at, released: false });
    return true;
  }

  text(text: string): void {
    for (const line of check('The text', text, TEXT).split('\n')) this.#write(line, this.#row(ROW - GAP));
  }

  frameTimes(): void {
    const times = this.#times;
    const mean = times.reduce((sum, time) => sum + time, 0) / times.length;
    this.text(mean > 0 ? `${mean.toFixed(1)} ms  ${Math.round(1000 / mean)} fps` : '- ms');
    const row = this.#row(GRAPH);
    const longest = Math.max(1000 / 30, ...times);
    this.#fill(row, COLORS.track);
    for (const [i, time] of times.entries()) {
      const height = Math.max(1, (GRAPH * time) / longest);
      this.#fill(
        { x: LEFT + WIDTH - 2 * (times.length - i), y: row.y + GRAPH - height, width: 2, height },
        COLORS.accent,
      );
    }
  }

  slider(label: string, value: number, options: SliderOptions = {}): number {
    checkOptions(options, { min: NUMBER, max: NUMBER, step: range(Number.MIN_VALUE, Number.MAX_VALUE) });
    check("A slider's value", value, NUMBER);
    const { min = 0, max = 1, step } = options;
    if (min >= max) throw invalid(`A slider's min must be less than its max, not ${min} and ${max}.`);
    const { rect, press } = this.#widget('slider', label);
    const share = (part: number): number => Math.min(Math.max(part, 0), 1);
    if (press) {
      const distance = share((press.at.x - rect.x) / rect.width) * (max - min);
      value = Math.min(
        max,
        step ? Number((min + Math.round(distance / step) * step).toPrecision(12)) : min + distance,
      );
    }
    this.#fill(rect, this.#colorOf(rect));
    this.#fill({ ...rect, width: rect.width * share((value - min) / (max - min)) }, COLORS.accent);
    this.#write(`${label} ${Number.isInteger(value) ? value : Number(value.toPrecision(3))}`, rect, GAP);
    return value;
  }

  checkbox(label: string, checked: boolean): boolean {
    check("A checkbox's value", checked, FLAG);
    const { rect, clicked } = this.#widget('checkbox', label);
    const now = checked !== clicked;
    this.#fill({ ...rect, width: ROW }, this.#colorOf(rect));
    if (now)
      this.#fill(
        { x: rect.x + GAP, y: rect.y + GAP, width: ROW - 2 * GAP, height: ROW - 2 * GAP },
        COLORS.accent,
      );
    this.#write(label, rect, ROW + 2 * GAP);
    return now;
  }

  button(label: string): boolean {
    const { rect, press, clicked } = this.#widget('button', label);
    this.#fill(rect, press && !press.released ? COLORS.accent : this.#colorOf(rect));
    this.#write(label, rect, Math.max(GAP, (WIDTH - ADVANCE * label.length) / 2));
    return clicked;
  }

  #row(height: number): Rect {
    if (!this.#open) throw invalid('The overlay can be used only while its frame is being drawn.');
    const row = { x: LEFT, y: this.#bottom, width: WIDTH, height };
    this.#bottom += height + GAP;
    return row;
  }

  /** Widgets with the same label are told apart by their order. */
  #widget(kind: string, label: string): { rect: Rect; press: Press | undefined; clicked: boolean } {
    let id = `${kind} ${check('A label', label, TEXT)}`;
    while (this.#widgets.has(id)) id += '\0';
    const rect = this.#row(ROW);
    this.#widgets.set(id, rect);
    const press = this.#presses[0]?.id === id ? this.#presses[0] : undefined;
    return { rect, press, clicked: Boolean(press?.released && contains(press.rect, press.at)) };
  }

  #colorOf(rect: Rect): number {
    return contains(rect, this.#pointer) ? COLORS.hover : COLORS.track;
  }

  #write(text: string, row: Rect, indent = 0): void {
    const characters = [...text];
    this.#width = Math.max(this.#width, indent + ADVANCE * characters.length);
    for (const [i, character] of characters.entries()) {
      const rect = {
        x: row.x + indent + ADVANCE * i,
        y: row.y + (row.height - GLYPH_HEIGHT) / 2,
        width: GLYPH_WIDTH,
        height: GLYPH_HEIGHT,
      };
      this.boxes.push({ ...this.#boxOf(rect, COLORS.text), character });
    }
  }

  #fill(rect: Rect, color: number): void {
    this.boxes.push(this.#boxOf(rect, color));
  }

  #boxOf({ x, y, width, height }: Rect, color: number): OverlayBox {
    const pixels = (length: number): number => Math.round(length * this.#scale);
    return {
      x: pixels(x),
      y: pixels(y),
      width: pixels(x + width) - pixels(x),
      height: pixels(y + height) - pixels(y),
      color,
    };
  }
}
