/** Joins the table of calls to their handlers: it checks the parameters, and gives a call its deadline and its trace. */
import { show } from '../../sys/options.js';
import type { Call, ParamsOf, ResultOf, TimedKind } from '../api/call.js';
import type { AutomationRequest, Params } from '../api/protocol.js';
import { checkParams } from '../checks.js';
import type { SpawnedProcess } from '../programs/spawned-process.js';
import type { CallContext } from './call-context.js';
import type { Driver, TimedCall } from './driver.js';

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

export type Methods<T> = Readonly<Record<string, (receiver: T, incoming: IncomingCall) => unknown>>;

export type Handler<T, C extends Call> = (
  receiver: T,
  params: ParamsOf<C>,
  context: C['kind'] extends TimedKind ? CallContext : IncomingCall,
) => ResultOf<C> | Promise<ResultOf<C>>;

type AnyHandler<T> = (receiver: T, params: Params, context: CallContext | IncomingCall) => unknown;

function answer<T>(call: Call, handler: AnyHandler<T>, receiver: T, incoming: IncomingCall): unknown {
  const { method, kind } = call;
  const { params = {}, site = '', signal } = incoming;
  const [values, options] = checkParams(call, params);
  if (kind === 'instant' || kind === 'untimed') return handler(receiver, params, incoming);

  const { driver, label, run } = receiver as CallTarget;
  driver.assertOpen();
  const title = (): string => {
    const { since: _since, not, ...shown } = options;
    const spelt =
      Object.keys(shown).length > 0 ? [...values, shown] : values.filter((one) => one !== undefined);
    const subject = kind === 'assertion' ? `expect(${label})${not ? '.not' : ''}` : label;
    return `${method.includes('.') ? method : `${subject}.${method}`}(${spelt.map(show).join(', ')})`;
  };
  const { timeout, artifacts } = options as Partial<TimedCall>;
  return driver.perform({ kind, title, site, timeout, artifacts, run, signal }, (context) =>
    handler(receiver, params, context),
  );
}

/** Takes a group of the table, and a handler for each of its calls. The compiler reports one that is missing. */
export function implement<T, Group extends Readonly<Record<string, Call>>>(
  calls: Group,
  handlers: NoInfer<{ readonly [Method in keyof Group]: Handler<T, Group[Method]> }>,
): Methods<T> {
  return Object.fromEntries(
    Object.values(calls).map((call) => [
      call.method,
      (receiver: T, incoming: IncomingCall) =>
        answer(call, handlers[call.method] as AnyHandler<T>, receiver, incoming),
    ]),
  );
}
