/** wl_region. */
import { Region } from '../graphics/region.js';
import type { Charge } from '../wire/charge.js';
import type { WlRegion, WlRegionRequests } from '../wire/generated/wayland.js';
import { LIMITS } from '../wire/limits.js';

export class RegionBuilder implements WlRegionRequests {
  region = Region.EMPTY;
  readonly #charge: Charge;

  constructor(private readonly resource: WlRegion) {
    this.#charge = resource.implement(this).scope.use(resource.client.charge('rectangles in regions'));
  }

  add(x: number, y: number, width: number, height: number): void {
    this.#become(this.region.union({ x, y, width, height }));
  }

  subtract(x: number, y: number, width: number, height: number): void {
    this.#become(this.region.subtract({ x, y, width, height }));
  }

  #become(region: Region): void {
    const { client } = this.resource;
    if (region.rects.length > LIMITS.rectanglesInRegion)
      throw client.limitError(`more than ${LIMITS.rectanglesInRegion} rectangles in one region`);
    this.#charge.set(region.rects.length);
    this.region = region;
  }
}

export function regionOf(resource: WlRegion | null): Region | undefined {
  return resource?.owner(RegionBuilder)?.region;
}
