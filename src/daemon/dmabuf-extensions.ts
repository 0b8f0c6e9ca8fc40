/** What clients can do with dma-bufs besides showing them: capture into them, and synchronize them explicitly. */
import type { Compositor } from '../compositor/compositor.js';
import { MODIFIER_LINEAR, RGBA8_FORMATS } from '../graphics/format.js';
import { addLinuxDrmSyncobj } from '../protocols/linux-drm-syncobj.js';
import type { Renderer } from '../render/renderer.js';
import { SyncobjDevice } from '../sys/syncobj.js';

const withTimelines = new WeakSet<Compositor>();

/** Call it whenever linux-dmabuf is offered with another renderer or main device. */
export function extendDmabuf(compositor: Compositor, renderer: Renderer, device: bigint | undefined): void {
  // A capture's buffer has to be imported first. The CPU fills a linear one that the renderer cannot draw in.
  const formats = RGBA8_FORMATS.map((format) => {
    const drawable = [MODIFIER_LINEAR, ...(renderer.targetFormats.get(format) ?? [])];
    const importable = renderer.importFormats.get(format) ?? [];
    return [format, importable.filter((modifier) => drawable.includes(modifier))] as const;
  });
  compositor.captures.dmabufTargets = { device, formats: new Map(formats) };

  const timelines = withTimelines.has(compositor) ? undefined : SyncobjDevice.open();
  if (!timelines) return;
  withTimelines.add(compositor);
  addLinuxDrmSyncobj(compositor.server, compositor.scope.use(timelines));
}
