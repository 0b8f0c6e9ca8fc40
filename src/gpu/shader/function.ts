/** Shader functions. Each becomes one GLSL function in a shader, however often the shader calls it. */
import { invalid } from '../../vulkan/checks.js';
import { isList } from '../schema/codec.js';
import { show } from '../schema/input.js';
import { isSchema, type Schema } from '../schema/schema.js';
import { coerce, evaluate, evaluateEffect, named, type Symbolic } from './symbolic.js';
import { currentTrace, noResult, shaderError, type ShaderFunctionCode } from './trace.js';
import type { Expr, ExprLike } from './types.js';

/** What `fn()` returns. Call it inside a shader. */
export type ShaderFunction<Params extends readonly Schema[], Result> = (
  ...args: { -readonly [Index in keyof Params]: ExprLike<Params[Index]> }
) => Result extends Schema ? Expr<Result> : void;

/**
 * A function for shaders, with a schema for each parameter and for the result. Its body is compiled once for each
 * shader that calls it, whereas a plain JavaScript function is copied into the shader at every call.
 * It needs no device, so a library can export it.
 *
 * @example
 * ```ts
 * import { earlyReturn, f32, fn, when } from 'waygate/gpu';
 *
 * export const safeDivide = fn([f32, f32], f32, (a, b) => {
 *   when(b.eq(0), () => earlyReturn(0));
 *   return a.div(b);
 * });
 * ```
 */
export function fn<const Params extends readonly Schema[], Result extends Schema>(
  params: Params,
  result: Result,
  body: NoInfer<(...args: { -readonly [Index in keyof Params]: Expr<Params[Index]> }) => ExprLike<Result>>,
): ShaderFunction<Params, Result>;
/** A function for shaders that returns nothing. Make it inside a shader's body, where it can write to the bindings. */
export function fn<const Params extends readonly Schema[]>(
  params: Params,
  body: NoInfer<(...args: { -readonly [Index in keyof Params]: Expr<Params[Index]> }) => void>,
): ShaderFunction<Params, void>;
export function fn(params: readonly Schema[], ...rest: unknown[]): unknown {
  const body = rest.pop() as (...args: Symbolic[]) => unknown;
  const [result] = rest as [Schema?];
  const schemas = isList(params) && [...params, ...rest].every(isSchema);
  if (!schemas || rest.length > 1 || typeof body !== 'function' || isSchema(body))
    throw invalid(
      `fn() takes an array of schemas, the result's schema if any, and a function, not ${show([params, ...rest, body])}.`,
    );
  const identity = {};

  function define(): ShaderFunctionCode {
    const trace = currentTrace();
    if (trace.functions.has(identity))
      throw shaderError('A shader function cannot call itself: use repeatWhile().');
    trace.functions.set(identity, undefined);
    const name = `fn_${trace.freshName()}`;
    const list = params.map((schema, i) => `${trace.typeOf(schema)} p${i}`).join(', ');
    const resultOf = result
      ? (value: unknown): string => coerce(result, value, "The function's result")
      : noResult;
    const { stores } = trace;
    let turns = 0;
    trace.define(`${result ? trace.typeOf(result) : 'void'} ${name}(${list})`, resultOf, () => {
      const value = trace.call(() => body(...params.map((schema, i) => named(schema, `p${i}`))));
      if (result) trace.emit(`return ${resultOf(value)};`);
      ({ turns } = trace.frame);
    });
    const defined = { name, effects: trace.stores > stores, turns };
    trace.functions.set(identity, defined);
    return defined;
  }

  return (...args: unknown[]) => {
    const trace = currentTrace();
    if (args.length !== params.length)
      throw shaderError(`This shader function takes ${params.length} arguments, not ${args.length}.`);
    const codes = params.map((schema, i) => coerce(schema, args[i], `The function's argument ${i + 1}`));
    const { name, effects, turns } = trace.functions.get(identity) ?? define();
    trace.frame.turns += turns;
    const call = `${name}(${codes.join(', ')})`;
    if (effects) trace.stores++;
    if (!result) return trace.effect(`${call};`);
    return (effects ? evaluateEffect : evaluate)(result, call);
  };
}
