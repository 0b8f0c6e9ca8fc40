/** The host's globals that can be relayed: those with an audience, and with signatures for all that they lead to. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { closest } from 'fastest-levenshtein';
import type { GuardConfig } from '../policy/rules.js';
import { messageOf, WaygateError } from '../sys/errors.js';
import { lazy } from '../sys/library.js';
import { packagePath } from '../sys/package.js';
import { readUpTo } from '../sys/read-file.js';
import { type Access, admits } from '../wire/access.js';
import { parseProtocol } from '../wire/protocol-xml.js';
import type { ResourceClass } from '../wire/resource.js';
import type { InterfaceSpec } from '../wire/spec.js';
import { AUDIENCES, type HostAudience, NEVER_RELAYED, SECOND_GRANTS } from './audiences.js';
import { relayedClass } from './relayed.js';

/** The XML parser also refuses elements that are nested more than 100 deep. */
const MAX_MEBIBYTES = 1;

const shippedSpecs = lazy(() => {
  const folder = packagePath('protocols');
  const files = readdirSync(folder).filter((file) => file.endsWith('.xml'));
  return files.flatMap((file) => readSpecs(join(folder, file)));
});

function readSpecs(path: string): InterfaceSpec[] {
  try {
    return parseProtocol(readUpTo(path, MAX_MEBIBYTES).toString(), path).map(({ spec }) => spec);
  } catch (cause) {
    if (cause instanceof WaygateError && cause.code === 'wire.bad-protocol') throw cause;
    const message = `Cannot read the protocol ${path}: ${messageOf(cause)}.`;
    throw new WaygateError('guard.unreadable-protocol', message, { cause });
  }
}

export class Catalog {
  readonly #classes = new Map<string, ResourceClass>();
  readonly #audiences: ReadonlyMap<string, HostAudience>;

  /** What the config says of an interface replaces what is shipped. Throws if the result cannot be relayed. */
  constructor({ protocols, globals }: GuardConfig) {
    for (const spec of [...shippedSpecs(), ...protocols.flatMap(readSpecs)])
      this.#classes.set(
        spec.name,
        relayedClass(spec, (name) => this.#classes.get(name)!),
      );
    this.#audiences = new Map([...AUDIENCES, ...globals]);
    for (const [name, audience] of this.#audiences) {
      const obstacle = audience !== 'nobody' && this.#obstacleTo(name);
      if (obstacle) throw new WaygateError('guard.cannot-relay', `Cannot relay ${name}: ${obstacle}.`);
    }
  }

  /** The class for a global of that interface, if such a client may use it. */
  classFor(name: string, access: Access): ResourceClass | undefined {
    const audience = this.#audiences.get(name) ?? 'nobody';
    const second = audience === AUDIENCES.get(name) ? SECOND_GRANTS.get(name) : undefined;
    return audience !== 'nobody' && admits(audience, access) && admits(second ?? 'everyone', access)
      ? this.#classes.get(name)
      : undefined;
  }

  /** For an interface that is hidden only because nothing says otherwise: what the config would have to add. */
  lacks(name: string): string | undefined {
    if (this.#audiences.has(name) || NEVER_RELAYED.has(name)) return undefined;
    const audience = 'an entry in [guard.globals]';
    return this.#classes.has(name) ? audience : `its XML in [guard] protocols, and ${audience}`;
  }

  #obstacleTo(global: string): string | undefined {
    const reachable = new Set([global]);
    for (const name of reachable) {
      if (NEVER_RELAYED.has(name)) return `the guard serves ${name} itself`;
      const spec = this.#classes.get(name)?.spec;
      if (!spec) {
        const nearest = closest(name, [...this.#classes.keys()]);
        return `no XML defines ${name}. Add its file to "protocols" under [guard]; the nearest known name is ${nearest}`;
      }
      for (const message of [...spec.requests, ...spec.events]) {
        for (const arg of message.args.filter(({ type }) => type === 'new_id')) {
          if (!arg.interface) return `${name}.${message.name} can make an object of any interface`;
          reachable.add(arg.interface);
        }
      }
    }
    return undefined;
  }
}
