/** ext_image_capture_source_v1: names an output or a toplevel as something to capture. */
import type { Access } from '../../wire/access.js';
import {
  ExtForeignToplevelImageCaptureSourceManagerV1,
  type ExtImageCaptureSourceV1,
  ExtOutputImageCaptureSourceManagerV1,
} from '../../wire/generated/ext-image-capture-source-v1.js';
import { type CaptureSource, WindowSource } from '../../compositor/capture/source.js';
import type { Compositor } from '../../compositor/compositor.js';
import { ListedWindow } from '../../compositor/windows/window-list.js';
import { outputOf } from '../wl-output.js';

const sources = new WeakMap<ExtImageCaptureSourceV1, CaptureSource>();

/** Unset if what it named has gone. */
export function sourceOf(resource: ExtImageCaptureSourceV1): CaptureSource | undefined {
  return sources.get(resource);
}

function name(resource: ExtImageCaptureSourceV1, source: CaptureSource | undefined): void {
  if (!source) return;
  sources.set(resource, source);
  resource.scope.use(source.ended.on(() => sources.delete(resource)));
}

export function offerCaptureSources({ server, scene, captures }: Compositor): void {
  server.addGlobal(ExtOutputImageCaptureSourceManagerV1, 1, 'screen-capture', (manager) =>
    manager.implement({
      createSource: (resource, output) => name(resource, captures.sourceOf(outputOf(output))),
    }),
  );

  const hasBoth = ({ grants }: Access): boolean => grants.has('screen-capture') && grants.has('window-list');
  server.addGlobal(ExtForeignToplevelImageCaptureSourceManagerV1, 1, hasBoth, (manager) =>
    manager.implement({
      createSource(resource, handle) {
        const entry = handle.owner(ListedWindow);
        name(resource, entry && new WindowSource(entry, scene));
      },
    }),
  );
}
