/** Decides whether clients are offered linux-dmabuf, and joins it to whichever renderer is current. */
import { existsSync } from 'node:fs';
import type { Compositor } from '../compositor/compositor.js';
import type { DmabufBuffer } from '../graphics/buffer.js';
import { MODIFIER_IMPLICIT, XRGB8888 } from '../graphics/format.js';
import type { LinuxDmabuf } from '../protocols/linux-dmabuf.js';
import type { Renderer } from '../render/renderer.js';
import type { RendererSource } from '../render/source.js';
import { isDmabuf } from '../sys/dmabuf.js';
import { err, messageOf, ok, type Result, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { Scope } from '../sys/scope.js';

/** Without one of these no client can make a dma-buf, and the renderer need not load to say which it takes. */
const ALLOCATORS = ['/dev/dri', '/dev/udmabuf', '/dev/dma_heap'];

export async function offerDmabuf(compositor: Compositor, renderers: RendererSource): Promise<Disposable> {
  const { server, log } = compositor;
  const scope = new Scope();
  let protocol: LinuxDmabuf | undefined;

  function importBuffer(buffer: DmabufBuffer): Result<void> {
    if (!buffer.planes.every(({ fd }) => isDmabuf(fd)))
      return err(new WaygateError('daemon.not-a-dmabuf', 'The file descriptor is not a dma-buf.'));
    // After a lost device, the import waits for the buffer's first frame.
    return renderers.current?.importDmabuf(buffer) ?? ok(undefined);
  }

  async function offer(): Promise<void> {
    if (!ALLOCATORS.some((path) => existsSync(path))) return;
    const { LinuxDmabuf } = await import('../protocols/linux-dmabuf.js');
    const { extendDmabuf } = await import('./dmabuf-extensions.js');
    const renderer = await renderers.get();
    const device = await mainDevice(renderer, log);
    if (scope.disposed || renderer.importFormats.size === 0) return;
    extendDmabuf(compositor, renderer, device);
    const importer = { formats: renderer.importFormats, device, import: importBuffer };
    if (protocol) protocol.update(importer);
    else protocol = scope.use(new LinuxDmabuf(server, importer, compositor));
  }

  // A display that nobody looks at works without any renderer.
  const tryToOffer = (): Promise<void> =>
    offer().catch((error) => log.info(`No dma-buf can be imported: ${messageOf(error)}`));
  await tryToOffer();
  scope.use(renderers.changed.on(() => void tryToOffer()));
  return scope;
}

/** The node on which clients should allocate. A renderer on the CPU reads the linear buffers of any. */
async function mainDevice({ drmDevice, importFormats }: Renderer, log: Logger): Promise<bigint | undefined> {
  const { lacksModifiers, listNodes } = await import('../render/device/nodes.js');
  const node = listNodes().find(({ number }) => drmDevice === undefined || number === drmDevice);
  const implicit = importFormats.get(XRGB8888)?.includes(MODIFIER_IMPLICIT);
  if (!node || (implicit && drmDevice !== undefined) || !lacksModifiers(node))
    return drmDevice ?? node?.number;
  // Given this device, Mesa would find no layout to allocate, and show nothing. Given none, it draws in shared memory.
  log.warn(
    `${node.path} has no format modifiers, so OpenGL clients will render on the CPU. Use --renderer gles.`,
  );
  return undefined;
}
