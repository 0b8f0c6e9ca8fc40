/** The shaders, in GLSL ES 1.00. Each layer gets one that does no more than it needs, since small GPUs pay for every step. */

export interface ShaderOptions {
  /** `external` is a dma-buf that the driver converts, and `ycbcr` is video in plain textures. */
  readonly source: 'solid' | 'rgb' | 'external' | 'ycbcr';
  /** Keeps what is cropped from being read. On Mali-400 this costs precision, as any arithmetic on coordinates does. */
  readonly clamped: boolean;
  /** Overrides the alpha that is read, which is junk. */
  readonly opaque: boolean;
  /** Multiplies every channel by `color`. */
  readonly faded: boolean;
  /** Swaps red and blue. */
  readonly swapped: boolean;
}

/** The samplers, in the order of their texture units. */
export const SAMPLERS = ['picture', 'cb', 'cr'];

/** Stretches the unit square over `place`. Each pair of coordinates is that of a texture, and then that of its chroma. */
export const VERTEX_SHADER = `
attribute vec2 corner;
uniform vec4 place, origin, right, down;
varying vec2 at, chromaAt;
void main() {
  gl_Position = vec4(place.xy + corner * place.zw, 0.0, 1.0);
  vec4 both = origin + corner.x * right + corner.y * down;
  at = both.xy;
  chromaAt = both.zw;
}`;

export function fragmentShader({ source, clamped, opaque, faded, swapped }: ShaderOptions): string {
  const read = (sampler: string, at: string, limits: string): string =>
    `texture2D(${sampler}, ${clamped ? `clamp(${at}, ${limits}.xy, ${limits}.zw)` : at})`;
  const picture = read('picture', 'at', 'limits');
  const video = `toRgb(vec4(
    dot(${picture}, weights[0]),
    dot(${read('cb', 'chromaAt', 'chromaLimits')}, weights[1]),
    dot(${read('cr', 'chromaAt', 'chromaLimits')}, weights[2]),
    1.0))`;
  const external = source === 'external';
  return `${external ? '#extension GL_OES_EGL_image_external : require' : ''}
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
precision highp sampler2D;
#else
precision mediump float;
#endif
uniform ${external ? 'samplerExternalOES' : 'sampler2D'} picture;
uniform sampler2D cb, cr;
uniform vec4 color, limits, chromaLimits, weights[3], matrix[3];
varying vec2 at, chromaAt;
vec4 toRgb(vec4 samples) {
  return vec4(clamp(vec3(dot(samples, matrix[0]), dot(samples, matrix[1]), dot(samples, matrix[2])), 0.0, 1.0), 1.0);
}
void main() {
  vec4 pixel = ${{ solid: 'color', rgb: picture, external: picture, ycbcr: video }[source]};
  ${opaque ? 'pixel.a = 1.0;' : ''}
  ${faded ? 'pixel *= color;' : ''}
  gl_FragColor = ${swapped ? 'pixel.bgra' : 'pixel'};
}`;
}
