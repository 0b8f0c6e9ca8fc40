/** Applies a config to a compositor: at the start, and again at each reload. */
import { isDeepStrictEqual } from 'node:util';
import { showBackground } from '../compositor/background.js';
import { Blanking } from '../compositor/blanking.js';
import type { Compositor } from '../compositor/compositor.js';
import { DEFAULT_REPEAT } from '../compositor/seat/keyboard.js';
import type { Window } from '../compositor/windows/window.js';
import type { TrustedLaunch } from '../exec/trusted-launch.js';
import type { InputEvent } from '../graphics/input.js';
import { ALL_OUTPUTS, type Config, type KioskConfig, NO_CONFIG, type WindowRule } from '../policy/rules.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import { followHours } from './opening-hours.js';
import { restrictShortcuts } from './shortcuts.js';

export class Settings implements Disposable {
  readonly blanking: Blanking;
  readonly #scope = new Scope();
  readonly #background = this.#scope.use(new Slot());
  readonly #cursorHiding = this.#scope.use(new Slot());
  readonly #hours = this.#scope.use(new Slot());
  readonly #shortcuts = this.#scope.use(new Slot());
  #config = NO_CONFIG;

  constructor(
    private readonly compositor: Compositor,
    private readonly launchOf: (window: Window) => TrustedLaunch | undefined,
  ) {
    this.blanking = this.#scope.use(new Blanking(compositor));
  }

  get vtSwitching(): boolean {
    return this.#config.kiosk.vtSwitching;
  }

  apply(config: Config): void {
    const { scene, outputs, seat } = this.compositor;
    const { background, blankAfter, hideCursor, offBetween } = config.kiosk;
    const { keymap, repeatRate = DEFAULT_REPEAT.rate, repeatDelay = DEFAULT_REPEAT.delay } = config.keyboard;
    const wanted = new Map(config.outputs.map(({ name, ...settings }) => [name, settings]));
    for (const name of new Set([...this.#config.outputs.map((output) => output.name), ...wanted.keys()]))
      outputs.prefer(name, wanted.get(name) ?? {});
    const before = this.#config;
    this.#config = config;

    this.#assignWindows(config);
    this.#background.set(background && showBackground(background, scene, outputs));
    this.#hideCursor(hideCursor);
    this.blanking.setTimeout(blankAfter);
    seat.serials.recentInput.required = config.clipboard.needsInput;
    seat.setKeymap(keymap);
    seat.keyboard.setRepeat({ rate: repeatRate, delay: repeatDelay });
    const { numlock, shortcuts } = config.keyboard;
    if (numlock && (!before.keyboard.numlock || keymap !== before.keyboard.keymap)) seat.lockNumbers();
    dispose(this.#shortcuts);
    this.#shortcuts.set(shortcuts && restrictShortcuts(seat, shortcuts));
    if (config !== before && !isDeepStrictEqual(offBetween, before.kiosk.offBetween))
      this.#keepHours(offBetween);
  }

  #keepHours(hours: KioskConfig['offBetween']): void {
    const changed = (closed: boolean): void => this.blanking.setClosed(closed);
    this.#hours.set(hours && followHours(hours, this.compositor.clock, changed));
    if (!hours) changed(false);
  }

  /** The outputs that the config puts windows on, and that are not connected. */
  get missingOutputs(): string[] {
    const { windows, services } = this.#config;
    return this.#missing([...windows, ...services].map(({ output }) => output));
  }

  #missing(names: readonly (string | undefined)[]): string[] {
    const present = [...this.compositor.outputs.connected];
    return [...new Set(names)].flatMap((name) =>
      name === undefined || name === ALL_OUTPUTS || present.some((one) => one.answersTo(name)) ? [] : name,
    );
  }

  /** A name may be mistyped, or its screen may come later, so this is only a warning. */
  warnOfMissingOutputs(): void {
    const { windows, rules, services, bindings, touch, outputs } = this.#config;
    const wanted = [...windows, ...rules, ...services, ...bindings, ...touch].map(({ output }) => output);
    const connected = [...this.compositor.outputs.connected].map(({ name }) => name);
    for (const output of this.#missing([...wanted, ...outputs.flatMap(({ name, mirror }) => [name, mirror])]))
      this.compositor.log.warn('the config names an output that is not connected', { output, connected });
  }

  /** For each key the narrowest rule wins: the app id's, then the launch's, then the one for every window. */
  #assignWindows({ windows, rules, services }: Config): void {
    const byAppId = (wanted?: string): WindowRule =>
      windows.filter(({ appId }) => appId === wanted).reduce((first, next) => ({ ...next, ...first }), {});
    this.compositor.desktop.setRules({
      ruleFor: (window) => {
        const [own, common, launch] = [byAppId(window.appId), byAppId(), this.launchOf(window)];
        const { area, z, focus } = { ...common, ...own };
        const output = own.output ?? launch?.settings.output ?? common.output;
        // A program that a caller or a key has launched is new each time.
        return { output, area, z, focus, launch: launch?.origin || launch?.trigger ? undefined : launch };
      },
      reserved: new Set([...windows, ...rules, ...services].flatMap(({ output }) => output ?? [])),
    });
  }

  #hideCursor(hiding: KioskConfig['hideCursor']): void {
    const { clock, seat } = this.compositor;
    const scope = new Scope();
    this.#cursorHiding.set(scope);
    seat.cursor.setEnabled(hiding !== true);
    if (typeof hiding !== 'number') return;
    const timer = scope.use(new Slot());
    const restart = (): void => timer.set(clock.after(hiding, () => seat.cursor.hide()));
    scope.use(seat.pointer.used.on(restart));
    restart();
  }

  /** Applies [[touch]] to an event from the backend. Nothing is left of one whose output is not there. */
  adjust(event: InputEvent): InputEvent | undefined {
    if (!('at' in event)) return event;
    const { touch } = this.#config;
    const { x, y, screen, device } = event.at;
    // Some touch screens present themselves as absolute mice, but not every such mouse is one.
    const rule =
      touch.find(({ name }) => name !== undefined && name === device) ??
      touch.find(({ name }) => name === undefined && event.type !== 'position');
    if (!rule) return event;
    const output = this.compositor.outputs.enabled.find((output) => output.answersTo(rule.output));
    if (rule.output !== undefined && !output) return undefined;
    const [a = 1, b = 0, c = 0, d = 0, e = 1, f = 0] = rule.calibration ?? [];
    return { ...event, at: { x: a * x + b * y + c, y: d * x + e * y + f, screen: output?.screen ?? screen } };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
