#version 450
// One texel for each pixel, as it is. Mesa 22's lavapipe runs this on 8-bit integers, several times quicker, but
// only if it does no arithmetic, has no push constants, and picks its coordinates out of a wider input.

layout(binding = 0) uniform sampler2D picture;
layout(location = 0) in vec4 texturePosition;
layout(location = 0) out vec4 color;

void main() {
  color = texture(picture, texturePosition.xy);
}
