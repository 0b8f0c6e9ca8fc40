/** Decides whether clients are offered linux-dmabuf, and joins it to the renderer. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import type { RendererSource } from '../render/source.js';
import type { DmabufBuffer } from '../scene/buffer.js';
import { isDmabuf } from '../sys/dmabuf.js';
import { err, messageOf, ok, type Result, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { Scope, Slot } from '../sys/scope.js';
import type { Server } from '../wire/server.js';

/** Without one of these no client can make a dma-buf, and the renderer need not load to say which it takes. */
const ALLOCATORS = ['/dev/dri', '/dev/udmabuf', '/dev/dma_heap'];

export async function offerDmabuf(
  server: Server,
  renderers: RendererSource,
  log: Logger,
): Promise<Disposable> {
  const scope = new Scope();
  if (!ALLOCATORS.some((path) => existsSync(path))) return scope;
  // A display that nobody looks at works without any renderer.
  const load = (): ReturnType<RendererSource['get']> | Promise<undefined> =>
    renderers
      .get()
      .catch((error) => void log.debug(`No dma-buf can be imported: ${messageOf(error)}`)) as never;
  let renderer = await load();
  if (!renderer?.importFormats.size) return scope;

  const loss = scope.use(new Slot());
  const follow = (): void =>
    loss.set(
      renderer?.lost.on(() => {
        renderer = undefined;
        void load().then((next) => {
          renderer = next;
          if (!scope.disposed) follow();
        });
      }),
    );
  follow();

  function importBuffer(buffer: DmabufBuffer): Result<void> {
    if (buffer.planes.some(({ fd }) => !isDmabuf(fd)))
      return err(new WaygateError('daemon.not-a-dmabuf', 'The file descriptor is not a dma-buf.'));
    // While a lost device is being rebuilt, the import waits for the buffer's first frame.
    return renderer?.importDmabuf(buffer) ?? ok(undefined);
  }

  const { addLinuxDmabuf } = await import('../compositor/protocols/linux-dmabuf.js');
  const device = renderer.drmDevice ?? anyDrmNode();
  scope.use(addLinuxDmabuf(server, { formats: renderer.importFormats, device, import: importBuffer }));
  return scope;
}

/** For a renderer on the CPU, which reads the linear buffers of any device. Render nodes come first. */
function anyDrmNode(): bigint | undefined {
  const names = existsSync('/dev/dri') ? readdirSync('/dev/dri').sort() : [];
  const name =
    names.find((name) => name.startsWith('renderD')) ?? names.find((name) => name.startsWith('card'));
  return name ? statSync(`/dev/dri/${name}`, { bigint: true }).rdev : undefined;
}
