// Whether the server's CPU time grows faster than its work. Each line sets a size beside the one before it.
import { composingWaygate, FULL_HD } from '../servers.js';
import { compare, medians } from '../table.js';
import { layers, serverCost } from './frames.js';

const FRAMES = 5;

/**
 * The cost of each of a crowd that comes, draws some frames and goes.
 * @param {'clients' | 'windows' | 'subsurfaces'} crowd
 */
async function crowds(crowd) {
  /** @param {number} count */
  const of = async (count) => serverCost(await composingWaygate('pixman'), [crowd, FRAMES, count], count);
  const [few, some, many] = await medians(24, [await of(10), await of(100), await of(1000)]);
  return [
    compare(`CPU for each of 100 ${crowd}`, some, 'each of 10', few, 1),
    compare(`CPU for each of 1,000 ${crowd}`, many, 'each of 100', some, 1),
  ];
}

/** @param {'pixman' | 'vulkan'} renderer */
async function sizes(renderer) {
  /** @param {typeof FULL_HD} size */
  const at = async (size) =>
    serverCost(
      await composingWaygate(renderer, size),
      layers(8, 2, size),
      (8 * size.width * size.height) / 1e6,
    );
  const [small, large] = await medians(16, [await at(FULL_HD), await at({ width: 3840, height: 2160 })]);
  return compare(`CPU a megapixel at 4K, two layers, ${renderer}`, large, 'at 1080p', small, 1);
}

/** @type {import('../table.js').Rows} */
export const rows = {
  clients: () => crowds('clients'),
  windows: () => crowds('windows'),
  subsurfaces: () => crowds('subsurfaces'),
  pixels: async () => [await sizes('pixman'), await sizes('vulkan')],
};
