/** The host's globals that can be relayed: those with an audience, and with signatures for all that they lead to. */
import { readFileSync } from 'node:fs';
import type * as Levenshtein from 'fastest-levenshtein';
import type { GuardConfig } from '../policy/rules.js';
import { WaygateError } from '../sys/errors.js';
import { lazy } from '../sys/library.js';
import { packagePath, requireLate } from '../sys/package.js';
import { type Access, admits } from '../wire/access.js';
import type { ResourceClass } from '../wire/resource.js';
import type { InterfaceSpec } from '../wire/spec.js';
import { AUDIENCES, type HostAudience, NEVER_RELAYED, SECOND_GRANTS } from './audiences.js';
import { readSpecs } from './protocol-files.js';
import { relayedClass } from './relayed.js';

/**
 * The build leaves the signatures of protocols/ here, because parsing the XML would be most of a start. Each line has an
 * interface's name, a tab, and its spec as JSON, which is parsed only when a client needs it.
 */
export const SHIPPED_SPECS_PATH = packagePath('dist/protocols.tsv');

const shippedSpecs = lazy(() =>
  readFileSync(SHIPPED_SPECS_PATH, 'utf8')
    .split('\n')
    .map((line) => line.split('\t') as [string, string]),
);

export class Catalog {
  /** As JSON. */
  readonly #specs: Map<string, string>;
  readonly #classes = new Map<string, ResourceClass>();
  readonly #audiences: ReadonlyMap<string, HostAudience>;

  /** What the config says of an interface replaces what is shipped. Throws if the result cannot be relayed. */
  constructor({ protocols, globals }: GuardConfig) {
    this.#specs = new Map(shippedSpecs());
    for (const spec of protocols.flatMap(readSpecs)) this.#specs.set(spec.name, JSON.stringify(spec));
    this.#audiences = new Map([...AUDIENCES, ...globals]);
    for (const [name, audience] of protocols.length > 0 ? this.#audiences : globals) {
      const obstacle = audience !== 'nobody' && this.#obstacleTo(name);
      if (obstacle) throw new WaygateError('guard.cannot-relay', `Cannot relay ${name}: ${obstacle}.`);
    }
  }

  /** The class for a global of that interface, if such a client may use it. */
  classFor(name: string, access: Access): ResourceClass | undefined {
    const audience = this.#audiences.get(name) ?? 'nobody';
    const second = audience === AUDIENCES.get(name) ? SECOND_GRANTS.get(name) : undefined;
    return audience !== 'nobody' && admits(audience, access) && admits(second ?? 'everyone', access)
      ? this.#classOf(name)
      : undefined;
  }

  #specOf(name: string): InterfaceSpec | undefined {
    const json = this.#specs.get(name);
    return json === undefined ? undefined : (JSON.parse(json) as InterfaceSpec);
  }

  #classOf(name: string): ResourceClass {
    if (!this.#classes.has(name))
      this.#classes.set(
        name,
        relayedClass(this.#specOf(name)!, (child) => this.#classOf(child)),
      );
    return this.#classes.get(name)!;
  }

  /** For an interface that is hidden only because nothing says otherwise: what the config would have to add. */
  lacks(name: string): string | undefined {
    if (this.#audiences.has(name) || NEVER_RELAYED.has(name)) return undefined;
    const audience = 'an entry in [guard.globals]';
    return this.#specs.has(name) ? audience : `its XML in [guard] protocols, and ${audience}`;
  }

  #obstacleTo(global: string): string | undefined {
    const reachable = new Set([global]);
    for (const name of reachable) {
      if (NEVER_RELAYED.has(name)) return `the guard serves ${name} itself`;
      const spec = this.#specOf(name);
      if (!spec) {
        const { closest } = requireLate('fastest-levenshtein') as typeof Levenshtein;
        const nearest = closest(name, [...this.#specs.keys()]);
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
