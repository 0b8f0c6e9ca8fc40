/** The calls of libgbm that waygate makes. */
import { bind, type NativePointer } from '../../sys/bind.js';

type OfPlane = (buffer: NativePointer, plane: number) => number;

export const libgbm = bind('libgbm.so.1', 'libgbm1', (func) => ({
  createDevice: func<(fd: number) => NativePointer | null>('void *gbm_create_device(int)'),
  destroyDevice: func<(device: NativePointer) => void>('void gbm_device_destroy(void *)'),
  create: func<
    (
      device: NativePointer,
      width: number,
      height: number,
      fourcc: number,
      modifiers: BigUint64Array,
      count: number,
      usage: number,
    ) => NativePointer | null
  >(
    'void *gbm_bo_create_with_modifiers2(void *, uint32_t, uint32_t, uint32_t, void *, unsigned int, uint32_t)',
  ),
  createPlain: func<
    (
      device: NativePointer,
      width: number,
      height: number,
      fourcc: number,
      usage: number,
    ) => NativePointer | null
  >('void *gbm_bo_create(void *, uint32_t, uint32_t, uint32_t, uint32_t)'),
  destroy: func<(buffer: NativePointer) => void>('void gbm_bo_destroy(void *)'),
  modifier: func<(buffer: NativePointer) => number | bigint>('uint64_t gbm_bo_get_modifier(void *)'),
  planeCount: func<(buffer: NativePointer) => number>('int gbm_bo_get_plane_count(void *)'),
  fd: func<OfPlane>('int gbm_bo_get_fd_for_plane(void *, int)'),
  offset: func<OfPlane>('uint32_t gbm_bo_get_offset(void *, int)'),
  stride: func<OfPlane>('uint32_t gbm_bo_get_stride_for_plane(void *, int)'),
}));
