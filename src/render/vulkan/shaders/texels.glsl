#include "layer.glsl"

layout(binding = 0) uniform sampler2D picture;

// Worked out from the pixel's own position, so that it does not depend on how the damage was cut up.
vec2 texelPosition() {
  vec2 pixel = gl_FragCoord.xy - layer.corner;
  return layer.origin + pixel.x * layer.right + pixel.y * layer.down;
}
