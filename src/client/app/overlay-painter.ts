/** Draws the debug overlay: one instance for each box. A character's dots travel with it, so there is no texture. */
import {
  type Commands,
  discard,
  type Gpu,
  push,
  type RenderPipeline,
  struct,
  type Texture,
  u32,
  uvec2,
  type ValueEntry,
  vec2,
  vec4,
  when,
} from '../../gpu/index.js';
import { lazy } from '../../sys/library.js';
import { requireLate } from '../../sys/package.js';
import type { OverlayBox } from './overlay.js';

const Box = struct({ rect: vec4, dots: uvec2, color: u32 });

const [COLUMNS, ROWS] = [5, 7];
const SOLID = [0xffffffff, 0xffffffff];

/** Each character's dots: one byte for each column, with the top row in the lowest bit. */
const glyphs = lazy(() => {
  const { lookup, fontData } = requireLate('oled-font-5x7') as { lookup: string[]; fontData: number[] };
  const dotsOf = (index: number): number[] => {
    const columns = Uint8Array.from({ length: 8 }, (_, i) =>
      i < COLUMNS ? fontData[index * COLUMNS + i]! : 0,
    );
    return [...new Uint32Array(columns.buffer)];
  };
  return new Map(lookup.map((character, index) => [character, dotsOf(index)]));
});

type BoxPipeline = RenderPipeline<{ size: ValueEntry<typeof vec2> }, Record<never, never>, typeof Box.fields>;

function boxPipeline(gpu: Gpu): BoxPipeline {
  return gpu.renderPipeline({
    name: 'overlay',
    instances: Box,
    layout: { size: push(vec2) },
    topology: 'triangle-strip',
    blend: 'alpha',
    vertex({ rect, dots, color }, { size }, { vertexIndex }) {
      const corner = vec2(vertexIndex.and(1), vertexIndex.shr(1));
      const clip = rect.xy.add(rect.zw.mul(corner)).div(size).mul([2, -2]).add([-1, 1]);
      const srgb = color.unpackUnorm4x8().bgra;
      return {
        position: vec4(clip, 0, 1),
        dot: corner.mul([COLUMNS, ROWS]),
        dots,
        color: vec4(srgb.rgb.pow(2.2), srgb.a),
      };
    },
    fragment({ dot, dots, color }) {
      const { x, y } = uvec2(dot).min([COLUMNS - 1, ROWS - 1]);
      const column = x.lt(4).select(dots.x.shr(x.mul(8)), dots.y);
      when(column.shr(y).and(1).eq(0), discard);
      return color;
    },
  });
}

export class OverlayPainter {
  #pipeline: BoxPipeline | undefined;

  constructor(private readonly gpu: Gpu) {}

  /** The shaders are compiled when the first panel is shown. */
  paint(commands: Commands, target: Texture, boxes: readonly OverlayBox[]): void {
    if (boxes.length === 0) return;
    const values = boxes.map(({ x, y, width, height, color, character }) => {
      const dots = character === undefined ? SOLID : (glyphs().get(character) ?? glyphs().get('?')!);
      return { rect: [x, y, width, height], dots, color };
    });
    const geometry = { instances: commands.buffer(Box, values), count: 4 };
    const drawable = (this.#pipeline ??= boxPipeline(this.gpu)).drawable(
      { size: [target.width, target.height] },
      geometry,
    );
    commands.render(target, [drawable], { clear: false });
  }
}
