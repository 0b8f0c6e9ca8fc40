/** A client's object that stands for one on the host. */
import { type Argument, Resource, type ResourceClass } from '../wire/resource.js';
import type { InterfaceSpec, MessageSpec } from '../wire/spec.js';

export interface Forwarder {
  forward(target: Resource, request: MessageSpec, args: readonly Argument[]): void;
}

export abstract class Relayed extends Resource {
  forwarder: Forwarder | undefined;

  /** The host does the work for it, and the guard cannot tell when the host has withdrawn it. */
  override get budget(): undefined {
    return undefined;
  }

  override passesFdsOn(): boolean {
    return true;
  }

  override dispatch(request: MessageSpec, args: Argument[]): void {
    this.forwarder?.forward(this, request, args);
  }
}

/** `classOf` gives the classes of the objects that this interface's messages make. */
export function relayedClass(spec: InterfaceSpec, classOf: (name: string) => ResourceClass): ResourceClass {
  return class extends Relayed {
    static readonly spec = { ...spec, requests: spec.requests.map(opaque), events: spec.events.map(opaque) };

    override childClass(name: string): ResourceClass {
      return classOf(name);
    }
  };
}

/** On the wire a string is an array. Taken as one, it passes byte for byte, whether it is UTF-8 or not. */
function opaque(message: MessageSpec): MessageSpec {
  const args = message.args.map((arg) => (arg.type === 'string' ? { ...arg, type: 'array' as const } : arg));
  return { ...message, args };
}
