/** A message as text, in the manner of WAYLAND_DEBUG. */
import { UniqueFd } from '../sys/fd.js';
import { printable } from '../sys/foreign-text.js';
import type { WireValue } from './codec.js';
import type { ArgSpec, MessageSpec } from './spec.js';

/** A protocol object, which prints as its interface and its id. */
interface Named {
  toString(): string;
}

export function describe(target: Named, message: MessageSpec, args: readonly (WireValue | Named)[]): string {
  const text = message.args.map((spec, index) => describeArgument(spec, args[index] ?? null));
  return `${target.toString()}.${message.name}(${text.join(', ')})`;
}

function describeArgument({ type }: ArgSpec, value: WireValue | Named): string {
  if (value === null) return 'nil';
  if (value instanceof UniqueFd) return `fd ${value.get()}`;
  if (value instanceof Uint8Array) return `array[${value.length}]`;
  if (typeof value === 'string') return printable(JSON.stringify(value));
  const text = value.toString();
  return type === 'new_id' ? `new id ${text}` : text;
}
