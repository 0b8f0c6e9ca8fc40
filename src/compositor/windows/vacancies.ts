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

/** `launch` is the one launch that may not take the place, since it is not a restarted one. */
type Entry = Omit<Vacancy, 'inputSince'> & { readonly launch?: object; readonly inputs: number };

export class Vacancies {
  readonly #programs = new WeakMap<object, Map<string, Entry>>();
  /** The windows that have taken a place. One may be a splash screen, which passes it on to the next. */
  readonly #returned = new WeakSet<Window>();
  #inputs = 0;

  constructor(activity: Signal) {
    activity.on(() => this.#inputs++);
  }

  leave(window: Window, wasActive: boolean): void {
    const { appId, parent, view, decision } = window;
    const { launch } = decision.rule;
    if (!launch || parent) return;
    const entries = this.#programs.get(launch.settings) ?? new Map<string, Entry>();
    const entry = { order: view.order, wasActive, inputs: this.#inputs };
    entries.set(appId, this.#returned.has(window) ? entry : { ...entry, launch });
    if (entries.size > MAX_APP_IDS) entries.delete(entries.keys().next().value!);
    this.#programs.set(launch.settings, entries);
  }

  /** The place that a window with this app id had in an earlier launch of the same program. */
  take(window: Window): Vacancy | undefined {
    const { launch } = window.decision.rule;
    const entries = launch && !window.parent ? this.#programs.get(launch.settings) : undefined;
    const entry = entries?.get(window.appId);
    entries?.delete(window.appId);
    if (!entry || entry.launch === launch) return undefined;
    this.#returned.add(window);
    return { ...entry, inputSince: entry.inputs !== this.#inputs };
  }
}
