/** How a method of the protocol is defined: its parameters, and what it does to its target. */
import { type OptionType, type OptionTypes, show } from '../../sys/options.js';
import { check, checkOptions, lookUp, MILLISECONDS } from '../checks.js';
import type { Call, Driver } from './driver.js';
import type { AutomationRequest, Params } from '../api/protocol.js';
import type { SpawnedProcess } from '../programs/spawned-process.js';
import type { Step } from './call-context.js';

/** What a call is about: a display, an output, a window, a widget or a program. */
export interface CallTarget {
  readonly driver: Driver;
  /** As a test would write it, such as `window({ title: 'Save' })`. */
  readonly label: string;
  /** The one program that it belongs to, if the test has said so. */
  readonly run?: SpawnedProcess;
}

/** A request, with the connection that it came on. */
export interface IncomingCall extends AutomationRequest {
  /** Aborts when the caller hangs up. */
  readonly signal: AbortSignal;
}

export type Method<T> = (receiver: T, incoming: IncomingCall) => unknown;
export type Methods<T> = Readonly<Record<string, Method<T>>>;

type Values<Types> = { readonly [Name in keyof Types]: Types[Name] extends OptionType<infer T> ? T : never };
export type OptionValues<Types> = Partial<Values<Types>>;

/** `args` are the parameters that the library takes by position, in their order. The rest are options. */
function split(params: Params, args: OptionTypes, types: OptionTypes): [values: unknown[], options: Params] {
  const values = Object.entries(args).map(([name, type]) => check(name, params[name], type));
  const options = Object.fromEntries(Object.entries(params).filter(([name]) => !Object.hasOwn(args, name)));
  checkOptions(options, types);
  return [values, options];
}

/** A method that has no deadline, and is not in the trace. */
export function untimed<T, Args extends OptionTypes, Options extends OptionTypes>(
  args: Args,
  options: Options,
  body: (receiver: T, params: Values<Args> & OptionValues<Options>, incoming: IncomingCall) => unknown,
): Method<T> {
  return (receiver, incoming) => {
    const { params = {} } = incoming;
    split(params, args, options);
    return body(receiver, params as Values<Args> & OptionValues<Options>, incoming);
  };
}

function timed(kind: Call['kind']) {
  return <T extends CallTarget, Args extends OptionTypes, Options extends OptionTypes>(
      args: Args,
      options: Options,
      body: (receiver: T, params: Values<Args> & OptionValues<Options>, step: Step) => unknown,
    ): Method<T> =>
    (receiver, { method, params = {}, site = '', signal }) => {
      const { driver, label, run } = receiver;
      driver.assertOpen();
      const [values, given] = split(params, args, { ...options, timeout: MILLISECONDS });
      const title = (): string => {
        const { since: _since, ...shown } = given;
        const spelt =
          Object.keys(shown).length > 0 ? [...values, shown] : values.filter((one) => one !== undefined);
        return `${method.includes('.') ? method : `${label}.${method}`}(${spelt.map(show).join(', ')})`;
      };
      const { timeout, artifacts } = given as Pick<Call, 'timeout' | 'artifacts'>;
      return driver.perform({ kind, title, site, timeout, artifacts, run, signal }, (step) =>
        body(receiver, params as Values<Args> & OptionValues<Options>, step),
      );
    };
}

/** Methods with a deadline. In the trace, an action has a picture before and after it, a wait one after it, a read none. */
export const [action, wait, read] = [timed('action'), timed('wait'), timed('read')];

export function invoke<T>(methods: Methods<T>, receiver: T, incoming: IncomingCall): unknown {
  return lookUp(methods, 'The method', incoming.method)(receiver, incoming);
}
