/** An EGL display: on a DRM node through GBM, or else on whatever Mesa can render with when there is no window system. */
import type { NativePointer } from '../../sys/bind.js';
import { missing, WaygateError } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Gbm } from '../device/gbm.js';
import { Egl, extensionCalls, libegl } from './libegl.js';

/** EGL gives the same display to all who ask for it, and does not count them. */
const users = new Map<NativePointer, number>();

export class EglDisplay implements Disposable {
  readonly handle: NativePointer;
  /** Those of the library and of this display. */
  readonly extensions: readonly string[];
  readonly #scope: Scope;

  constructor(readonly node: string | undefined) {
    const egl = libegl();
    const ofLibrary = namesIn(egl.queryString(null, Egl.EXTENSIONS));
    const platform = node ? 'EGL_KHR_platform_gbm' : 'EGL_MESA_platform_surfaceless';
    if (!ofLibrary.includes('EGL_EXT_platform_base') || !ofLibrary.includes(platform))
      throw missing(`An EGL driver with ${platform}`, 'libegl-mesa0');

    using scope = new Scope();
    const { getPlatformDisplay } = extensionCalls();
    const handle = node
      ? getPlatformDisplay(Egl.PLATFORM_GBM, scope.use(new Gbm(node)).device, null)
      : getPlatformDisplay(Egl.PLATFORM_SURFACELESS, null, null);
    if (!handle || !egl.initialize(handle, null, null))
      throw node ? eglFailure(`start on ${node}`) : missing('An OpenGL ES driver', 'libgl1-mesa-dri');
    users.set(handle, (users.get(handle) ?? 0) + 1);
    scope.defer(() => {
      const left = users.get(handle)! - 1;
      if (left > 0) return void users.set(handle, left);
      users.delete(handle);
      egl.terminate(handle);
    });
    this.handle = handle;
    this.extensions = [...ofLibrary, ...namesIn(egl.queryString(handle, Egl.EXTENSIONS))];
    this.#scope = scope.move();
  }

  /** The render node of the GPU that Mesa has taken, if it says. For a card that only displays, that is another device. */
  get renderNode(): string | undefined {
    const { queryDisplay, queryDevice } = extensionCalls();
    const device = new BigUint64Array(1);
    if (!this.extensions.includes('EGL_EXT_device_query') || !queryDisplay(this.handle, Egl.DEVICE, device))
      return undefined;
    const says = namesIn(queryDevice(device[0]!, Egl.EXTENSIONS)).includes('EGL_EXT_device_drm_render_node');
    return (says && queryDevice(device[0]!, Egl.DRM_RENDER_NODE_FILE)) || undefined;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

export function namesIn(list: string | null): string[] {
  return list?.match(/\S+/g) ?? [];
}

/** The error for an EGL call that has just failed. */
export function eglFailure(action: string, code = libegl().getError()): WaygateError {
  return new WaygateError('render.gles', `EGL could not ${action} (error 0x${code.toString(16)}).`);
}
