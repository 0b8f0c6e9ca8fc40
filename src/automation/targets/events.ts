/** The changes of windows, programs and outputs, kept in order for the callers of `events`. */
import type { Window } from '../../compositor/windows/window.js';
import type { DisplayServer } from '../../daemon/display.js';
import { describeProgram } from '../../daemon/health.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Value } from '../api/schema.js';
import type * as is from '../api/values.js';
import { invalid } from '../checks.js';

type DisplayEvent = Value<typeof is.EVENT>;

const KEPT = 4096;

export class EventLog implements Disposable {
  readonly grew = new Signal();
  readonly #scope = new Scope();
  readonly #events: DisplayEvent[] = [];
  /** The last event of each thing that still exists. */
  readonly #latest = new Map<object, DisplayEvent>();
  readonly #followed = new Set<Scope>();
  #count = 0;
  #windows = 0;

  constructor(private readonly display: DisplayServer) {
    const {
      compositor: { desktop, outputs },
      gate: { services },
    } = display;
    const noteOutputs = (): void => {
      for (const [subject, last] of this.#latest)
        if (last.type === 'output' && !outputs.connected.has(subject as never))
          this.#note(subject, { ...last, state: 'removed' }, true);
      for (const output of outputs.connected) {
        const { name, screen, rect } = output;
        this.#note(output, { type: 'output', name, state: screen.state.on ? 'on' : 'off', ...rect });
      }
    };
    const noteProgram = (program: (typeof services.all)[number]): void => {
      const { argv: _argv, ...status } = describeProgram(program);
      this.#note(program, { type: 'program', ...status }, !services.all.includes(program));
    };
    this.#scope.use(outputs.changed.on(noteOutputs));
    this.#scope.use(services.changed.on(noteProgram));
    this.#scope.use(desktop.mapped.on((window) => this.#follow(window)));
    noteOutputs();
    services.all.forEach(noteProgram);
    for (const window of desktop.windows) this.#follow(window);
  }

  /** The events that have come after that many. Without a number, they describe what is there now. */
  after(seen: number | undefined): Value<typeof is.EVENTS> {
    const dropped = this.#count - this.#events.length;
    if (seen !== undefined && (seen < dropped || seen > this.#count))
      throw invalid(
        `The events after number ${seen} are not known. Only the last ${KEPT} are kept, so read them sooner.`,
      );
    return {
      events: seen === undefined ? [...this.#latest.values()] : this.#events.slice(seen - dropped),
      next: this.#count,
    };
  }

  #follow(window: Window): void {
    const { desktop } = this.display.compositor;
    const id = ++this.#windows;
    const whileMapped = new Scope();
    this.#followed.add(whileMapped);
    whileMapped.defer(() => this.#followed.delete(whileMapped));
    const note = (state: string): void => {
      const { appId: name, title, pid, decision } = window;
      const focused = state === 'open' && desktop.active === window;
      this.#note(
        window,
        { type: 'window', name, state, id, title, pid, output: decision.output?.name, focused },
        state === 'closed',
      );
    };
    whileMapped.use(window.changed.on(() => note('open')));
    whileMapped.use(
      window.unmapped.on(() => {
        dispose(whileMapped);
        note('closed');
      }),
    );
    note('open');
  }

  #note(subject: object, event: DisplayEvent, gone = false): void {
    const same = JSON.stringify(this.#latest.get(subject)) === JSON.stringify(event);
    if (gone) this.#latest.delete(subject);
    else this.#latest.set(subject, event);
    if (same) return;
    if (this.#events.push(event) > KEPT) this.#events.shift();
    this.#count++;
    this.grew.emit();
  }

  [Symbol.dispose](): void {
    this.#followed.forEach(dispose);
    dispose(this.#scope);
  }
}
