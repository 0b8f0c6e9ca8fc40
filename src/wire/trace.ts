/** A message as text, in the manner of WAYLAND_DEBUG. */
import { UniqueFd } from '../sys/fd.js';
import { printable } from '../sys/log-format.js';
import { type Argument, Resource } from './resource.js';
import type { ArgSpec, MessageSpec } from './spec.js';

export function describe(target: Resource, message: MessageSpec, args: readonly Argument[]): string {
  const text = message.args.map((spec, index) => describeArgument(spec, args[index] ?? null));
  return `${target.toString()}.${message.name}(${text.join(', ')})`;
}

function describeArgument({ type }: ArgSpec, value: Argument): string {
  if (value === null) return 'nil';
  if (value instanceof UniqueFd) return `fd ${value.get()}`;
  if (value instanceof Uint8Array) return `array[${value.length}]`;
  if (typeof value === 'string') return printable(JSON.stringify(value));
  const text = value instanceof Resource ? value.toString() : String(value);
  return type === 'new_id' ? `new id ${text}` : text;
}
