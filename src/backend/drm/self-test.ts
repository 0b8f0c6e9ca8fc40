/** Tries each part of the display path on one screen, through the same code as the daemon's frames take. */
import { DmabufBuffer, type ImageBuffer, SolidBuffer } from '../../graphics/buffer.js';
import type { DrawItem, DrawList } from '../../graphics/draw-list.js';
import { MODIFIER_IMPLICIT, MODIFIER_LINEAR, PIXEL_FORMATS, XRGB8888 } from '../../graphics/format.js';
import { type Rect, rectOf, type Size, transformSize } from '../../graphics/geometry.js';
import { Picture } from '../../graphics/picture.js';
import { Region } from '../../graphics/region.js';
import type { Presentation } from '../../graphics/screen.js';
import type { RendererSource } from '../../render/source.js';
import { accessCoherently } from '../../sys/dmabuf.js';
import { messageOf, unwrap, WaygateError } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import { Mapping } from '../../sys/shm.js';
import { modeName } from './connector.js';
import { DMABUF_KINDS, dmabufKinds } from './dmabuf-kinds.js';
import { exportedDumbBuffer } from './framebuffer.js';
import type { Hardware } from './hardware.js';
import type { DrmScreen } from './screen.js';
import { Swapchain } from './swapchain.js';

export interface Finding {
  readonly output: string;
  readonly check: string;
  /** `no` is something that waygate can do without. `failed` is something that it needs. */
  readonly result: 'ok' | 'no' | 'failed';
  readonly detail: string;
}

/** Returns a detail if it works, and throws the reason if it does not. What it gives to `scope` ends after it. */
type Check = (scope: Scope) => string | Promise<string>;

/** In milliseconds. */
const [FRAME_TIMEOUT, MIN_SLACK] = [20_000, 2];
/** How many milliseconds the frame rate is measured for, and the share of blanks that must get a frame. */
const [PACING_TIME, MIN_PACE] = [3000, 0.9];
/** Every byte of a test buffer, which is a grey in RGB and in YCbCr alike. */
const GREY = 0x80;
const BLUE = [0.1, 0.2, 0.4, 1] as const;

/** Shows test pictures for a few seconds. `gles` gives OpenGL ES, which is tried even if the screen has another renderer. */
export async function testScreen(screen: DrmScreen, gles: RendererSource): Promise<Finding[]> {
  const findings: Finding[] = [];
  async function run(check: string, otherwise: Finding['result'], body: Check): Promise<boolean> {
    using scope = new Scope();
    try {
      findings.push({ output: screen.name, check, result: 'ok', detail: await body(scope) });
    } catch (error) {
      findings.push({ output: screen.name, check, result: otherwise, detail: messageOf(error) });
    }
    return findings.at(-1)!.result === 'ok';
  }

  const { context, pipe } = screen;
  const test = new ScreenTest(screen, { ...context, pipe, renderer: await context.renderers.get() });
  if (!(await run('Mode', 'failed', () => test.setMode()))) return findings;
  if (!(await run('Composing', 'failed', (scope) => test.compose(scope)))) return findings;
  for (const kind of DMABUF_KINDS) await run(`Drawing in ${kind}`, 'no', (scope) => test.drawIn(kind, scope));
  await run('Drawing in mapped dumb buffers', 'failed', (scope) => test.drawInMapped(scope));
  await run('dma-buf import', 'failed', (scope) => test.importBuffer(scope));
  await run('OpenGL ES', 'no', async (scope) => {
    const other = new ScreenTest(screen, { ...context, pipe, renderers: gles, renderer: await gles.get() });
    return other.drawAndImport(scope);
  });
  await run('Direct scanout', 'no', (scope) => test.scanOut(1, scope));
  await run('Scaled scanout', 'no', (scope) => test.scanOut(1 / 2, scope));
  await run('Rotated scanout', 'no', (scope) => test.scanOutRotated(scope));
  await run('Overlay plane', 'no', (scope) => test.overlay('XRGB8888', scope));
  await run('Video on a plane', 'no', (scope) => test.overlay('NV12', scope));
  await run('Pacing', 'no', (scope) => test.pace(scope));
  return findings;
}

class ScreenTest {
  readonly #size: Size;

  constructor(
    private readonly screen: DrmScreen,
    private readonly hardware: Hardware,
  ) {
    const { width, height } = screen.state.mode;
    this.#size = { width, height };
  }

  setMode(): string {
    const { mode } = this.screen.state;
    unwrap(this.screen.commit({ mode, on: true }));
    return modeName(mode);
  }

  async compose(scope: Scope): Promise<string> {
    await this.#present([this.#background(scope)]);
    return this.hardware.renderer.name;
  }

  /** The renderer draws in one buffer of that kind, which is then read back and scanned out. */
  async drawIn(name: string, scope: Scope): Promise<string> {
    const { renderer, pipe } = this.hardware;
    const kind = dmabufKinds(this.hardware, pipe.primary, XRGB8888, scope).find((it) => it.name === name);
    if (!kind) throw refusal(`This does not suit both the primary plane and ${renderer.name}.`);
    const buffer = scope.use(kind.allocate(this.#size));
    const grey = this.#item(new SolidBuffer([GREY / 255, GREY / 255, GREY / 255, 1]), scope);
    await scope.use(unwrap(renderer.createTarget(buffer))).render(this.#list([grey]), Region.of(grey.target));
    const item = this.#item(buffer, scope);
    await this.#expectGrey(item);
    // A client's buffer with an implicit modifier never goes on a plane, so ask the card about it as a swapchain does.
    if (buffer.modifier !== MODIFIER_IMPLICIT) await this.#expectOnPlane([item]);
    else scope.use(Swapchain.shared(this.hardware, pipe.primary, this.#size, kind));
    return `modifier 0x${buffer.modifier.toString(16)}`;
  }

  /** Draws in the kind of buffer that a screen would take with this renderer, and reads a client's buffer. */
  async drawAndImport(scope: Scope): Promise<string> {
    const { pipe, renderer } = this.hardware;
    const { kind } = scope.use(Swapchain.negotiate(this.hardware, pipe.primary, this.#size, XRGB8888));
    await (DMABUF_KINDS.some((name) => name === kind) ? this.drawIn(kind, scope) : this.drawInMapped(scope));
    await this.importBuffer(scope);
    return `${renderer.name} draws in ${kind}`;
  }

  async drawInMapped(scope: Scope): Promise<string> {
    const swapchain = scope.use(
      Swapchain.mapped(this.hardware, this.hardware.pipe.primary, this.#size, XRGB8888),
    );
    const { lease, ready } = swapchain.show(this.#list([this.#background(scope)]));
    scope.use(lease);
    await ready;
    return '';
  }

  async importBuffer(scope: Scope): Promise<string> {
    const buffer = this.#greyBuffer(this.#size, 'XRGB8888', scope);
    unwrap(this.hardware.renderer.importDmabuf(buffer));
    await this.#expectGrey(this.#item(buffer, scope));
    return 'linear XRGB8888';
  }

  /** A buffer of `share` of the screen's width and height fills it. */
  async scanOut(share: number, scope: Scope): Promise<string> {
    const size = share === 1 ? this.#size : this.#part(share);
    await this.#expectOnPlane([this.#item(this.#greyBuffer(size, 'XRGB8888', scope), scope)]);
    return `${size.width}x${size.height}`;
  }

  async scanOutRotated(scope: Scope): Promise<string> {
    const item = this.#item(this.#greyBuffer(transformSize(this.#size, 1), 'XRGB8888', scope), scope);
    await this.#expectOnPlane([{ ...item, transform: 1 }]);
    return '90 degrees';
  }

  async overlay(format: string, scope: Scope): Promise<string> {
    if (this.hardware.pipe.overlays.length === 0) throw refusal('The output has no overlay plane.');
    const size = this.#part(1 / 2);
    const target = rectOf(size, { x: size.width / 2, y: size.height / 2 });
    const item = this.#item(this.#greyBuffer(size, format, scope), scope, target);
    await this.#expectOnPlane([this.#background(scope), item]);
    return format;
  }

  /** Moves a bar across the screen. Its width flutters, so that no two frames in a row are the same. */
  async pace(scope: Scope): Promise<string> {
    const [background, bar] = [this.#background(scope), this.#item(new SolidBuffer([1, 1, 1, 1]), scope)];
    const frames: Presentation[] = [];
    const progress = (): number => ((frames.at(-1)?.time ?? 0) - (frames[0]?.time ?? 0)) / PACING_TIME;
    while (progress() < 1) {
      const x = Math.round(progress() * (this.#size.width - 16));
      const target = { x, y: 0, width: 16 - (frames.length % 2), height: this.#size.height };
      frames.push(await this.#present([background, { ...bar, target, opaque: Region.of(target) }]));
      if (!frames.at(-1)!.hardware)
        throw refusal('The card reports no vertical blank, so a timer keeps the pace.');
    }
    const [first, last] = [frames[0]!, frames.at(-1)!];
    const [shown, blanks] = [frames.length - 1, last.sequence - first.sequence];
    const lead = 1e6 / this.screen.state.mode.refresh - this.screen.slack!;
    const detail = `${shown} frames in ${blanks} vertical blanks, each repainted ${lead.toFixed(1)} ms before its blank`;
    if (shown < MIN_PACE * blanks) throw refusal(`Too slow: ${detail}.`);
    return detail;
  }

  /** A share of the screen's size, rounded to multiples of 16, which suit every plane and subsampling. */
  #part(share: number): Size {
    const side = (whole: number): number => 16 * Math.ceil((share * whole) / 16);
    return { width: side(this.#size.width), height: side(this.#size.height) };
  }

  #list(items: readonly DrawItem[]): DrawList {
    return { size: this.#size, items };
  }

  #item(buffer: ImageBuffer, scope: Scope, target: Rect = rectOf(this.#size)): DrawItem {
    const picture = scope.use(new Picture(buffer));
    return { picture, source: rectOf(buffer.size), transform: 0, target, opaque: Region.of(target) };
  }

  #background(scope: Scope): DrawItem {
    return this.#item(new SolidBuffer(BLUE), scope);
  }

  /** A dma-buf as a client might make it, in the card's own memory. Its planes lie one after the other. */
  #greyBuffer(size: Size, name: string, scope: Scope): DmabufBuffer {
    const format = PIXEL_FORMATS.find((it) => it.name === name)!;
    const height = size.height * format.planes.length;
    using memory = exportedDumbBuffer(this.hardware.device, { width: size.width, height }, XRGB8888);
    const { fd, stride } = memory.planes[0]!;
    using mapping = new Mapping(fd, stride * height);
    accessCoherently([fd], 'write', () => mapping.bytes.fill(GREY));
    const planes = format.planes.map((_, index) => ({
      fd: fd.dup(),
      offset: index * stride * size.height,
      stride,
    }));
    return scope.use(new DmabufBuffer(size, format, MODIFIER_LINEAR, planes));
  }

  async #expectGrey(item: DrawItem): Promise<void> {
    using canvas = this.hardware.renderers.createCanvas();
    const seen = await canvas.paint(
      () => this.#list([item]),
      ({ bytes, stride, size }) => bytes[stride * (size.height - 1) + 4 * (size.width - 1)]!,
    );
    if (Math.abs(seen - GREY) > 1) throw refusal(`A pixel of grey ${GREY} was read back as ${seen}.`);
  }

  /** Shows the items, of which the last must go on a plane. */
  async #expectOnPlane(items: readonly DrawItem[]): Promise<void> {
    const { scannedOut } = await this.#present(items);
    if (!scannedOut?.has(items.at(-1)!.picture))
      throw refusal('No plane takes the buffer, so it is composed.');
  }

  async #present(items: readonly DrawItem[]): Promise<Presentation> {
    const { screen } = this;
    using scope = new Scope();
    return await new Promise((resolve, reject) => {
      const fail = (): void => reject(refusal('The frame did not reach the screen.'));
      scope.use(this.hardware.clock.after(FRAME_TIMEOUT, fail));
      scope.use(
        screen.frame.on(() =>
          screen.present(this.#list(items), (shown) => (shown ? resolve(shown) : fail())),
        ),
      );
      // As for a client, the repaint does not wait if there is too little slack to catch it.
      screen.requestFrame((screen.slack ?? 0) < MIN_SLACK);
    });
  }
}

function refusal(message: string): WaygateError {
  return new WaygateError('backend.self-test', message);
}
