#version 450
// Video, at any scale and crop. Y, Cb and Cr each come from a plain image, and the last two may share one.
#include "layer.glsl"

layout(binding = 0) uniform sampler2D luma;
layout(binding = 2) uniform sampler2D cb;
layout(binding = 3) uniform sampler2D cr;
layout(binding = 4) uniform Ycbcr {
  // Each picks its sample out of a texel.
  vec4 ofLuma, ofCb, ofCr;
  // From Y, Cb, Cr and 1 to each channel.
  vec4 toRed, toGreen, toBlue;
  // As layer.limits and layer.texelSize are for luma.
  vec4 chromaLimits;
  vec2 chromaTexelSize;
  // From luma's texels to chroma's.
  vec2 chromaScale, chromaOffset;
} video;
layout(location = 0) out vec4 color;

void main() {
  vec2 texel = clamp(texelAt(gl_FragCoord.xy), layer.limits.xy, layer.limits.zw);
  vec2 chroma = texel * video.chromaScale + video.chromaOffset;
  chroma = clamp(chroma, video.chromaLimits.xy, video.chromaLimits.zw) * video.chromaTexelSize;
  vec4 samples = vec4(
    dot(textureLod(luma, texel * layer.texelSize, 0.0), video.ofLuma),
    dot(textureLod(cb, chroma, 0.0), video.ofCb),
    dot(textureLod(cr, chroma, 0.0), video.ofCr),
    1.0);
  vec3 rgb = vec3(dot(samples, video.toRed), dot(samples, video.toGreen), dot(samples, video.toBlue));
  color = vec4(clamp(rgb, 0.0, 1.0), 1.0) * layer.alpha;
}
