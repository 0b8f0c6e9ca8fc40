/** The automation server: it launches displays for one caller, and ends them all when that caller hangs up. */
import type { Readable, Writable } from 'node:stream';
import { PrivateDirectory } from '../../daemon/session.js';
import { whole } from '../../sys/options.js';
import { dispose, Slot } from '../../sys/scope.js';
import { SERVER } from '../api/calls.js';
import { check, invalid } from '../checks.js';
import { LAUNCHED_METHODS, LaunchedDisplay } from '../launch.js';
import { dispatch } from '../targets/targets.js';
import { Archive } from './archive.js';
import { serve } from './connection.js';
import { implement, type IncomingCall, type Methods } from './method.js';

/** Drivers, libraries and the nested backend read the process's own variables, so those must be the caller's. */
function adoptEnvironment(env: Readonly<Record<string, string | null>>): void {
  for (const name of Object.keys(process.env)) if (typeof env[name] !== 'string') delete process.env[name];
  for (const [name, value] of Object.entries(env))
    if (typeof value === 'string' && process.env[name] !== value) process.env[name] = value;
}

/** How many closed displays stay in memory. Older ones are archived. */
const KEPT = 16;

/** Disposing it kills every program at once. `closeAll` first lets them end in good order. */
export class AutomationServer implements Disposable {
  /** A closed display stays until it is forgotten, since its trace and its programs' output can still be read. */
  readonly #displays = new Map<number, LaunchedDisplay | Archive>();
  /** The numbers of the closed displays that are still in memory, the oldest first. */
  readonly #closed = new Set<number>();
  readonly #folder = new Slot<PrivateDirectory>();
  readonly #launching = new Set<Promise<unknown>>();
  #count = 0;

  readonly #methods: Methods<undefined> = implement(SERVER, {
    launch: (_none, { env, ...options }) => {
      if (env) adoptEnvironment(env);
      const launching = LaunchedDisplay.launch(options)
        .then((display) => {
          const number = ++this.#count;
          this.#displays.set(number, display);
          display.closed.on(() => void this.#retire(number).catch(() => {}));
          return number;
        })
        .finally(() => this.#launching.delete(launching));
      this.#launching.add(launching);
      return launching;
    },

    forget: async (_none, { display }) => {
      const known = this.#displays.get(display);
      if (known instanceof Archive) dispose(known);
      else await known?.close();
      this.#closed.delete(display);
      this.#displays.delete(display);
    },

    closeAll: () => this.closeAll(),
  });

  /** Resolves when the caller has hung up. */
  serve(input: Readable, output: Writable): Promise<void> {
    return serve(input, output, { call: (incoming) => this.call(incoming) });
  }

  async closeAll(): Promise<void> {
    await Promise.allSettled(this.#launching);
    await Promise.allSettled(
      [...this.#displays.values()].flatMap((display) => (display instanceof Archive ? [] : display.close())),
    );
  }

  async #retire(number: number): Promise<void> {
    const [oldest = number] = this.#closed.add(number);
    if (this.#closed.size <= KEPT) return;
    this.#closed.delete(oldest);
    // The runtime directory is in memory too.
    if (!this.#folder.value) this.#folder.set(new PrivateDirectory({ TMPDIR: process.env.TMPDIR }));
    const archive = await Archive.of(
      this.#displays.get(oldest) as LaunchedDisplay,
      `${this.#folder.value!.path}/${oldest}`,
    );
    if (this.#displays.has(oldest)) this.#displays.set(oldest, archive);
    else dispose(archive);
  }

  call(incoming: IncomingCall): unknown {
    if (Object.hasOwn(this.#methods, incoming.method))
      return this.#methods[incoming.method]!(undefined, incoming);
    const display = this.#displays.get(check("The request's display", incoming.display, whole(1)));
    if (!display) throw invalid(`There is no display ${incoming.display}.`);
    return display instanceof Archive
      ? display.call(incoming)
      : dispatch(display, incoming, LAUNCHED_METHODS);
  }

  [Symbol.dispose](): void {
    this.#displays.forEach(dispose);
    dispose(this.#folder);
  }
}
