#version 450
// The four nearest texels, mixed.
#include "texels.glsl"

layout(location = 0) out vec4 color;

void main() {
  vec2 position = clamp(texelPosition(), layer.limits.xy, layer.limits.zw);
  color = max(textureLod(picture, position * layer.texelSize, 0.0), layer.color);
}
