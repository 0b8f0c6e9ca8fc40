/** The calls and constants of OpenGL ES 2.0 that the renderer uses. Each acts on the current context. */
import { bind } from '../../sys/bind.js';

export const Gl = {
  CONTEXT_LOST: 0x507,
  RENDERER: 0x1f01,
  VERSION: 0x1f02,
  EXTENSIONS: 0x1f03,
  MAX_TEXTURE_SIZE: 0xd33,
  DITHER: 0xbd0,
  BLEND: 0xbe2,
  SCISSOR_TEST: 0xc11,
  ONE: 1,
  ONE_MINUS_SRC_ALPHA: 0x303,
  COLOR_BUFFER_BIT: 0x4000,
  TRIANGLE_STRIP: 5,
  UNPACK_ROW_LENGTH: 0xcf2,
  UNPACK_ALIGNMENT: 0xcf5,
  TEXTURE0: 0x84c0,
  TEXTURE_2D: 0xde1,
  TEXTURE_EXTERNAL: 0x8d65,
  TEXTURE_MAG_FILTER: 0x2800,
  TEXTURE_MIN_FILTER: 0x2801,
  TEXTURE_WRAP_S: 0x2802,
  TEXTURE_WRAP_T: 0x2803,
  NEAREST: 0x2600,
  LINEAR: 0x2601,
  CLAMP_TO_EDGE: 0x812f,
  RGB: 0x1907,
  RGBA: 0x1908,
  LUMINANCE: 0x1909,
  LUMINANCE_ALPHA: 0x190a,
  UNSIGNED_BYTE: 0x1401,
  FLOAT: 0x1406,
  UNSIGNED_SHORT_5_6_5: 0x8363,
  UNSIGNED_INT_2_10_10_10_REV: 0x8368,
  ARRAY_BUFFER: 0x8892,
  STATIC_DRAW: 0x88e4,
  FRAMEBUFFER: 0x8d40,
  RENDERBUFFER: 0x8d41,
  COLOR_ATTACHMENT0: 0x8ce0,
  FRAMEBUFFER_COMPLETE: 0x8cd5,
  FRAGMENT_SHADER: 0x8b30,
  VERTEX_SHADER: 0x8b31,
  LINK_STATUS: 0x8b82,
} as const;

export const libgles = bind('libGLESv2.so.2', 'libgles2', (func) => {
  /** Declares a function that takes `count` integers, and then the parameters in `rest`. */
  const call = <Rest extends unknown[] = [], R = void>(
    result: string,
    name: string,
    count: number,
    ...rest: string[]
  ): ((...args: [...number[], ...Rest]) => R) =>
    func(`${result} gl${name}(${[...Array<string>(count).fill('int'), ...rest].join()})`);
  const plain = (name: string, count: number): ((...args: number[]) => void) => call('void', name, count);
  const asking = (name: string, count: number): ((...args: number[]) => number) =>
    call<[], number>('int', name, count);
  const withData = (
    name: string,
    count: number,
  ): ((...args: [...number[], ArrayBufferView | null]) => void) =>
    call<[ArrayBufferView | null]>('void', name, count, 'void *');
  return {
    getError: asking('GetError', 0),
    getString: func<(name: number) => string | null>('const char *glGetString(int)'),
    getIntegerv: withData('GetIntegerv', 1),
    enable: plain('Enable', 1),
    disable: plain('Disable', 1),
    blendFunc: plain('BlendFunc', 2),
    viewport: plain('Viewport', 4),
    scissor: plain('Scissor', 4),
    clearColor: func<(...color: number[]) => void>('void glClearColor(float, float, float, float)'),
    clear: plain('Clear', 1),
    drawArrays: plain('DrawArrays', 3),
    flush: plain('Flush', 0),
    readPixels: withData('ReadPixels', 6),
    pixelStorei: plain('PixelStorei', 2),

    genTextures: withData('GenTextures', 1),
    deleteTextures: withData('DeleteTextures', 1),
    activeTexture: plain('ActiveTexture', 1),
    bindTexture: plain('BindTexture', 2),
    texParameteri: plain('TexParameteri', 3),
    texImage2D: withData('TexImage2D', 8),
    texSubImage2D: withData('TexSubImage2D', 8),

    genFramebuffers: withData('GenFramebuffers', 1),
    deleteFramebuffers: withData('DeleteFramebuffers', 1),
    bindFramebuffer: plain('BindFramebuffer', 2),
    framebufferTexture2D: plain('FramebufferTexture2D', 5),
    framebufferRenderbuffer: plain('FramebufferRenderbuffer', 4),
    checkFramebufferStatus: asking('CheckFramebufferStatus', 1),
    genRenderbuffers: withData('GenRenderbuffers', 1),
    deleteRenderbuffers: withData('DeleteRenderbuffers', 1),
    bindRenderbuffer: plain('BindRenderbuffer', 2),

    genBuffers: withData('GenBuffers', 1),
    deleteBuffers: withData('DeleteBuffers', 1),
    bindBuffer: plain('BindBuffer', 2),
    bufferData: func<(target: number, size: number, data: ArrayBufferView, usage: number) => void>(
      'void glBufferData(int, intptr_t, void *, int)',
    ),
    vertexAttribPointer: call<[null]>('void', 'VertexAttribPointer', 5, 'void *'),
    enableVertexAttribArray: plain('EnableVertexAttribArray', 1),

    createShader: asking('CreateShader', 1),
    shaderSource: call<[string[], null]>('void', 'ShaderSource', 2, 'const char **', 'void *'),
    compileShader: plain('CompileShader', 1),
    deleteShader: plain('DeleteShader', 1),
    createProgram: asking('CreateProgram', 0),
    attachShader: plain('AttachShader', 2),
    bindAttribLocation: call<[string]>('void', 'BindAttribLocation', 2, 'const char *'),
    linkProgram: plain('LinkProgram', 1),
    getProgramiv: withData('GetProgramiv', 2),
    getProgramInfoLog: call<[null, Buffer]>('void', 'GetProgramInfoLog', 2, 'void *', 'void *'),
    deleteProgram: plain('DeleteProgram', 1),
    useProgram: plain('UseProgram', 1),
    getUniformLocation: call<[string], number>('int', 'GetUniformLocation', 1, 'const char *'),
    uniform1i: plain('Uniform1i', 2),
    uniform4fv: withData('Uniform4fv', 2),
  };
});

export type GlCalls = ReturnType<typeof libgles>;
