#version 450
// One colour.
#include "layer.glsl"

layout(location = 0) out vec4 color;

void main() {
  color = layer.color * layer.alpha;
}
