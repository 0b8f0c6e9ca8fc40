#version 450
// Any scale and crop. It starts from the pixel's own position, so how the damage was cut up makes no difference.
#include "layer.glsl"

layout(binding = 0) uniform sampler2D picture;
layout(location = 0) out vec4 color;

void main() {
  vec2 texel = clamp(texelAt(gl_FragCoord.xy), layer.limits.xy, layer.limits.zw);
  color = max(textureLod(picture, texel * layer.texelSize, 0.0), layer.color) * layer.alpha;
}
