/** An OpenGL ES context with no surface: what it can do, the objects in it, its fences, and its loss. */
import { setTimeout } from 'node:timers/promises';
import type { NativePointer } from '../../sys/bind.js';
import { WaygateError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { READABLE, whenReady } from '../../sys/poller.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { EglDisplay, eglFailure, namesIn } from './display.js';
import { attributes, Egl, extensionCalls, libegl } from './libegl.js';
import { Gl, type GlCalls, libgles } from './libgles.js';

const REQUIRED_EXTENSIONS = ['EGL_KHR_surfaceless_context', 'EGL_KHR_fence_sync'];

export const OPTIONAL_EXTENSIONS = [
  'EGL_ANDROID_native_fence_sync',
  'EGL_EXT_create_context_robustness',
  'EGL_EXT_image_dma_buf_import',
  'EGL_EXT_image_dma_buf_import_modifiers',
  'GL_EXT_robustness',
  'GL_EXT_texture_type_2_10_10_10_REV',
  'GL_EXT_unpack_subimage',
  'GL_OES_EGL_image',
  'GL_OES_EGL_image_external',
] as const;
type OptionalExtension = (typeof OPTIONAL_EXTENSIONS)[number];

/** How many milliseconds pass between two looks at a fence that has no fd. */
const POLL_INTERVAL = 1;

let current: GlContext | undefined;

export class GlContext implements Disposable {
  readonly display: EglDisplay;
  /** What the driver calls the GPU. */
  readonly name: string;
  readonly software: boolean;
  /** The longest side that a texture can have. */
  readonly maxSide: number;
  /** The GPU was reset or removed. All that is left to do is to dispose the context. */
  readonly lost = new Signal<[error: Error]>();
  readonly #scope: Scope;
  readonly #handle: NativePointer;
  readonly #extensions: Set<string>;
  #ended: WaygateError | undefined;

  /** Opens it on a DRM node, if one is given. Tests can have it do `without` some extensions. */
  constructor(node?: string, without: readonly OptionalExtension[] = []) {
    const gl = libgles();
    using scope = new Scope();
    this.display = scope.use(new EglDisplay(node));
    const allowed = (name: string): boolean => !without.some((other) => other === name);
    this.#extensions = new Set(this.display.extensions.filter(allowed));
    const lacking = REQUIRED_EXTENSIONS.find((name) => !this.#extensions.has(name));
    if (lacking) throw new WaygateError('render.gles', `The EGL driver lacks ${lacking}.`);
    this.#handle = this.#create(scope);

    this.enter();
    for (const name of namesIn(gl.getString(Gl.EXTENSIONS)).filter(allowed)) this.#extensions.add(name);
    this.name = gl.getString(Gl.RENDERER) ?? 'an unknown GPU';
    this.software = /llvmpipe|softpipe|swrast|software/i.test(this.name);
    const side = new Int32Array(1);
    gl.getIntegerv(Gl.MAX_TEXTURE_SIZE, side);
    this.maxSide = side[0]!;
    this.#scope = scope.move();
  }

  #create(scope: Scope): NativePointer {
    const [egl, display] = [libegl(), this.display.handle];
    const [config, count] = [new BigUint64Array(1), new Int32Array(1)];
    const suitable = attributes([Egl.SURFACE_TYPE, 0], [Egl.RENDERABLE_TYPE, Egl.OPENGL_ES2_BIT]);
    egl.chooseConfig(display, suitable, config, 1, count);
    const version = [Egl.CONTEXT_CLIENT_VERSION, 2] as const;
    const robust = attributes(version, [Egl.RESET_NOTIFICATION_STRATEGY, Egl.LOSE_CONTEXT_ON_RESET]);
    const handle =
      (this.has('EGL_EXT_create_context_robustness') &&
        egl.createContext(display, config[0]!, null, robust)) ||
      egl.createContext(display, config[0]!, null, attributes(version));
    if (!handle) throw eglFailure('make an OpenGL ES 2.0 context');
    scope.defer(() => {
      if (current === this) egl.makeCurrent(display, null, null, null);
      current = undefined;
      egl.destroyContext(display, handle);
    });
    return handle;
  }

  has(extension: OptionalExtension): boolean {
    return this.#extensions.has(extension);
  }

  /** Makes the context current, until the next `await` or call into another context. */
  enter(): GlCalls {
    if (this.#ended) throw this.#ended;
    if (!this.#makeCurrent()) this.#lose();
    return libgles();
  }

  #makeCurrent(): boolean {
    if (current === this) return true;
    const made = libegl().makeCurrent(this.display.handle, null, null, this.#handle) !== 0;
    current = made ? this : undefined;
    return made;
  }

  /** Makes an object that lasts as long as `scope`, or as the context if that ends first. */
  create(kind: 'Textures' | 'Framebuffers' | 'Renderbuffers' | 'Buffers', scope: Scope): number {
    const name = new Uint32Array(1);
    this.enter()[`gen${kind}`](1, name);
    this.defer(scope, () => libgles()[`delete${kind}`](1, name));
    return name[0]!;
  }

  /** Has `scope` free something of this context's. The end of the context frees whatever is left. */
  defer(scope: Scope, free: () => void): void {
    scope.defer(() => !this.#ended && this.#makeCurrent() && free());
  }

  /** Throws if a call since the last check has failed, or if the GPU has been reset. */
  check(action: string): void {
    const error = this.enter().getError();
    if (error === Gl.CONTEXT_LOST || (this.has('GL_EXT_robustness') && extensionCalls().getResetStatus()))
      this.#lose();
    if (error)
      throw new WaygateError('render.gles', `OpenGL ES could not ${action} (error 0x${error.toString(16)}).`);
  }

  /** Sends the commands so far to the GPU, and resolves when it has carried them out. The loop goes on meanwhile. */
  async finish(): Promise<void> {
    const { createSync, destroySync, dupNativeFence, clientWaitSync } = extensionCalls();
    const [gl, display] = [this.enter(), this.display.handle];
    const native =
      this.has('EGL_ANDROID_native_fence_sync') && createSync(display, Egl.SYNC_NATIVE_FENCE, null);
    const sync = native || createSync(display, Egl.SYNC_FENCE, null);
    if (!sync) {
      const code = libegl().getError();
      if (code === Egl.CONTEXT_LOST) this.#lose();
      throw eglFailure('make a fence', code);
    }
    using scope = new Scope();
    this.defer(scope, () => destroySync(display, sync));
    gl.flush();
    const fd = native ? dupNativeFence(display, sync) : -1;
    if (fd >= 0) await whenReady(scope.use(new UniqueFd(fd)).get(), READABLE);
    else
      while (!this.#ended && clientWaitSync(display, sync, 0, 0) === Egl.TIMEOUT_EXPIRED)
        await setTimeout(POLL_INTERVAL);
    this.check('draw a frame');
  }

  #lose(): never {
    const error = new WaygateError(
      'gpu.device-lost',
      'The GPU was reset or removed: its OpenGL ES context is lost.',
    );
    this.#ended = error;
    this.lost.emit(error);
    throw error;
  }

  [Symbol.dispose](): void {
    // A frame that is under way is then drawn again, by the renderer that takes over.
    this.#ended ??= new WaygateError('gpu.device-lost', 'The OpenGL ES context has been closed.');
    dispose(this.#scope);
  }
}
