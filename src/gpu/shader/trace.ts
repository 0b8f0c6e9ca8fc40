/** A shader body runs once, on symbolic values. The trace collects the GLSL statements that it leaves behind. */
import { fileURLToPath } from 'node:url';
import { WaygateError } from '../../sys/errors.js';
import { nameOf, type Schema, VECTOR_PREFIX } from '../schema/schema.js';

export type ShaderStage = 'compute' | 'vertex' | 'tessControl' | 'tessEvaluation' | 'geometry' | 'fragment';

const TOOLKIT = ['..', '../../vulkan/'].map((folder) => new URL(folder, import.meta.url));
const SCALARS = { f32: 'float', f16: 'float16_t', i32: 'int', u32: 'uint', bool: 'bool' };
const VECTORS = { ...VECTOR_PREFIX, f16: 'f16' };

/** The GLSL extensions that a shader needs if its source matches. */
const EXTENSIONS: [RegExp, string[]][] = [
  [
    /\b(float16_t|f16vec)/,
    ['GL_EXT_shader_explicit_arithmetic_types_float16', 'GL_EXT_shader_subgroup_extended_types_float16'],
  ],
  [
    /\b(subgroup[A-Z]|gl_(Num)?Subgroup)/,
    ['vote', 'arithmetic', 'ballot', 'shuffle', 'shuffle_relative'].map(
      (name) => `GL_KHR_shader_subgroup_${name}`,
    ),
  ],
];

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

/** The GLSL function that is being written: `main`, or a shader function. */
export interface FunctionFrame {
  readonly statements: string[];
  /** The loops that are open, outermost first. */
  readonly loops: object[];
  depth: number;
  /** How many of the statements write to memory or jump. */
  effects: number;
  /** How many of those leave a loop or the function. */
  exits: number;
  /** The turns that the loops so far take, where that is known now. */
  turns: number;
  /** Hands a result to the caller. It gives what follows `return`, and may emit statements first. */
  result: (value: unknown) => string;
}

export interface ShaderFunctionCode {
  readonly name: string;
  readonly effects: boolean;
  readonly turns: number;
}

function newFrame(result: FunctionFrame['result']): FunctionFrame {
  return { statements: [], loops: [], depth: 1, effects: 0, exits: 0, turns: 0, result };
}

export function noResult(value: unknown): string {
  if (value === undefined) return '';
  throw shaderError('This shader returns nothing, so earlyReturn() takes no value here.');
}

/** A pair of braces. Values made inside it can be used while it is open. */
export interface Block {
  open: boolean;
  readonly trace: ShaderTrace;
  /** Unset outside all functions. */
  readonly frame?: FunctionFrame;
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
  /** What seems to have no effect. The first of these becomes a warning when the body has run. */
  readonly doubts = new Map<object, { message: string; site: string }>();
  /** The values of calls that were made for what they write, such as atomics. */
  readonly effectResults = new WeakSet<object>();
  /** The first of these is thrown when the body has run, unless that throws a more precise error. */
  readonly mistakes: Error[] = [];
  /** The shader functions that the body has called. One that is still being traced has no entry but its key. */
  readonly functions = new Map<object, ShaderFunctionCode | undefined>();
  /** How many writes to storage, shared memory and textures there have been. */
  stores = 0;
  readonly globalBlock: Block = { open: true, trace: this };
  frame = newFrame(noResult);
  block: Block = { open: true, trace: this, frame: this.frame };
  readonly #structs = new Map<string, { name: string; declaration: string }>();
  readonly #definitions: string[] = [];
  #names = 0;

  constructor(stage: ShaderStage) {
    this.stage = stage;
  }

  freshName(): string {
    return `t${this.#names++}`;
  }

  emit(statement: string): void {
    this.frame.statements.push('  '.repeat(this.frame.depth) + statement);
  }

  /** Emits a statement that writes to memory or jumps. */
  effect(statement: string): void {
    this.frame.effects++;
    this.emit(statement);
  }

  /** Runs a part of the user's body. */
  call<T>(body: () => T): T {
    if (typeof body !== 'function') throw shaderError('A block of a shader must be a function.');
    const result = body();
    if (!(result instanceof Promise)) return result;
    result.catch(() => {}); // It fails for the same reason once it goes on.
    throw shaderError('A shader body cannot be async: it runs once, to describe the work.');
  }

  nest<T>(head: string, body: () => T): T {
    const { block, frame } = this;
    this.emit(`${head} {`);
    this.block = { open: true, trace: this, frame };
    frame.depth++;
    const result = this.call(body);
    frame.depth--;
    this.block.open = false;
    this.block = block;
    this.emit('}');
    return result;
  }

  /** Writes a GLSL function, whose statements `body` emits. */
  define(head: string, result: FunctionFrame['result'], body: () => void): void {
    const { block, frame } = this;
    const inner = (this.frame = newFrame(result));
    this.block = { open: true, trace: this, frame: inner };
    body();
    this.#definitions.push([`${head} {`, ...inner.statements, '}'].join('\n'));
    [this.block, this.frame] = [block, frame];
  }

  requireStage(stage: ShaderStage, what: string): void {
    if (this.stage !== stage) throw shaderError(`${what} works only in a ${stage} shader.`);
  }

  /** The GLSL name of a schema. A struct is declared on first use. */
  typeOf(schema: Schema): string {
    switch (schema.type) {
      case 'vector':
        return schema.size === 1 ? SCALARS[schema.kind] : `${VECTORS[schema.kind]}vec${schema.size}`;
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
    for (const mistake of this.mistakes) throw mistake;
    for (const site of this.unusedConditions.values()) {
      throw shaderError(
        "This condition is never used. JavaScript's if, ?:, && and || cannot see its value: use when(), .select(), .and() and .or().",
        site,
      );
    }
    const [doubt] = this.doubts.values();
    if (doubt) process.emitWarning(shaderError(doubt.message, doubt.site).message, { code: 'gpu.no-effect' });
  }

  get source(): string {
    const structs = [...this.#structs.values()].map(({ declaration }) => declaration);
    const main = ['void main() {', ...this.frame.statements, '}\n'];
    const code = [...structs, ...this.globals, ...this.#definitions, ...main].join('\n');
    const extensions = EXTENSIONS.flatMap(([pattern, names]) => (pattern.test(code) ? names : []));
    return ['#version 450', ...extensions.map((name) => `#extension ${name} : enable`), code].join('\n');
  }
}
