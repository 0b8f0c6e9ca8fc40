/** What the table says about each call. */
import type { Fields, Schema, Value, Values } from './schema.js';
import { WAIT } from './values.js';

/** A `pane` is a panel, a lock screen or a popup. A display that `waygate automate` has made is also `launched`. */
export type TargetKind =
  'connection' | 'server' | 'launched' | 'display' | 'output' | 'program' | 'window' | 'pane' | 'widget';

/**
 * The first four have a deadline. In the trace, an action has a picture before and after it, a wait or an assertion has one
 * after it, and a read has none. Libraries offer assertions through `expect`. An untimed call may take any time. An instant call ends at once, so libraries block on it.
 */
export type CallKind = TimedKind | 'untimed' | 'instant';
export type TimedKind = 'action' | 'wait' | 'assertion' | 'read';

export interface Signature {
  /** The parameters that libraries take by position, in their order. */
  readonly args?: Fields;
  /** The other parameters. A call with a deadline takes `timeout` at least. */
  readonly options?: Schema;
}

interface Details extends Signature {
  readonly result?: Schema;
  /** By default, libraries get a generated method. It may be written by hand, be left out, or be these properties. */
  readonly library?: 'custom' | 'internal' | readonly string[];
  /** The verb of `ctl` that makes this call and nothing else. */
  readonly verb?: string;
}

export interface Call extends Details {
  readonly method: string;
  readonly group: string;
  readonly targets: readonly TargetKind[];
  readonly kind: CallKind;
  readonly help: string;
}

/** It is sent as an object of its parameters, except that one with an argument and no options is sent as that argument. */
export interface SelectorSpec extends Signature {
  readonly from: readonly TargetKind[];
  readonly to: TargetKind;
  readonly help: string;
}

export type ArgsOf<S> = S extends { args: infer Args } ? Values<Args> : object;
export type ParamsOf<S> = ArgsOf<S> & (S extends { options: infer Options } ? Value<Options> : unknown);
export type ResultOf<C> = C extends { result: infer Result } ? Value<Result> : void;

function entry<Kind extends CallKind>(kind: Kind, options?: Schema) {
  return <const D extends Details>(details: D, help: string): D & { kind: Kind; help: string } => ({
    ...(options && { options }),
    ...details,
    kind,
    help,
  });
}

export const [action, wait, read] = [entry('action', WAIT), entry('wait', WAIT), entry('read', WAIT)];
export const assertion = entry('assertion');
export const [untimed, instant] = [entry('untimed'), entry('instant')];

type Placement = Pick<Call, 'method' | 'group' | 'targets'>;

/** Calls that have the same targets, by their methods. One object on the server has the handlers of each group. */
export function group<Entries extends Record<string, Omit<Call, keyof Placement>>>(
  name: string,
  targets: readonly TargetKind[],
  entries: Entries,
): { readonly [Method in keyof Entries]: Entries[Method] & Placement } {
  for (const [method, call] of Object.entries(entries)) Object.assign(call, { method, group: name, targets });
  return entries as { [Method in keyof Entries]: Entries[Method] & Placement };
}
