/** Checks on what users pass, for the mistakes that JavaScript lets through. Each error shows the value. */
import { inspect } from 'node:util';
import * as v from 'valibot';
import { ANYTHING, described, FLAG, range, TEXT, validator, whole } from '../../sys/options.js';
import { invalid } from '../../vulkan/checks.js';
import { isSchema, nameOf } from './schema.js';

/** A short picture of whatever a user passed, for an error message. */
export function show(value: unknown): string {
  if (isSchema(value)) return `the schema ${nameOf(value)}`;
  return inspect(value, { depth: 0, maxArrayLength: 5, maxStringLength: 40, breakLength: Infinity });
}

/** Throws unless `value` is a schema of something that can lie in memory. */
export function checkSchema(value: unknown, what: string): void {
  if (!isSchema(value)) throw invalid(`${what} must be a schema such as f32 or vec3, not ${show(value)}.`);
  if (value.type === 'vector' && value.kind === 'bool') {
    throw invalid(`${what} cannot be bool, which exists only inside shaders: use u32.`);
  }
}

/** Throws unless `value` is an object whose keys can be part of a GLSL name. */
export function checkNames(value: unknown, what: string): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw invalid(`${what} must be an object, not ${show(value)}.`);
  }
  const bad = Object.keys(value).find((name) => !/^[A-Za-z]\w*$/.test(name));
  if (bad !== undefined) {
    throw invalid(`${what} has the name "${bad}": use a letter, then letters, digits and underscores.`);
  }
}

const gpu = validator('gpu.invalid', show);

/** Every draw and dispatch calls this, so it builds a schema only to word the error. So does `checkOptions`. */
export function checkInteger(value: unknown, what: string, min = 0, max = 0xffffffff): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  return gpu.check(what, value, whole(min, max));
}

export function checkChoice<T extends string>(value: T, what: string, choices: readonly string[]): T {
  gpu.check(what, value, described(`one of ${choices.join(', ')}`, v.picklist(choices)));
  return value;
}

export function checkFlag(value: unknown, what: string): boolean {
  return gpu.check(what, value, FLAG);
}

export function checkNumber(value: unknown, what: string, min = -Infinity, max = Infinity): number {
  const finite = gpu.check(what, value, described('a number', v.pipe(v.number(), v.finite())));
  return gpu.check(what, finite, range(min, max));
}

/** The name that debuggers and validation messages show for an object. */
export function checkName(value: unknown): string | undefined {
  return value === undefined ? value : gpu.check('name', value, TEXT);
}

/** Checks only the names. Each value is checked where it is used, against the device's limits. */
export function checkOptions(options: unknown, what: string, known: readonly string[]): void {
  if (typeof options === 'object' && options && Object.keys(options).every((key) => known.includes(key)))
    return;
  gpu.checkOptions(options, Object.fromEntries(known.map((name) => [name, ANYTHING])), what);
}
