/** wp_color_representation_manager_v1: how a surface's YCbCr samples stand for colours. */
import type { ColorEncoding } from '../graphics/encoding.js';
import type { Point } from '../graphics/geometry.js';
import {
  WpColorRepresentationManagerV1,
  WpColorRepresentationSurfaceV1,
  type WpColorRepresentationSurfaceV1Requests,
} from '../wire/generated/color-representation-v1.js';
import { WlDisplay } from '../wire/generated/wayland.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Surface } from '../compositor/surface.js';
import { requireSurface, SurfaceExtensions } from './surface-extensions.js';

const { AlphaMode, Coefficients, Range, Error: Code } = WpColorRepresentationSurfaceV1;

interface Combination {
  readonly coefficients: number;
  readonly range: number;
  /** Unset for RGB. */
  readonly encoding?: Partial<ColorEncoding>;
}

const COMBINATIONS: readonly Combination[] = [
  { coefficients: Coefficients.identity, range: Range.full },
  ...(['bt601', 'bt709', 'bt2020'] as const).flatMap((coefficients) =>
    (['limited', 'full'] as const).map((range) => ({
      coefficients: Coefficients[coefficients],
      range: Range[range],
      encoding: { coefficients, range },
    })),
  ),
];

/** From `type_0`, whose value is 1. */
const CHROMA_LOCATIONS = [0.5, 0, 1].flatMap((y) => [0, 0.5].map((x) => ({ x, y })));

class Representation implements WpColorRepresentationSurfaceV1Requests {
  #combination: Combination | undefined;
  #chromaLocation: Point | undefined;

  constructor(
    private readonly resource: WpColorRepresentationSurfaceV1,
    private readonly surface: Surface,
  ) {
    const { scope } = resource.implement(this);
    scope.use(surface.committing.on(() => this.#check()));
    scope.defer(() => surface.set({ encoding: undefined }));
  }

  setAlphaMode(mode: number): void {
    requireSurface(this.surface, this.resource, Code.inert);
    if (mode !== AlphaMode.premultipliedElectrical)
      throw this.resource.error(Code.alphaMode, `the alpha mode ${mode} is not offered`);
  }

  setCoefficientsAndRange(coefficients: number, range: number): void {
    requireSurface(this.surface, this.resource, Code.inert);
    const combination = COMBINATIONS.find((one) => one.coefficients === coefficients && one.range === range);
    if (!combination)
      throw this.resource.error(
        Code.coefficients,
        `coefficients ${coefficients} with range ${range} are not offered`,
      );
    this.#update(combination, this.#chromaLocation);
  }

  setChromaLocation(type: number): void {
    requireSurface(this.surface, this.resource, Code.inert);
    const location = CHROMA_LOCATIONS[type - 1];
    if (!location)
      throw this.resource.client.display.error(
        WlDisplay.Error.invalidMethod,
        `there is no chroma location ${type}`,
      );
    this.#update(this.#combination, location);
  }

  /** Players repeat themselves with every frame, and a new encoding means that the whole surface is drawn again. */
  #update(combination: Combination | undefined, chromaLocation: Point | undefined): void {
    if (combination === this.#combination && chromaLocation === this.#chromaLocation) return;
    this.#combination = combination;
    this.#chromaLocation = chromaLocation;
    this.surface.set({ encoding: { ...combination?.encoding, chromaLocation } });
  }

  #check(): void {
    const { bufferSize, bufferFormat: format } = this.surface;
    if (!bufferSize) return;
    const ycbcr = format?.model === 'ycbcr';
    const refuse = (what: string): Error =>
      this.resource.error(Code.pixelFormat, `${what} cannot apply to ${format?.name ?? 'a single pixel'}`);
    if (this.#combination && !!this.#combination.encoding !== ycbcr) throw refuse('these coefficients');
    if (this.#chromaLocation && !ycbcr) throw refuse('a chroma location');
  }
}

export function offerColorRepresentation({ server }: Compositor): void {
  const extensions = new SurfaceExtensions(WpColorRepresentationManagerV1.Error.surfaceExists);
  server.addGlobal(WpColorRepresentationManagerV1, 1, 'everyone', (manager) => {
    manager.implement({
      getSurface: (resource, surface) =>
        new Representation(resource, extensions.add(manager, resource, surface)),
    });
    manager.sendSupportedAlphaMode(AlphaMode.premultipliedElectrical);
    for (const { coefficients, range } of COMBINATIONS)
      manager.sendSupportedCoefficientsAndRanges(coefficients, range);
    manager.sendDone();
  });
}
