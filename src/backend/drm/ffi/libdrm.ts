/** The calls of libdrm that the backend makes, and its structures as plain objects. */
import { bind, lastError, type NativePointer } from '../../../sys/bind.js';
import { SystemError } from '../../../sys/errors.js';
import { koffi, lazy } from '../../../sys/library.js';

type Get = (fd: number, id: number) => NativePointer | null;
type Free = (object: NativePointer) => void;
type Remove = (fd: number, id: number) => number;

export const libdrm = bind('libdrm.so.2', 'libdrm2', (func) => ({
  setClientCap: func<(fd: number, cap: number, value: number) => number>(
    'int drmSetClientCap(int, uint64_t, uint64_t)',
  ),

  getSequence: func<(fd: number, crtc: number, sequence: BigUint64Array, time: BigUint64Array) => number>(
    'int drmCrtcGetSequence(int, uint32_t, void *, void *)',
  ),

  getResources: func<(fd: number) => NativePointer | null>('void *drmModeGetResources(int)'),
  freeResources: func<Free>('void drmModeFreeResources(void *)'),
  getPlaneResources: func<(fd: number) => NativePointer | null>('void *drmModeGetPlaneResources(int)'),
  freePlaneResources: func<Free>('void drmModeFreePlaneResources(void *)'),
  getPlane: func<Get>('void *drmModeGetPlane(int, uint32_t)'),
  freePlane: func<Free>('void drmModeFreePlane(void *)'),
  getConnector: func<Get>('void *drmModeGetConnector(int, uint32_t)'),
  getCurrentConnector: func<Get>('void *drmModeGetConnectorCurrent(int, uint32_t)'),
  freeConnector: func<Free>('void drmModeFreeConnector(void *)'),
  possibleCrtcs: func<(fd: number, connector: NativePointer) => number>(
    'uint32_t drmModeConnectorGetPossibleCrtcs(int, void *)',
  ),
  connectorTypeName: func<(type: number) => string | null>(
    'const char *drmModeGetConnectorTypeName(uint32_t)',
  ),

  getProperties: func<(fd: number, id: number, type: 0) => NativePointer | null>(
    'void *drmModeObjectGetProperties(int, uint32_t, uint32_t)',
  ),
  freeProperties: func<Free>('void drmModeFreeObjectProperties(void *)'),
  getProperty: func<Get>('void *drmModeGetProperty(int, uint32_t)'),
  freeProperty: func<Free>('void drmModeFreeProperty(void *)'),
  getBlob: func<Get>('void *drmModeGetPropertyBlob(int, uint32_t)'),
  freeBlob: func<Free>('void drmModeFreePropertyBlob(void *)'),
  createBlob: func<(fd: number, data: ArrayBufferView, size: number, id: Uint32Array) => number>(
    'int drmModeCreatePropertyBlob(int, void *, size_t, void *)',
  ),
  destroyBlob: func<Remove>('int drmModeDestroyPropertyBlob(int, uint32_t)'),

  atomicAlloc: func<() => NativePointer>('void *drmModeAtomicAlloc()'),
  atomicFree: func<Free>('void drmModeAtomicFree(void *)'),
  atomicAdd: func<(request: NativePointer, object: number, property: number, value: number) => number>(
    'int drmModeAtomicAddProperty(void *, uint32_t, uint32_t, int64_t)',
  ),
  atomicCommit: func<(fd: number, request: NativePointer, flags: number, token: number) => number>(
    'int drmModeAtomicCommit(int, void *, uint32_t, uintptr_t)',
  ),

  createDumb: func<
    (
      fd: number,
      width: number,
      height: number,
      bitsPerPixel: number,
      flags: 0,
      handle: Uint32Array,
      stride: Uint32Array,
      size: BigUint64Array,
    ) => number
  >('int drmModeCreateDumbBuffer(int, uint32_t, uint32_t, uint32_t, uint32_t, void *, void *, void *)'),
  mapDumb: func<(fd: number, handle: number, offset: BigUint64Array) => number>(
    'int drmModeMapDumbBuffer(int, uint32_t, void *)',
  ),
  exportHandle: func<(fd: number, handle: number, flags: number, dmabuf: Int32Array) => number>(
    'int drmPrimeHandleToFD(int, uint32_t, uint32_t, void *)',
  ),
  importHandle: func<(fd: number, dmabuf: number, handle: Uint32Array) => number>(
    'int drmPrimeFDToHandle(int, int, void *)',
  ),
  closeHandle: func<Remove>('int drmCloseBufferHandle(int, uint32_t)'),
  addFramebuffer: func<
    (
      fd: number,
      width: number,
      height: number,
      fourcc: number,
      handles: Uint32Array,
      strides: Uint32Array,
      offsets: Uint32Array,
      modifiers: BigUint64Array,
      id: Uint32Array,
      flags: number,
    ) => number
  >(
    'int drmModeAddFB2WithModifiers(int, uint32_t, uint32_t, uint32_t, void *, void *, void *, void *, void *, uint32_t)',
  ),
  removeFramebuffer: func<Remove>('int drmModeRmFB(int, uint32_t)'),
}));

/** The size of a `drm_mode_modeinfo`. */
const MODE_SIZE = 68;

/** Each stops after the last member that is read. */
const structs = lazy(() => {
  const { struct, array } = koffi();
  const [u32, list] = ['uint32_t', 'void *'];
  return {
    resources: struct({ fbCount: u32, fbs: list, crtcCount: u32, crtcs: list, count: u32, connectors: list }),
    planeResources: struct({ count: u32, planes: list }),
    plane: struct({ count: u32, formats: list, state: array(u32, 7), possibleCrtcs: u32 }),
    connector: struct({
      id: u32,
      encoder: u32,
      type: u32,
      index: u32,
      connection: u32,
      width: u32,
      height: u32,
      subpixel: u32,
      count: u32,
      modes: list,
    }),
    properties: struct({ count: u32, ids: list, values: list }),
    property: struct({ id: u32, flags: u32, name: array('char', 32, 'String'), count: u32, values: list }),
    blob: struct({ id: u32, length: u32, data: list }),
  };
});

type Members<Numbers extends string, Lists extends string> = Record<Numbers, number> &
  Record<Lists, NativePointer>;

/** Copies what `convert` wants out of a structure that libdrm has just allocated, and frees that. */
function take<S, T>(
  name: keyof ReturnType<typeof structs>,
  pointer: NativePointer | null,
  free: Free,
  convert: (struct: S, pointer: NativePointer) => T,
): T {
  if (!pointer) throw new SystemError(`read the card's ${name}`, lastError());
  try {
    return convert(koffi().decode(pointer, structs()[name]) as S, pointer);
  } finally {
    free(pointer);
  }
}

function copy(pointer: NativePointer, size: number): ArrayBuffer {
  return size > 0 ? koffi().view(pointer, size).slice(0) : new ArrayBuffer(0);
}

function numbers(pointer: NativePointer, count: number): number[] {
  return [...new Uint32Array(copy(pointer, 4 * count))];
}

function wideNumbers(pointer: NativePointer, count: number): number[] {
  return Array.from(new BigInt64Array(copy(pointer, 8 * count)), Number);
}

export function readResources(fd: number): { crtcs: number[]; connectors: number[] } {
  const { getResources, freeResources } = libdrm();
  type Struct = Members<'crtcCount' | 'count', 'crtcs' | 'connectors'>;
  return take('resources', getResources(fd), freeResources, (it: Struct) => ({
    crtcs: numbers(it.crtcs, it.crtcCount),
    connectors: numbers(it.connectors, it.count),
  }));
}

export function readPlanes(fd: number): { id: number; fourccs: number[]; possibleCrtcs: number }[] {
  const { getPlaneResources, freePlaneResources, getPlane, freePlane } = libdrm();
  const ids = take(
    'planeResources',
    getPlaneResources(fd),
    freePlaneResources,
    (it: Members<'count', 'planes'>) => numbers(it.planes, it.count),
  );
  return ids.map((id) =>
    take('plane', getPlane(fd, id), freePlane, (it: Members<'count' | 'possibleCrtcs', 'formats'>) => ({
      id,
      fourccs: numbers(it.formats, it.count),
      possibleCrtcs: it.possibleCrtcs,
    })),
  );
}

export interface ConnectorInfo {
  readonly name: string;
  /** `unknown` is for a connector that cannot sense a display, such as composite video. */
  readonly status: 'connected' | 'disconnected' | 'unknown';
  readonly physicalSize: { readonly width: number; readonly height: number };
  /** Each a `drm_mode_modeinfo`. */
  readonly modes: readonly DataView[];
  readonly possibleCrtcs: number;
}

/** With `probe`, the kernel asks the display afresh, which can take a while. */
export function readConnector(fd: number, id: number, probe: boolean): ConnectorInfo {
  const { getConnector, getCurrentConnector, freeConnector, connectorTypeName, possibleCrtcs } = libdrm();
  type Struct = Members<'type' | 'index' | 'connection' | 'width' | 'height' | 'count', 'modes'>;
  return take(
    'connector',
    (probe ? getConnector : getCurrentConnector)(fd, id),
    freeConnector,
    (it: Struct, pointer) => {
      const modes = copy(it.modes, it.count * MODE_SIZE);
      return {
        name: `${connectorTypeName(it.type) ?? 'Unknown'}-${it.index}`,
        status: it.connection === 1 ? 'connected' : it.connection === 2 ? 'disconnected' : 'unknown',
        physicalSize: { width: it.width, height: it.height },
        modes: Array.from({ length: it.count }, (_, i) => new DataView(modes, i * MODE_SIZE, MODE_SIZE)),
        possibleCrtcs: possibleCrtcs(fd, pointer),
      };
    },
  );
}

export interface KmsProperty {
  readonly id: number;
  readonly value: number;
  /** The lowest and the highest value, if it is a range that can be set. */
  readonly range?: readonly number[];
  /** The bits that can be set, if it is a bitmask. */
  readonly mask?: number;
}

const [RANGE, IMMUTABLE, BITMASK] = [0x2, 0x4, 0x20];

/** What a property is, whichever object has it. */
export interface PropertyDefinition extends Pick<KmsProperty, 'range' | 'mask'> {
  readonly name: string;
}

export function readDefinition(fd: number, id: number): PropertyDefinition {
  const { getProperty, freeProperty } = libdrm();
  type Struct = Members<'flags' | 'count', 'values'> & { name: string };
  return take('property', getProperty(fd, id), freeProperty, (it: Struct) => {
    const settable = (it.flags & (RANGE | IMMUTABLE)) === RANGE;
    const values = wideNumbers(it.values, it.count);
    const mask = it.flags & BITMASK ? values.reduce((bits, bit) => bits | (1 << bit), 0) : undefined;
    return { name: it.name, range: settable ? values : undefined, mask };
  });
}

export function readValues(fd: number, object: number): { id: number; value: number }[] {
  const { getProperties, freeProperties } = libdrm();
  type Struct = Members<'count', 'ids' | 'values'>;
  return take('properties', getProperties(fd, object, 0), freeProperties, (it: Struct) => {
    const values = wideNumbers(it.values, it.count);
    return numbers(it.ids, it.count).map((id, i) => ({ id, value: values[i]! }));
  });
}

export function readBlob(fd: number, id: number): ArrayBuffer {
  const { getBlob, freeBlob } = libdrm();
  return take('blob', getBlob(fd, id), freeBlob, (it: Members<'length', 'data'>) => copy(it.data, it.length));
}
