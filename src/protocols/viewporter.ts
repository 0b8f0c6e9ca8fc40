/** wp_viewporter: cropping and scaling of a surface's buffer. */
import { isEmpty } from '../graphics/geometry.js';
import { WpViewport, WpViewporter, type WpViewportRequests } from '../wire/generated/viewporter.js';
import { uncropped } from '../compositor/appearance.js';
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';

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
    scope.defer(() => surface.set({ crop: undefined, stretch: undefined }));
  }

  setSource(x: number, y: number, width: number, height: number): void {
    const crop = [x, y, width, height].every((value) => value === UNSET)
      ? undefined
      : { x, y, width, height };
    this.#require(
      !crop || (x >= 0 && y >= 0 && !isEmpty(crop)),
      `${width}x${height} at ${x},${y} is no source`,
    );
    this.surface.set({ crop });
  }

  setDestination(width: number, height: number): void {
    const stretch = width === UNSET && height === UNSET ? undefined : { width, height };
    this.#require(!stretch || !isEmpty(stretch), `${width}x${height} is no destination`);
    this.surface.set({ stretch });
  }

  #require(valid: boolean, problem: string): void {
    if (!this.surface.resource.alive)
      throw this.resource.error(WpViewport.Error.noSurface, 'the surface is gone');
    if (!valid) throw this.resource.error(WpViewport.Error.badValue, problem);
  }

  #check(): void {
    const { bufferSize, pending } = this.surface;
    const { crop, stretch } = pending.state;
    if (!crop) return;
    if (!stretch && !(Number.isInteger(crop.width) && Number.isInteger(crop.height)))
      throw this.resource.error(WpViewport.Error.badSize, 'a fractional source needs a destination');
    const whole = bufferSize && uncropped(bufferSize, pending.state);
    if (whole && (crop.x + crop.width > whole.width + SLACK || crop.y + crop.height > whole.height + SLACK))
      throw this.resource.error(
        WpViewport.Error.outOfBuffer,
        `the source reaches past the buffer's ${whole.width}x${whole.height}`,
      );
  }
}

export function offerViewporter({ server }: Compositor): void {
  const viewports = new WeakMap<Surface, WpViewport>();
  server.addGlobal(WpViewporter, 1, 'everyone', (viewporter) =>
    viewporter.implement({
      getViewport(resource, surfaceResource) {
        const surface = Surface.of(surfaceResource);
        if (viewports.get(surface)?.alive)
          throw viewporter.error(WpViewporter.Error.viewportExists, 'the surface has a viewport already');
        viewports.set(surface, resource);
        new Viewport(resource, surface);
      },
    }),
  );
}
