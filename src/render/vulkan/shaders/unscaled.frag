#version 450
// Exactly one texel for each pixel.
#include "texels.glsl"

layout(location = 0) out vec4 color;

void main() {
  color = max(texelFetch(picture, ivec2(texelPosition()), 0), layer.color);
}
