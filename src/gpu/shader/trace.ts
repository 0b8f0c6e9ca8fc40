/** A shader body runs once, on symbolic values. The trace collects the GLSL statements that it leaves behind. */
import { fileURLToPath } from 'node:url';
import { WaygateError } from '../../sys/errors.js';
import { nameOf, type Schema, VECTOR_PREFIX } from '../schema/schema.js';

export type ShaderStage = 'compute' | 'vertex' | 'fragment';

const TOOLKIT = ['..', '../../vulkan/'].map((folder) => new URL(folder, import.meta.url));
const SCALARS = { f32: 'float', i32: 'int', u32: 'uint', bool: 'bool' };

/** The file, line and column of the innermost call that is not the toolkit's own. */
export function userSite(): string {
  const ours = [...TOOLKIT.flatMap((url) => [url.href, fileURLToPath(url)]), 'node:', '(<anonymous>)'];
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 64;
  const frames = new Error().stack?.split('\n').slice(1) ?? [];
  Error.stackTraceLimit = stackTraceLimit;
  const frame = frames.find((line) => !ours.some((part) => line.includes(part))) ?? '';
  const site = /\((.*:\d+:\d+)\)$/.exec(frame)?.[1] ?? /at (?:async )?(.*:\d+:\d+)$/.exec(frame)?.[1];
  return site?.startsWith('file:') ? fileURLToPath(site) : (site ?? 'an unknown place');
}

export function shaderError(message: string, site = userSite()): WaygateError {
  return new WaygateError('gpu.shader', `${message}\n    in the shader at ${site}`);
}

/** A pair of braces. Values made inside it can be used while it is open. */
export interface Block {
  open: boolean;
  readonly trace: ShaderTrace;
}

let active: ShaderTrace | undefined;

export function currentTrace(): ShaderTrace {
  if (active) return active;
  throw shaderError('Shader values work only while a shader body runs, and a body cannot be async.');
}

export class ShaderTrace {
  readonly stage: ShaderStage;
  /** Declarations outside `main`, after the structs. */
  readonly globals: string[] = [];
  /** The bindings that the body writes to. */
  readonly written = new Set<string>();
  /** Where each condition was made that nothing has used yet. */
  readonly unusedConditions = new Map<object, string>();
  /** The loops that are open, outermost first. */
  readonly loops: object[] = [];
  block: Block = { open: true, trace: this };
  readonly #structs = new Map<string, { name: string; declaration: string }>();
  readonly #statements: string[] = [];
  #depth = 1;
  #names = 0;

  constructor(stage: ShaderStage) {
    this.stage = stage;
  }

  freshName(): string {
    return `t${this.#names++}`;
  }

  emit(statement: string): void {
    this.#statements.push('  '.repeat(this.#depth) + statement);
  }

  /** Runs a part of the user's body. */
  call<T>(body: () => T): T {
    if (typeof body !== 'function') throw shaderError('A block of a shader must be a function.');
    const result = body();
    if (!(result instanceof Promise)) return result;
    result.catch(() => {}); // It fails for the same reason once it goes on.
    throw shaderError('A shader body cannot be async: it runs once, to describe the work.');
  }

  nest(head: string, body: () => void): void {
    const outer = this.block;
    this.emit(`${head} {`);
    this.block = { open: true, trace: this };
    this.#depth++;
    this.call(body);
    this.#depth--;
    this.block.open = false;
    this.block = outer;
    this.emit('}');
  }

  requireStage(stage: ShaderStage, what: string): void {
    if (this.stage !== stage) throw shaderError(`${what} works only in a ${stage} shader.`);
  }

  /** The GLSL name of a schema. A struct is declared on first use. */
  typeOf(schema: Schema): string {
    switch (schema.type) {
      case 'vector':
        return schema.size === 1 ? SCALARS[schema.kind] : `${VECTOR_PREFIX[schema.kind]}vec${schema.size}`;
      case 'matrix':
        return `mat${schema.size}`;
      case 'array':
        return this.typeOf(schema.element).replace(/\[|$/, `[${schema.count}]$&`);
      case 'struct': {
        const key = nameOf(schema);
        if (!this.#structs.has(key)) {
          const members = this.membersOf(schema);
          const name = `S${this.#structs.size}`;
          this.#structs.set(key, { name, declaration: `struct ${name} { ${members} };` });
        }
        return this.#structs.get(key)!.name;
      }
    }
  }

  /** Users' names get a prefix, since `input` and `sample` are GLSL keywords. */
  membersOf({ fields }: Extract<Schema, { type: 'struct' }>): string {
    return Object.entries(fields)
      .map(([name, field]) => `${this.typeOf(field)} f_${name};`)
      .join(' ');
  }

  /** Runs `main` with this trace current. */
  record(main: () => void): void {
    const outer = active;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- operations on values find the trace here
    active = this;
    try {
      main();
    } finally {
      active = outer;
      this.block.open = false;
    }
    for (const site of this.unusedConditions.values()) {
      throw shaderError(
        "This condition is never used. JavaScript's if, ?:, && and || cannot see its value: use when(), .select(), .and() and .or().",
        site,
      );
    }
  }

  get source(): string {
    const structs = [...this.#structs.values()].map(({ declaration }) => declaration);
    return ['#version 450', ...structs, ...this.globals, 'void main() {', ...this.#statements, '}\n'].join(
      '\n',
    );
  }
}
