/** Control flow and memory inside a shader body. JavaScript's own `if` and `for` run while tracing, and unroll. */
import { checkSchema, show } from '../schema/input.js';
import { isSchema, type Schema } from '../schema/schema.js';
import { BOOL, codeOf, coerce, evaluate, named, schemaOf, sizeOf, U32 } from './symbolic.js';
import { currentTrace, shaderError } from './trace.js';
import type { Condition, Expr, ExprLike, Ref, Typed, Vector } from './types.js';

export function when(condition: Condition, then: () => void, otherwise?: () => void): void {
  const trace = currentTrace();
  trace.nest(`if (${coerce(BOOL, condition, 'The condition of when()')})`, then);
  if (otherwise !== undefined) trace.nest('else', otherwise);
}

export interface Loop {
  readonly break: () => void;
  readonly continue: () => void;
}

function loop(head: string, body: (loop: Loop) => void): void {
  const trace = currentTrace();
  const jump = (keyword: string) => (): void => {
    if (currentTrace().loops.at(-1) !== control)
      throw shaderError(`${keyword}() works only on the innermost loop.`);
    trace.emit(`${keyword};`);
  };
  const control: Loop = { break: jump('break'), continue: jump('continue') };
  trace.loops.push(control);
  trace.nest(head, () => body(control));
  trace.loops.pop();
}

/** Runs `body` for each index from 0 up to, but without, `count`. */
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
  loop(`for (${type} ${index} = ${type}(0); ${index} < ${end}; ${index}++)`, (control) =>
    body(named(schema, index) as never, control),
  );
}

/** `condition` is a function because it is computed again before each turn. */
export function repeatWhile(condition: () => Condition, body: (loop: Loop) => void): void {
  const trace = currentTrace();
  loop('while (true)', (control) => {
    trace.emit(`if (!${coerce(BOOL, trace.call(condition), 'The condition of repeatWhile()')}) break;`);
    return body(control);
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
  return named(schema, name, { space: 'workgroup' }) as never;
}

/** Waits for the whole workgroup, and makes its writes visible. Every invocation must reach the same call. */
export function barrier(): void {
  const trace = currentTrace();
  trace.requireStage('compute', 'barrier()');
  trace.emit('groupMemoryBarrier();');
  trace.emit('barrier();');
}

/** Drops this fragment. */
export function discard(): void {
  const trace = currentTrace();
  trace.requireStage('fragment', 'discard()');
  trace.emit('discard;');
}
