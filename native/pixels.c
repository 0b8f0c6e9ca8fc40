// The one loop over a frame's pixels that is too slow in JavaScript, and that pixman does not vectorise.
#include <string.h>

#include "addon.h"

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

EXPORTS({"xrgbToRgba", xrgb_to_rgba})
