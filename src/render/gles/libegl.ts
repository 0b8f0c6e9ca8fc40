/** The calls and constants of EGL that the renderer uses. */
import { bind, type NativePointer } from '../../sys/bind.js';
import { koffi, lazy } from '../../sys/library.js';

export const Egl = {
  NONE: 0x3038,
  EXTENSIONS: 0x3055,
  CONTEXT_LOST: 0x300e,
  PLATFORM_GBM: 0x31d7,
  PLATFORM_SURFACELESS: 0x31dd,
  DEVICE: 0x322c,
  DRM_RENDER_NODE_FILE: 0x3377,
  SURFACE_TYPE: 0x3033,
  RENDERABLE_TYPE: 0x3040,
  OPENGL_ES2_BIT: 0x4,
  CONTEXT_CLIENT_VERSION: 0x3098,
  RESET_NOTIFICATION_STRATEGY: 0x3138,
  LOSE_CONTEXT_ON_RESET: 0x31bf,
  SYNC_FENCE: 0x30f9,
  SYNC_NATIVE_FENCE: 0x3144,
  TIMEOUT_EXPIRED: 0x30f5,
  LINUX_DMA_BUF: 0x3270,
  WIDTH: 0x3057,
  HEIGHT: 0x3056,
  FOURCC: 0x3271,
  COLOR_SPACE_HINT: 0x327b,
  SAMPLE_RANGE_HINT: 0x327c,
  HORIZONTAL_SITING_HINT: 0x327d,
  VERTICAL_SITING_HINT: 0x327e,
} as const;

/** A list of names and values, as EGL takes it. */
export function attributes(...pairs: readonly (readonly [name: number, value: number])[]): Int32Array {
  return Int32Array.from([...pairs.flat(), Egl.NONE]);
}

type Handle = NativePointer;
type OfObject = (display: Handle, object: Handle) => number;

export const libegl = bind('libEGL.so.1', 'libegl1', (func) => ({
  getError: func<() => number>('int eglGetError()'),
  getProcAddress: func<(name: string) => NativePointer>('void *eglGetProcAddress(const char *)'),
  queryString: func<(display: Handle | null, name: number) => string | null>(
    'const char *eglQueryString(void *, int)',
  ),
  initialize: func<(display: Handle, major: null, minor: null) => number>(
    'uint32_t eglInitialize(void *, void *, void *)',
  ),
  terminate: func<(display: Handle) => number>('uint32_t eglTerminate(void *)'),
  chooseConfig: func<
    (display: Handle, wanted: Int32Array, config: BigUint64Array, room: 1, count: Int32Array) => number
  >('uint32_t eglChooseConfig(void *, void *, void *, int, void *)'),
  createContext: func<(display: Handle, config: Handle, share: null, wanted: Int32Array) => Handle | null>(
    'void *eglCreateContext(void *, uintptr_t, void *, void *)',
  ),
  destroyContext: func<OfObject>('uint32_t eglDestroyContext(void *, void *)'),
  makeCurrent: func<(display: Handle, draw: null, read: null, context: Handle | null) => number>(
    'uint32_t eglMakeCurrent(void *, void *, void *, void *)',
  ),
}));

function extension<F>(name: string, result: string, ...parameters: string[]): F {
  return koffi().decode(libegl().getProcAddress(name), koffi().proto(result, parameters)) as F;
}

const P = 'void *';

/** EGL gives an address for any name, so check for a function's extension before you call it. */
export const extensionCalls = lazy(() => ({
  getPlatformDisplay: extension<(platform: number, native: Handle | null, wanted: null) => Handle | null>(
    'eglGetPlatformDisplayEXT',
    P,
    'uint32_t',
    P,
    P,
  ),
  queryDisplay: extension<(display: Handle, name: number, value: BigUint64Array) => number>(
    'eglQueryDisplayAttribEXT',
    'uint32_t',
    P,
    'int',
    P,
  ),
  queryDevice: extension<(device: Handle, name: number) => string | null>(
    'eglQueryDeviceStringEXT',
    'const char *',
    'uintptr_t',
    'int',
  ),
  createSync: extension<(display: Handle, type: number, wanted: null) => Handle | null>(
    'eglCreateSyncKHR',
    P,
    P,
    'uint32_t',
    P,
  ),
  destroySync: extension<OfObject>('eglDestroySyncKHR', 'uint32_t', P, P),
  clientWaitSync: extension<(display: Handle, sync: Handle, flags: 0, timeout: 0) => number>(
    'eglClientWaitSyncKHR',
    'int',
    P,
    P,
    'int',
    'uint64_t',
  ),
  dupNativeFence: extension<OfObject>('eglDupNativeFenceFDANDROID', 'int', P, P),
  createImage: extension<
    (display: Handle, context: null, type: number, buffer: null, layout: Int32Array) => Handle | null
  >('eglCreateImageKHR', P, P, P, 'uint32_t', P, P),
  destroyImage: extension<OfObject>('eglDestroyImageKHR', 'uint32_t', P, P),
  queryFormats: extension<
    (display: Handle, room: number, fourccs: Uint32Array | null, count: Int32Array) => number
  >('eglQueryDmaBufFormatsEXT', 'uint32_t', P, 'int', P, P),
  queryModifiers: extension<
    (
      display: Handle,
      fourcc: number,
      room: number,
      modifiers: BigUint64Array | null,
      externalOnly: Uint32Array | null,
      count: Int32Array,
    ) => number
  >('eglQueryDmaBufModifiersEXT', 'uint32_t', P, 'int', 'int', P, P, P),
  imageAsTexture: extension<(target: number, image: Handle) => void>(
    'glEGLImageTargetTexture2DOES',
    'void',
    'uint32_t',
    P,
  ),
  imageAsRenderbuffer: extension<(target: number, image: Handle) => void>(
    'glEGLImageTargetRenderbufferStorageOES',
    'void',
    'uint32_t',
    P,
  ),
  getResetStatus: extension<() => number>('glGetGraphicsResetStatusEXT', 'uint32_t'),
}));
