// What every stage knows of the layer that is being drawn. src/render/vulkan/quads.ts fills it in.
// Push constants would keep lavapipe off its fast path, as plain.frag explains.
layout(binding = 1) uniform Layer {
  // A solid layer's colour. A textured layer's channels are at least this, which overrides a junk alpha.
  vec4 color;
  // The centres of the first and the last texel that may be read.
  vec4 limits;
  vec2 origin, right, down, corner;
  vec2 frameSize, texelSize;
  // Multiplies every channel.
  float alpha;
} layer;

// From the frame's pixels to the texture's.
vec2 texelAt(vec2 pixel) {
  pixel -= layer.corner;
  return layer.origin + pixel.x * layer.right + pixel.y * layer.down;
}
