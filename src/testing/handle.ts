/** Gives the library's objects a method for each call of the table. Their types are in generated/calls.ts. */
import type { Call } from '../automation/api/call.js';
import type { Remote } from './remote.js';

type Calls = Readonly<Record<string, Call>>;

const generated = (calls: Calls): Call[] =>
  Object.values(calls).filter(({ library, kind }) => !library && kind !== 'assertion');

/** Something in the automation server: a display, or a thing on it. */
export abstract class Handle {
  readonly #remote: Remote;

  /** @internal */
  constructor(remote: Remote) {
    this.#remote = remote;
  }

  /** @internal */
  get remote(): Remote {
    return this.#remote;
  }

  /** @internal */
  protected static offer(...groups: Calls[]): void {
    for (const call of groups.flatMap(generated)) {
      function value(this: Handle, ...given: unknown[]): unknown {
        return this.#remote.forward(call, given);
      }
      Object.defineProperty(this.prototype, call.method, { value, writable: true, configurable: true });
    }
  }
}

/** @internal An object such as `display.keyboard`, whose methods are those of `calls` without their prefix. */
export function device<Methods>(display: Remote, calls: Calls): Methods {
  const method = (call: Call): unknown[] => [
    call.method.split('.')[1],
    (...given: unknown[]) => display.forward(call, given),
  ];
  return Object.fromEntries(generated(calls).map(method)) as Methods;
}
