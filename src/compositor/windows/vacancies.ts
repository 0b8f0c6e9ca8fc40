/** The places that the windows of a program have left, kept for when it has been restarted. */
import type { Signal } from '../../sys/signal.js';
import type { Order } from '../view.js';
import type { Window } from './window.js';

export interface Vacancy {
  readonly order: Order;
  readonly wasActive: boolean;
  /** Whether there has been input since the window left. */
  readonly inputSince: boolean;
}

/** A client chooses its app ids, so only the latest of each program are kept. */
const MAX_APP_IDS = 16;

type Entry = Omit<Vacancy, 'inputSince'> & { readonly launch: object; readonly inputs: number };

export class Vacancies {
  readonly #programs = new WeakMap<object, Map<string, Entry>>();
  #inputs = 0;

  constructor(activity: Signal) {
    activity.on(() => this.#inputs++);
  }

  leave({ appId, parent, view: { order }, decision }: Window, wasActive: boolean): void {
    const { launch } = decision.rule;
    if (!launch || parent) return;
    const entries = this.#programs.get(launch.settings) ?? new Map<string, Entry>();
    this.#programs.set(
      launch.settings,
      entries.set(appId, { order, wasActive, launch, inputs: this.#inputs }),
    );
    if (entries.size > MAX_APP_IDS) entries.delete(entries.keys().next().value!);
  }

  /** The place that a window with this app id had in an earlier launch of the same program. */
  take({ appId, parent, decision }: Window): Vacancy | undefined {
    const { launch } = decision.rule;
    const entries = launch && !parent ? this.#programs.get(launch.settings) : undefined;
    const entry = entries?.get(appId);
    entries?.delete(appId);
    return entry && entry.launch !== launch
      ? { ...entry, inputSince: entry.inputs !== this.#inputs }
      : undefined;
  }
}
