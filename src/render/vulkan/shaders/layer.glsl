// What every stage knows of the layer that is being drawn. src/render/vulkan/quads.ts fills it in.
layout(push_constant) uniform Layer {
  // A solid layer's colour. A textured layer's channels are at least this, which overrides a junk alpha.
  vec4 color;
  // The centres of the first and the last texel that may be read.
  vec4 limits;
  // From the frame's pixels, counted from `corner`, to the texture's.
  vec2 origin, right, down, corner;
  vec2 frameSize, texelSize;
} layer;
