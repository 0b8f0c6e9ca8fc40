#version 450
// One rectangle of the frame for each instance, as a strip of four vertices.
#include "layer.glsl"

layout(location = 0) in vec4 rect;
layout(location = 0) out vec4 texturePosition;

void main() {
  vec2 pixel = rect.xy + rect.zw * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
  gl_Position = vec4(pixel / layer.frameSize * 2.0 - 1.0, 0.0, 1.0);
  texturePosition = vec4(texelAt(pixel) * layer.texelSize, 0.0, 1.0);
}
