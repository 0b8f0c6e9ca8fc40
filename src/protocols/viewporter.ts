/** wp_viewporter: cropping and scaling of a surface's buffer. */
import { isEmpty } from '../graphics/geometry.js';
import { WpViewport, WpViewporter, type WpViewportRequests } from '../wire/generated/viewporter.js';
import { wholeBuffer } from '../compositor/appearance.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Surface } from '../compositor/surface.js';
import { requireSurface, SurfaceExtensions } from './surface-extensions.js';

const UNSET = -1;
/** One step of wl_fixed, by which a client's rounding may overshoot. */
const SLACK = 1 / 256;

class Viewport implements WpViewportRequests {
  constructor(
    private readonly resource: WpViewport,
    private readonly surface: Surface,
  ) {
    const { scope } = resource.implement(this);
    scope.use(surface.committing.on(() => this.#check()));
    scope.defer(() => surface.set({ viewportSource: undefined, viewportDestination: undefined }));
  }

  setSource(x: number, y: number, width: number, height: number): void {
    const source = [x, y, width, height].every((value) => value === UNSET)
      ? undefined
      : { x, y, width, height };
    this.#require(
      !source || (x >= 0 && y >= 0 && !isEmpty(source)),
      `${width}x${height} at ${x},${y} is no source`,
    );
    this.surface.set({ viewportSource: source });
  }

  setDestination(width: number, height: number): void {
    const destination = width === UNSET && height === UNSET ? undefined : { width, height };
    this.#require(!destination || !isEmpty(destination), `${width}x${height} is no destination`);
    this.surface.set({ viewportDestination: destination });
  }

  #require(valid: boolean, problem: string): void {
    requireSurface(this.surface, this.resource, WpViewport.Error.noSurface);
    if (!valid) throw this.resource.error(WpViewport.Error.badValue, problem);
  }

  #check(): void {
    const { bufferSize, pending } = this.surface;
    const { viewportSource: source, viewportDestination: destination } = pending.state;
    if (!source) return;
    if (!destination && !(Number.isInteger(source.width) && Number.isInteger(source.height)))
      throw this.resource.error(WpViewport.Error.badSize, 'a fractional source needs a destination');
    const whole = bufferSize && wholeBuffer(bufferSize, pending.state);
    if (
      whole &&
      (source.x + source.width > whole.width + SLACK || source.y + source.height > whole.height + SLACK)
    )
      throw this.resource.error(
        WpViewport.Error.outOfBuffer,
        `the source reaches past the buffer's ${whole.width}x${whole.height}`,
      );
  }
}

export function offerViewporter({ server }: Compositor): void {
  const viewports = new SurfaceExtensions(WpViewporter.Error.viewportExists);
  server.addGlobal(WpViewporter, 1, 'everyone', (viewporter) =>
    viewporter.implement({
      getViewport: (resource, surface) =>
        new Viewport(resource, viewports.add(viewporter, resource, surface)),
    }),
  );
}
