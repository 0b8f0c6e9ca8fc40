/** Decides whether clients are offered linux-dmabuf, and joins it to the renderer. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import type { Compositor } from '../compositor/compositor.js';
import type { RendererSource } from '../render/source.js';
import type { DmabufBuffer } from '../graphics/buffer.js';
import { isDmabuf } from '../sys/dmabuf.js';
import { err, messageOf, ok, type Result, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { Scope } from '../sys/scope.js';

/** Without one of these no client can make a dma-buf, and the renderer need not load to say which it takes. */
const ALLOCATORS = ['/dev/dri', '/dev/udmabuf', '/dev/dma_heap'];

export async function offerDmabuf(
  compositor: Compositor,
  renderers: RendererSource,
  log: Logger,
): Promise<Disposable> {
  if (!ALLOCATORS.some((path) => existsSync(path))) return new Scope();
  // A display that nobody looks at works without any renderer.
  const renderer = await renderers
    .get()
    .catch((error) => log.info(`No dma-buf can be imported: ${messageOf(error)}`));
  if (!renderer?.importFormats.size) return new Scope();

  function importBuffer(buffer: DmabufBuffer): Result<void> {
    if (!buffer.planes.every(({ fd }) => isDmabuf(fd)))
      return err(new WaygateError('daemon.not-a-dmabuf', 'The file descriptor is not a dma-buf.'));
    // After a lost device, the import waits for the buffer's first frame.
    return renderers.current?.importDmabuf(buffer) ?? ok(undefined);
  }

  const { addLinuxDmabuf } = await import('../protocols/linux-dmabuf.js');
  const device = renderer.drmDevice ?? anyDrmNode();
  (await import('./dmabuf-extensions.js')).extendDmabuf(compositor, renderer, device);
  return addLinuxDmabuf(compositor.server, { formats: renderer.importFormats, device, import: importBuffer });
}

/** For a renderer on the CPU, which reads the linear buffers of any device. Render nodes come first. */
function anyDrmNode(): bigint | undefined {
  const names = existsSync('/dev/dri') ? readdirSync('/dev/dri').sort() : [];
  const name =
    names.find((name) => name.startsWith('renderD')) ?? names.find((name) => name.startsWith('card'));
  return name ? statSync(`/dev/dri/${name}`, { bigint: true }).rdev : undefined;
}
