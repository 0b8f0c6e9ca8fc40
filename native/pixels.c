// Frames in memory: the one loop over a frame's pixels that is too slow in JavaScript and that pixman does not
// vectorise, and the size of their pages.
#include <string.h>
#include <sys/mman.h>

#include "addon.h"

enum { HUGE_PAGE = 2 << 20 };

typedef uint32_t four_pixels __attribute__((vector_size(16)));

// For one little-endian pixel or for a vector of them.
#define TO_RGBA(pixel) (0xff000000u | ((pixel) & 0xff) << 16 | ((pixel) & 0xff00) | ((pixel) >> 16 & 0xff))

// xrgbToRgba(from, to): as many pixels as both have.
FUNCTION(xrgb_to_rgba) {
  ARGS(2);
  size_t from_size, to_size, at = 0;
  const uint8_t *from = to_array(env, argv[0], napi_uint8_array, &from_size);
  uint8_t *to = to_array(env, argv[1], napi_uint8_array, &to_size);
  size_t size = from_size < to_size ? from_size : to_size;
  for (four_pixels pixels; at + sizeof pixels <= size; at += sizeof pixels) {
    memcpy(&pixels, from + at, sizeof pixels);
    pixels = TO_RGBA(pixels);
    memcpy(to + at, &pixels, sizeof pixels);
  }
  for (uint32_t pixel; at + sizeof pixel <= size; at += sizeof pixel) {
    memcpy(&pixel, from + at, sizeof pixel);
    pixel = TO_RGBA(pixel);
    memcpy(to + at, &pixel, sizeof pixel);
  }
  return NULL;
}

static void unmap_pages(__attribute__((unused)) napi_env env, void *start, void *length) {
  munmap(start, (size_t)length);
}

// hugePages(size): an ArrayBuffer of zeroes, or nothing if it would not fill one huge page or cannot be had.
FUNCTION(huge_pages) {
  ARGS(1);
  int32_t size = to_int(env, argv[0]);
  if (size < HUGE_PAGE) return NULL;
  size_t length = ((size_t)size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
  char *area = mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (area == MAP_FAILED) return NULL;
  size_t lead = -(uintptr_t)area % HUGE_PAGE;
  if (lead > 0) munmap(area, lead);
  munmap(area + lead + length, HUGE_PAGE - lead);
  madvise(area + lead, length, MADV_HUGEPAGE);
  napi_value buffer = NULL;
  napi_create_external_arraybuffer(env, area + lead, size, unmap_pages, (void *)length, &buffer);
  return buffer;
}

EXPORTS({"xrgbToRgba", xrgb_to_rgba},
        {"hugePages", huge_pages})
