/** Judges from a surface's place on the screen whether its buffers could go straight onto a display plane. */
import type { FormatTable } from '../graphics/format.js';
import { compose, intersection } from '../graphics/geometry.js';
import type { Compositor } from './compositor.js';
import type { Surface } from './surface.js';

/** Memory that a card can scan out may be scarce, so a surface needs this share of its output to be worth it. */
const MIN_SHARE = 1 / 4;

/** The card, and the formats of each plane that might take the surface. Unset if none would. */
export function scanoutFor(
  { pacing, scene }: Compositor,
  surface: Surface,
): { device: bigint; planes: readonly FormatTable[] } | undefined {
  const [output, ...others] = pacing.outputsOf(surface);
  const [scanout, node, appearance] = [output?.screen.scanout, scene.nodeOf(surface), surface.appearance];
  if (!output || others.length > 0 || !scanout || !node || !appearance) return undefined;
  if (!scanout.turns(compose(appearance.transform, output.transform))) return undefined;

  const { rect } = output;
  const { width, height } = intersection(node.rect, rect);
  if (width * height < MIN_SHARE * rect.width * rect.height) return undefined;
  // A film with black bars reaches two edges only.
  const fullscreen = width === rect.width || height === rect.height;
  return {
    device: scanout.device,
    planes: fullscreen ? [scanout.primary, ...scanout.overlays] : scanout.overlays,
  };
}
