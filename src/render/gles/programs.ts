/** Compiles each shader when it is first needed, and holds the state that all draws share. Both end with the context. */
import { WaygateError } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import type { GlContext } from './context.js';
import { Gl } from './libgles.js';
import { fragmentShader, SAMPLERS, type ShaderOptions, VERTEX_SHADER } from './shaders.js';

/** Four numbers for each `vec4`, by the name of the uniform. */
export type Uniforms = Readonly<Record<string, readonly number[]>>;

interface Program {
  readonly name: number;
  readonly locations: Record<string, number>;
}

const UNIT_SQUARE = Float32Array.of(0, 0, 1, 0, 0, 1, 1, 1);

export class Programs {
  readonly #programs = new Map<string, Program>();

  constructor(private readonly context: GlContext) {
    const gl = context.enter();
    gl.bindBuffer(Gl.ARRAY_BUFFER, context.create('Buffers', new Scope()));
    gl.bufferData(Gl.ARRAY_BUFFER, UNIT_SQUARE.byteLength, UNIT_SQUARE, Gl.STATIC_DRAW);
    gl.vertexAttribPointer(0, 2, Gl.FLOAT, 0, 0, null);
    gl.enableVertexAttribArray(0);
    gl.disable(Gl.DITHER);
    gl.enable(Gl.SCISSOR_TEST);
    gl.blendFunc(Gl.ONE, Gl.ONE_MINUS_SRC_ALPHA);
    gl.pixelStorei(Gl.UNPACK_ALIGNMENT, 1);
  }

  use(options: ShaderOptions, uniforms: Uniforms): void {
    const gl = this.context.enter();
    const key = JSON.stringify(options);
    const program = this.#programs.get(key) ?? this.#link(options);
    this.#programs.set(key, program);
    gl.useProgram(program.name);
    for (const [name, values] of Object.entries(uniforms)) {
      const location = (program.locations[name] ??= gl.getUniformLocation(program.name, name));
      if (location >= 0) gl.uniform4fv(location, values.length / 4, Float32Array.from(values));
    }
  }

  #link(options: ShaderOptions): Program {
    const gl = this.context.enter();
    const name = gl.createProgram();
    for (const [stage, text] of [
      [Gl.VERTEX_SHADER, VERTEX_SHADER],
      [Gl.FRAGMENT_SHADER, fragmentShader(options)],
    ] as const) {
      const shader = gl.createShader(stage);
      gl.shaderSource(shader, 1, [text], null);
      gl.compileShader(shader);
      gl.attachShader(name, shader);
      gl.deleteShader(shader);
    }
    gl.bindAttribLocation(name, 0, 'corner');
    gl.linkProgram(name);
    const linked = new Int32Array(1);
    gl.getProgramiv(name, Gl.LINK_STATUS, linked);
    if (!linked[0]) {
      const log = Buffer.alloc(1024);
      gl.getProgramInfoLog(name, log.length, null, log);
      gl.deleteProgram(name);
      this.context.check('compile a shader');
      throw new WaygateError(
        'render.gles',
        `The driver refuses a shader: ${log.toString('utf8', 0, log.indexOf(0))}`,
      );
    }
    gl.useProgram(name);
    for (const [unit, sampler] of SAMPLERS.entries())
      gl.uniform1i(gl.getUniformLocation(name, sampler), unit);
    return { name, locations: {} };
  }
}
