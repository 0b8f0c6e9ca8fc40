/** Calls the methods of one thing in the automation server: a display, or something on it. */
import { dirname, resolve } from 'node:path';
import timers from 'node:timers';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import type { ArgsOf, Call, ResultOf } from '../automation/api/call.js';
import { CONNECTION, LABEL, LAUNCHED } from '../automation/api/calls.js';
import {
  type AutomationReply,
  type AutomationRequest,
  decodeMessage,
  type Params,
  type Selector,
} from '../automation/api/protocol.js';
import type { Schema } from '../automation/api/schema.js';
import { WaygateError } from '../sys/errors.js';
import type { Channel } from './channel.js';

/** Taken now, before a test can replace it with a fake. */
const { setImmediate } = timers;
const FOLDER = `${dirname(fileURLToPath(import.meta.url))}/`;
const OWN_FRAMES = [FOLDER, pathToFileURL(FOLDER).href];

/** The server's time in the reply that the test is acting on. It is unset once the test has yielded to its event loop. */
let heardAt: number | undefined;

function hear(time: number | undefined): void {
  if (heardAt === undefined) setImmediate(() => (heardAt = undefined));
  heardAt = time;
}

/** The file and line of the test that is calling. */
export function callSite(): string | undefined {
  const frames = String(new Error().stack).split('\n');
  const foreign = frames.filter((frame) => !OWN_FRAMES.some((own) => frame.includes(own)));
  return /[ (](?:file:\/\/)?(\/.+:\d+):\d+\)?$/m.exec(foreign.join('\n'))?.[1];
}

function resultOf<T>({ result, error }: AutomationReply): T {
  if (error) throw new WaygateError(error.code, error.message);
  return (result ?? undefined) as T;
}

/** The server has a working directory of its own, and JSON has no `undefined`. A wrong value is left for it to refuse. */
export function forServer(value: unknown, { format }: Partial<Schema> = {}): unknown {
  if (format === 'path' && typeof value === 'string' && value !== '') return resolve(value);
  if (format === 'locator') return (value as { remote?: Remote } | undefined)?.remote?.target ?? value;
  if (format !== 'variables' || typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, text]) => [name, text ?? null]));
}

/** Returns a test's options, if they are an object and have none of the names in `taken`. */
export function checked<T extends object>(options: T, taken: readonly string[] = []): T {
  const invalid = (message: string): WaygateError => new WaygateError('testing.invalid-argument', message);
  if (typeof options !== 'object' || options === null)
    throw invalid(`The options must be an object, not ${inspect(options)}.`);
  const clash = taken.find((name) => name in options);
  if (clash) throw invalid(`There is no option ${clash} here.`);
  return options;
}

export class Remote {
  constructor(
    private readonly channel: Channel,
    /** An object, so that the garbage collector can tell when nothing refers to the display any more. On a control socket it has no id, but parameters for every call that takes them. */
    private readonly display?: { readonly id?: number; readonly defaults?: Params },
    readonly target: readonly Selector[] = [],
  ) {}

  /** Whether it is on a display that was running already. */
  get attached(): boolean {
    return !!this.display?.defaults;
  }

  hangUp(): void {
    this.channel.close();
  }

  /** Something on, or inside, this. */
  select(selector: Selector): Remote {
    return new Remote(this.channel, this.display, [...this.target, selector]);
  }

  /** As `select`, but a mistake in the selector is thrown here, where it was made. */
  selectChecked(selector: Selector): Remote {
    const remote = this.select(selector);
    remote.callSync(LABEL.label, {});
    return remote;
  }

  /** The request is sent before this returns, so calls start in the order in which they were made. */
  async call<C extends Call>(call: C, args: ArgsOf<C>, options: object = {}): Promise<ResultOf<C>> {
    const request = this.#request(call, args, options);
    const line = await new Promise<string>((replied) => this.channel.send(request, replied));
    const reply = decodeMessage(line) as AutomationReply;
    hear(reply.time);
    return resultOf(reply);
  }

  callSync<C extends Call>(call: C, args: ArgsOf<C>, options: object = {}): ResultOf<C> {
    const reply = decodeMessage(this.channel.sendSync(this.#request(call, args, options))) as AutomationReply;
    hear(heardAt ?? reply.time);
    return resultOf(reply);
  }

  /**
   * The moment that the test knows as now, on the server's clock. Programs go on drawing while a reply is on its way, and
   * what they draw in answer to one call must count for the next.
   */
  now(): number | undefined {
    if (heardAt === undefined) this.callSync(CONNECTION.hello, {});
    return heardAt;
  }

  /** Makes a call with what its method in the library was given: the arguments in their order, and then the options. */
  forward(call: Call, given: readonly unknown[]): unknown {
    const names = Object.keys(call.args ?? {});
    const args = Object.fromEntries(names.map((name, index) => [name, given[index]]));
    const options = (call.options && given[names.length]) as object | undefined;
    return call.kind === 'instant' ? this.callSync(call, args, options) : this.call(call, args, options);
  }

  #request(call: Call, args: object, options: object): AutomationRequest {
    const schemas = { ...call.options?.properties, ...call.args };
    const given = Object.entries({ ...checked(options, Object.keys(args)), ...args });
    const defaults = Object.entries(this.display?.defaults ?? {}).filter(([name]) => name in schemas);
    const params = Object.fromEntries(
      [...defaults, ...given.filter(([name, value]) => value !== undefined || !(name in schemas))].map(
        ([name, value]) => [name, forServer(value, schemas[name])],
      ),
    );
    // Only a call that appears in the trace needs its site, which is slow to find.
    const traced = call === LAUNCHED.spawn || (call.kind !== 'instant' && call.kind !== 'untimed');
    const site = traced ? callSite() : undefined;
    return { method: call.method, display: this.display?.id, target: this.target, params, site };
  }
}
