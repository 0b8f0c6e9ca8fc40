// Converts YCbCr to XRGB8888. Chroma is interpolated, as a GPU's sampler does it. The loops work on 16-bit lanes
// without branches, so that the compiler vectorises them for SSE2, AVX2 and NEON.
#ifndef __clang__
#pragma GCC optimize("O3")
#endif
#include <string.h>

#include "addon.h"

#ifdef __x86_64__
#define ALSO_FOR_AVX2 __attribute__((target("avx2")))
#define HAS_AVX2 __builtin_cpu_supports("avx2")
#else
#define ALSO_FOR_AVX2
#define HAS_AVX2 false
#endif
#define INLINE static inline __attribute__((always_inline))

// This many pixels of a row are done at a time, so that what one loop leaves for the next stays in the cache.
enum { SPAN = 1024, MAX_SIDE = 16384 };

// src/render/pixman/ycbcr.ts fills this in. Chroma always has half of luma's width.
struct job {
  int32_t luma_stride, cb_stride, cr_stride, out_stride;
  int32_t sample_bytes, luma_step, chroma_step;
  // The chroma samples that may be read, and the rows of pixels for each of their rows.
  int32_t chroma_width, chroma_height, rows_per_chroma;
  // Where a chroma sample lies, in half pixels from the centre of its first pixel.
  int32_t chroma_x, chroma_y;
  // The pixels to convert.
  int32_t x, y, width, height;
  // A 15-bit sample times a factor, divided by 65536, is a colour in 16ths of a level.
  int32_t bias, luma_factor, cr_to_red, cb_to_green, cr_to_green, cb_to_blue;
};

struct planes {
  const uint8_t *luma, *cb, *cr;
  uint8_t *out;
};

INLINE int clamp(int value, int low, int high) { return value < low ? low : value > high ? high : value; }

INLINE int16_t times(int16_t sample, int16_t factor) { return (int16_t)(sample * factor >> 16); }

INLINE uint16_t level(int16_t sixteenths) {
  int16_t value = sixteenths >> 4;
  value = value < 0 ? 0 : value;
  return value > 255 ? 255 : value;
}

// With 10 bits.
INLINE int16_t sample_at(const uint8_t *bytes, int size) {
  if (size == 1) return bytes[0] << 2;
  uint16_t word;
  memcpy(&word, bytes, sizeof word);
  return word >> 6;
}

// Cb or Cr for the pixels of `pairs` samples from `first` on, with 15 bits and centred on zero.
INLINE void upsample(const struct job *job, const uint8_t *plane, size_t stride, int y, int first, int pairs,
                     int16_t *restrict out, int size, int step) {
  // In quarters of a chroma row.
  int at = job->rows_per_chroma == 1 ? 4 * y : 2 * y - job->chroma_y;
  const uint8_t *above = plane + stride * clamp(at >> 2, 0, job->chroma_height - 1);
  const uint8_t *below = plane + stride * clamp((at >> 2) + 1, 0, job->chroma_height - 1);
  int16_t of_below = at & 3, of_above = 4 - of_below, row[SPAN / 2 + 2];
#define MIXED(i) (of_above * sample_at(above + (i) * step, size) + of_below * sample_at(below + (i) * step, size) - 2048)
  row[0] = MIXED(clamp(first - 1, 0, job->chroma_width - 1));
  for (ptrdiff_t i = 0; i < pairs; i++) row[i + 1] = MIXED(first + i);
  row[pairs + 1] = MIXED(clamp(first + pairs, 0, job->chroma_width - 1));
#undef MIXED

  // In eighths.
  int16_t of_left = 2 * job->chroma_x, of_right = 4 - of_left;
  for (ptrdiff_t i = 0; i < pairs; i++) {
    out[2 * i] = 8 * row[i + 1] + of_left * (int16_t)(row[i] - row[i + 1]);
    out[2 * i + 1] = 8 * row[i + 1] + of_right * (int16_t)(row[i + 2] - row[i + 1]);
  }
}

INLINE void combine(const struct job *job, const uint8_t *restrict luma, const int16_t *cb, const int16_t *cr,
                    int count, uint8_t *restrict out, int size, int step) {
  int16_t bias = job->bias, luma_factor = job->luma_factor, cr_to_red = job->cr_to_red;
  int16_t cb_to_green = job->cb_to_green, cr_to_green = job->cr_to_green, cb_to_blue = job->cb_to_blue;
  for (ptrdiff_t i = 0; i < count; i++) {
    int16_t grey = times(sample_at(luma + i * step, size) << 5, luma_factor) + bias;
    uint16_t green = level(grey + times(cb[i], cb_to_green) + times(cr[i], cr_to_green));
    uint16_t low = level(grey + times(cb[i], cb_to_blue)) | green << 8;
    uint16_t high = level(grey + times(cr[i], cr_to_red)) | 0xff00;
    memcpy(out + 4 * i, &low, sizeof low);
    memcpy(out + 4 * i + 2, &high, sizeof high);
  }
}

INLINE void convert_as(const struct job *job, struct planes planes, int size, int luma_step, int chroma_step) {
  int16_t cb[SPAN], cr[SPAN];
  int right = job->x + job->width;
  for (int y = job->y; y < job->y + job->height; y++) {
    const uint8_t *luma = planes.luma + (size_t)y * job->luma_stride;
    uint8_t *out = planes.out + (size_t)(y - job->y) * job->out_stride;
    for (int x = job->x, end; x < right; x = end) {
      int odd = x & 1;
      end = clamp(x - odd + SPAN, 0, right);
      int pairs = (end + 1) / 2 - x / 2;
      upsample(job, planes.cb, job->cb_stride, y, x / 2, pairs, cb, size, chroma_step);
      upsample(job, planes.cr, job->cr_stride, y, x / 2, pairs, cr, size, chroma_step);
      combine(job, luma + x * luma_step, cb + odd, cr + odd, end - x, out + 4 * (x - job->x), size, luma_step);
    }
  }
}

// A loop is vectorised only if its steps are constants, so each format gets a copy of its own.
INLINE bool convert(const struct job *job, struct planes planes) {
#define FORMAT(size, luma, chroma)                                                          \
  if (job->sample_bytes == size && job->luma_step == luma && job->chroma_step == chroma) \
    return convert_as(job, planes, size, luma, chroma), true;
  FORMAT(1, 1, 1)  // YUV420
  FORMAT(1, 1, 2)  // NV12
  FORMAT(1, 2, 4)  // YUYV
  FORMAT(2, 2, 4)  // P010
#undef FORMAT
  return false;
}

static bool convert_baseline(const struct job *job, struct planes planes) { return convert(job, planes); }

ALSO_FOR_AVX2 static bool convert_avx2(const struct job *job, struct planes planes) { return convert(job, planes); }

// The start of `array`, if it holds `rows` rows of `count` items of `size` bytes, `step` apart.
static uint8_t *grid(napi_env env, napi_value array, int64_t stride, int64_t rows, int64_t count, int64_t step, int size) {
  size_t length;
  uint8_t *bytes = to_array(env, array, napi_uint8_array, &length);
  bool sane = stride >= 0 && rows > 0 && rows <= MAX_SIDE && count > 0 && count <= MAX_SIDE;
  return sane && stride * (rows - 1) + step * (count - 1) + size <= (int64_t)length ? bytes : NULL;
}

// convertYcbcr(job, luma, cb, cr, out). Each of the three starts at its first sample, and `out` at the job's corner.
FUNCTION(convert_ycbcr) {
  ARGS(5);
  size_t words;
  const void *given = to_array(env, argv[0], napi_int32_array, &words);
  struct job job;
  if (words * sizeof(int32_t) != sizeof job) return from_int(env, -EINVAL);
  memcpy(&job, given, sizeof job);
  int64_t right = (int64_t)job.x + job.width, bottom = (int64_t)job.y + job.height;
  int size = job.sample_bytes;
  struct planes planes = {
      grid(env, argv[1], job.luma_stride, bottom, right, job.luma_step, size),
      grid(env, argv[2], job.cb_stride, job.chroma_height, job.chroma_width, job.chroma_step, size),
      grid(env, argv[3], job.cr_stride, job.chroma_height, job.chroma_width, job.chroma_step, size),
      grid(env, argv[4], job.out_stride, job.height, job.width, 4, 4),
  };
  bool inside = planes.luma && planes.cb && planes.cr && planes.out && job.x >= 0 && job.y >= 0 &&
                (right + 1) / 2 <= job.chroma_width;
  return from_int(env, inside && (HAS_AVX2 ? convert_avx2 : convert_baseline)(&job, planes) ? 0 : -EINVAL);
}

EXPORTS({"convertYcbcr", convert_ycbcr})
