// Frames in memory: the loops over a screenshot's pixels, which are too slow in JavaScript, and the size of their pages.
#include <string.h>
#include <sys/mman.h>

#include "addon.h"

enum { HUGE_PAGE = 2 << 20 };
enum { PNG_FILTER_UP = 2 };

typedef uint32_t four_pixels __attribute__((vector_size(16)));
typedef uint8_t sixteen_bytes __attribute__((vector_size(16)));

// For one little-endian pixel or for a vector of them.
#define TO_RGBA(pixel, alpha) ((alpha) << 24 | ((pixel) & 0xff) << 16 | ((pixel) & 0xff00) | ((pixel) >> 16 & 0xff))

static void row_to_rgba(const uint8_t *from, uint8_t *to, size_t size, uint32_t alpha) {
  size_t at = 0;
  for (four_pixels pixels; at + sizeof pixels <= size; at += sizeof pixels) {
    memcpy(&pixels, from + at, sizeof pixels);
    pixels = TO_RGBA(pixels, alpha);
    memcpy(to + at, &pixels, sizeof pixels);
  }
  for (uint32_t pixel; at + sizeof pixel <= size; at += sizeof pixel) {
    memcpy(&pixel, from + at, sizeof pixel);
    pixel = TO_RGBA(pixel, alpha);
    memcpy(to + at, &pixel, sizeof pixel);
  }
}

// xrgbToRgba(from, stride, to, rowBytes): as many rows as both have. Those in `to` have no gaps.
FUNCTION(xrgb_to_rgba) {
  ARGS(4);
  size_t from_size, to_size;
  const uint8_t *from = to_array(env, argv[0], napi_uint8_array, &from_size);
  uint8_t *to = to_array(env, argv[2], napi_uint8_array, &to_size);
  int32_t stride = to_int(env, argv[1]), row = to_int(env, argv[3]);
  if (row <= 0 || stride < row) return NULL;
  for (size_t in = 0, out = 0; in + row <= from_size && out + row <= to_size; in += stride, out += row)
    row_to_rgba(from + in, to + out, row, 0xff);
  return NULL;
}

static void subtract_row(const uint8_t *row, const uint8_t *above, uint8_t *to, size_t size) {
  size_t at = 0;
  for (sixteen_bytes now, before; at + sizeof now <= size; at += sizeof now) {
    memcpy(&now, row + at, sizeof now);
    memcpy(&before, above + at, sizeof now);
    now -= before;
    memcpy(to + at, &now, sizeof now);
  }
  for (; at < size; at++) to[at] = row[at] - above[at];
}

// filterUp(image, stride, rowBytes, xrgb, firstRow, to): fills `to` with PNG scanlines, each a filter type and then the
// row's difference from the one above it. They are RGBA, whether the image is that or XRGB.
FUNCTION(filter_up) {
  ARGS(6);
  size_t image_size, to_size;
  const uint8_t *image = to_array(env, argv[0], napi_uint8_array, &image_size);
  uint8_t *to = to_array(env, argv[5], napi_uint8_array, &to_size);
  int32_t stride = to_int(env, argv[1]), row = to_int(env, argv[2]), first = to_int(env, argv[4]);
  bool xrgb = to_int(env, argv[3]) == 1;
  if (row <= 0 || stride < row || first < 0) return NULL;
  for (size_t in = (size_t)first * stride, out = 0; in + row <= image_size && out + row < to_size; in += stride, out += row) {
    to[out++] = PNG_FILTER_UP;
    if (in == 0) memcpy(to + out, image, row);
    else subtract_row(image + in, image + in - stride, to + out, row);
    if (xrgb) row_to_rgba(to + out, to + out, row, in == 0 ? 0xff : 0);
  }
  return NULL;
}

static void unmap_pages(__attribute__((unused)) napi_env env, void *start, void *length) {
  munmap(start, (size_t)length);
}

// Regions that have been collected, for recycledPages. The kernel takes their pages back if it runs short.
static _Thread_local struct region {
  void *start;
  size_t length;
} spares[16];
static _Thread_local size_t next_spare;

static void keep_pages(__attribute__((unused)) napi_env env, void *start, void *length) {
  struct region *spare = &spares[next_spare++ % LENGTH(spares)];
  if (spare->start) munmap(spare->start, spare->length);
  madvise(start, (size_t)length, MADV_FREE);
  *spare = (struct region){start, (size_t)length};
}

static void *take_spare(size_t length) {
  for (struct region *spare = spares; spare < spares + LENGTH(spares); spare++) {
    void *start = spare->start;
    if (!start || spare->length != length) continue;
    spare->start = NULL;
    return start;
  }
  return NULL;
}

static void *map_pages(size_t length) {
  char *area = mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (area == MAP_FAILED) return NULL;
  size_t lead = -(uintptr_t)area % HUGE_PAGE;
  if (lead > 0) munmap(area, lead);
  munmap(area + lead + length, HUGE_PAGE - lead);
  madvise(area + lead, length, MADV_HUGEPAGE);
  return area + lead;
}

static napi_value buffer_of_pages(napi_env env, int32_t size, bool recycled) {
  if (size < HUGE_PAGE) return NULL;
  size_t length = ((size_t)size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
  void *start = recycled ? take_spare(length) : NULL;
  if (!start && !(start = map_pages(length))) return NULL;
  napi_value buffer = NULL;
  napi_create_external_arraybuffer(env, start, size, recycled ? keep_pages : unmap_pages, (void *)length, &buffer);
  return buffer;
}

// hugePages(size): an ArrayBuffer of zeroes, or nothing if it would not fill one huge page or cannot be had.
FUNCTION(huge_pages) {
  ARGS(1);
  return buffer_of_pages(env, to_int(env, argv[0]), false);
}

// recycledPages(size): the same, but it may hold anything until it is written.
FUNCTION(recycled_pages) {
  ARGS(1);
  return buffer_of_pages(env, to_int(env, argv[0]), true);
}

EXPORTS({"xrgbToRgba", xrgb_to_rgba},
        {"filterUp", filter_up},
        {"hugePages", huge_pages},
        {"recycledPages", recycled_pages})
