/** Control flow and memory inside a shader body. JavaScript's own `if` and `for` run while tracing, and unroll. */
import { checkSchema, show } from '../schema/input.js';
import { isSchema, type Schema } from '../schema/schema.js';
import {
  BOOL,
  codeOf,
  coerce,
  evaluate,
  global,
  named,
  schemaOf,
  sizeOf,
  Symbolic,
  U32,
} from './symbolic.js';
import { currentTrace, shaderError, userSite } from './trace.js';
import type { Bool, Condition, Expr, ExprLike, Ref, Typed, Vector } from './types.js';

/** Mesa unrolls loops up to this count, and they then take no turns. */
const UNROLLED = 32;

/** Whether a shader could return `value`. The result of an atomic does not count: it is usually ignored. */
function isResult(value: unknown, depth = 0): boolean {
  if (value instanceof Symbolic) return !currentTrace().effectResults.has(value);
  if (typeof value !== 'object' || value === null)
    return typeof value === 'number' || typeof value === 'boolean';
  return depth < 4 && Object.values(value).some((part) => isResult(part, depth + 1));
}

/**
 * Traces a block. JavaScript's `return` leaves only the callback, so the shader would go on and give a wrong result.
 * An arrow function without braces returns its last call's value by accident, which is fine if it did some work.
 */
function block<Args extends unknown[]>(
  head: string,
  callback: (...args: Args) => unknown,
  args: () => Args,
): void {
  const trace = currentTrace();
  if (typeof callback !== 'function') throw shaderError('A block of a shader must be a function.');
  const { effects, statements } = trace.frame;
  const empty = statements.length + 2;
  const result = trace.nest(head, () => callback(...args()));
  const source = String(callback).replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '');
  const returns = source.endsWith('}')
    ? isResult(result) || /([{;}]|(?<!\bif\b[^\n]*)\n)\s*return\s*(undefined\s*)?;?\s*\}$/.test(source)
    : result instanceof Symbolic && effects === trace.frame.effects;
  if (returns) {
    const message =
      "JavaScript's return leaves only this callback, not the shader. Write when(condition, () => earlyReturn(value)), or choose a value with condition.select(a, b).";
    trace.mistakes.push(shaderError(message));
  }
  if (effects === trace.frame.effects && statements.length > empty)
    trace.doubts.set(callback, { message: 'This block computes, but sets nothing.', site: userSite() });
}

/**
 * The shader's `if`: runs `then` where the condition holds, and `otherwise` elsewhere.
 * To leave the shader from a branch, call `earlyReturn`.
 */
export function when(condition: Condition, then: () => void, otherwise?: () => void): void {
  const { frame } = currentTrace();
  const before = frame.turns;
  block(`if (${coerce(BOOL, condition, 'The condition of when()')})`, then, (): [] => []);
  if (otherwise === undefined) return;
  const { turns } = frame;
  frame.turns = before;
  block('else', otherwise, (): [] => []);
  frame.turns = Math.max(turns, frame.turns);
}

/** The shader's `return`: leaves the innermost shader function, or else the shader, with `value` as its result. */
export function earlyReturn(value?: unknown): void {
  const trace = currentTrace();
  trace.frame.exits++;
  trace.effect(`${`return ${trace.frame.result(value)}`.trim()};`);
}

/** Controls the loop whose body receives it. */
export interface Loop {
  /** Leaves the loop. */
  readonly break: () => void;
  /** Goes on to the loop's next turn. */
  readonly continue: () => void;
}

function loop<Args extends unknown[]>(
  head: string,
  body: (...args: Args) => void,
  args: (loop: Loop) => Args,
): void {
  const trace = currentTrace();
  const jump = (keyword: string) => (): void => {
    if (currentTrace().frame.loops.at(-1) !== control)
      throw shaderError(`${keyword}() works only on the innermost loop.`);
    trace.frame.exits++;
    trace.effect(`${keyword};`);
  };
  const control: Loop = { break: jump('break'), continue: jump('continue') };
  trace.frame.loops.push(control);
  block(head, body, () => args(control));
  trace.frame.loops.pop();
}

/**
 * The shader's `for`: runs `body` for each index from 0 to `count - 1`.
 * Mesa 22's CPU driver, as on Debian 12, stops a shader's loops after 65,535 turns in all, nested ones counted together.
 * More is an error there if the counts are JavaScript numbers and nothing leaves early. Otherwise it cannot be seen.
 */
export function repeat(count: number, body: (index: Vector<'u32', 1>, loop: Loop) => void): void;
export function repeat<S extends { type: 'vector'; kind: 'i32' | 'u32'; size: 1 }>(
  count: Typed<S>,
  body: (index: Expr<S>, loop: Loop) => void,
): void;
export function repeat(count: unknown, body: (index: never, loop: Loop) => void): void {
  const trace = currentTrace();
  const schema = sizeOf(count, 'i32') === 1 ? schemaOf(count)! : U32;
  const end = codeOf(evaluate(schema, coerce(schema, count, 'The count of repeat()')));
  const [type, index] = [trace.typeOf(schema), trace.freshName()];
  const { frame } = trace;
  const { turns, exits } = frame;
  loop(
    `for (${type} ${index} = ${type}(0); ${index} < ${end}; ${index}++)`,
    body,
    (control): [never, Loop] => [named(schema, index) as never, control],
  );
  if (typeof count === 'number' && exits === frame.exits)
    frame.turns = turns + count * (frame.turns - turns + Number(count > UNROLLED));
}

/**
 * The shader's `while`. `condition` is a function because it is computed again before each turn.
 * Mesa 22's CPU driver ends it without a word once the shader's loops have taken 65,535 turns.
 */
export function repeatWhile(condition: () => Condition, body: (loop: Loop) => void): void {
  const trace = currentTrace();
  loop('while (true)', body, (control): [Loop] => {
    trace.emit(`if (!${coerce(BOOL, trace.call(condition), 'The condition of repeatWhile()')}) break;`);
    return [control];
  });
}

/** Memory of this invocation alone, which `set` can change. */
export function variable<S extends Schema>(schema: S, initial: NoInfer<ExprLike<S>>): Ref<S> {
  if (!isSchema(schema)) throw shaderError(`variable() takes a schema first, not ${show(schema)}.`);
  const code = coerce(schema, initial, 'The first value of a variable');
  return evaluate(schema, code, { space: 'variable' }) as never;
}

/** Memory that the invocations of a workgroup share. It starts with no particular contents. */
export function shared<S extends Schema>(schema: S): Ref<S> {
  const trace = currentTrace();
  trace.requireStage('compute', 'shared()');
  checkSchema(schema, 'The argument of shared()');
  const name = trace.freshName();
  trace.globals.push(`shared ${trace.typeOf(schema)} ${name};`);
  return global(schema, name, { space: 'workgroup' }) as never;
}

/** Waits for the whole workgroup, and makes its writes visible. Every invocation must reach the same call. */
export function barrier(): void {
  const trace = currentTrace();
  trace.requireStage('compute', 'barrier()');
  trace.emit('groupMemoryBarrier();');
  trace.effect('barrier();');
}

/** Drops this fragment. */
export function discard(): void {
  const trace = currentTrace();
  trace.requireStage('fragment', 'discard()');
  trace.effect('discard;');
}

/** True in exactly one active invocation of each subgroup. */
export function subgroupElect(): Bool {
  return evaluate(BOOL, 'subgroupElect()') as never;
}
