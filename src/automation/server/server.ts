/** The automation server: it launches displays for one caller, and ends them all when that caller hangs up. */
import type { Readable, Writable } from 'node:stream';
import { whole } from '../../sys/options.js';
import { dispose } from '../../sys/scope.js';
import { SERVER } from '../api/calls.js';
import { check, invalid } from '../checks.js';
import { LAUNCHED_METHODS, LaunchedDisplay } from '../launch.js';
import { dispatch } from '../targets/targets.js';
import { serve } from './connection.js';
import { implement, type IncomingCall, type Methods } from './method.js';

/** Drivers, libraries and the nested backend read the process's own variables, so those must be the caller's. */
function adoptEnvironment(env: Readonly<Record<string, string | null>>): void {
  for (const name of Object.keys(process.env)) if (typeof env[name] !== 'string') delete process.env[name];
  for (const [name, value] of Object.entries(env))
    if (typeof value === 'string' && process.env[name] !== value) process.env[name] = value;
}

/** Disposing it kills every program at once. `closeAll` first lets them end in good order. */
export class AutomationServer implements Disposable {
  /** A closed display stays until it is forgotten, since its trace and its programs' output can still be read. */
  readonly #displays = new Map<number, LaunchedDisplay>();
  readonly #launching = new Set<Promise<unknown>>();
  #count = 0;

  readonly #methods: Methods<undefined> = implement(SERVER, {
    launch: (_none, { env, ...options }) => {
      if (env) adoptEnvironment(env);
      const launching = LaunchedDisplay.launch(options)
        .then((display) => {
          this.#displays.set(++this.#count, display);
          return this.#count;
        })
        .finally(() => this.#launching.delete(launching));
      this.#launching.add(launching);
      return launching;
    },

    forget: async (_none, { display }) => {
      await this.#displays.get(display)?.close();
      this.#displays.delete(display);
    },

    closeAll: () => this.closeAll(),
  });

  /** Resolves when the caller has hung up. */
  serve(input: Readable, output: Writable): Promise<void> {
    return serve(input, output, { call: (incoming) => this.#call(incoming) });
  }

  async closeAll(): Promise<void> {
    await Promise.allSettled(this.#launching);
    await Promise.allSettled([...this.#displays.values()].map((display) => display.close()));
  }

  #call(incoming: IncomingCall): unknown {
    if (Object.hasOwn(this.#methods, incoming.method))
      return this.#methods[incoming.method]!(undefined, incoming);
    const display = this.#displays.get(check("The request's display", incoming.display, whole(1)));
    if (!display) throw invalid(`There is no display ${incoming.display}.`);
    return dispatch(display, incoming, LAUNCHED_METHODS);
  }

  [Symbol.dispose](): void {
    this.#displays.forEach(dispose);
  }
}
