/** All outputs, side by side, and the settings that each keeps when it is unplugged and comes back. */
import * as geometry from '../graphics/geometry.js';
import type { PointIn, Size, Transform } from '../graphics/geometry.js';
import { identityOf, type Mode, type Screen, type ScreenState } from '../graphics/screen.js';
import { err, ok, type Result, unwrap, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { MAX_SCALE, MIN_SCALE } from '../sys/size.js';
import type { WlOutput } from '../wire/generated/wayland.js';
import { type Insets, Output } from './output.js';
import type { Scene } from './scene.js';
import type { Area } from './view.js';

/** What is left out stays as it is. */
export interface OutputSettings {
  readonly enabled?: boolean;
  /** An output that is only powered off keeps its place and its windows. */
  readonly powered?: boolean;
  /** The refresh rate is in millihertz; the nearest that the screen has is taken. */
  readonly mode?: Size & { readonly refresh?: number };
  /** Outputs that have none line up from left to right. */
  readonly position?: PointIn<'global'>;
  readonly scale?: number;
  readonly transform?: Transform;
  /** The name of the output to mirror whenever that is enabled. Outputs at one position mirror the first of them too. */
  readonly mirror?: string;
}

export class Outputs {
  /** An output has been plugged in or enabled. The scope ends when it leaves. */
  readonly added = new Signal<[output: Output, lifetime: Scope]>();
  /** Anything has changed: which outputs there are, their settings, or their work areas. */
  readonly changed = new Signal();
  /** A client has come to know an output by a new object. */
  readonly bound = new Signal<[Output, WlOutput]>();
  /** Somebody has asked for a screen to be on. */
  readonly poweredOn = new Signal();
  /** Every screen that is plugged in, enabled or not. */
  readonly connected = new Set<Output>();
  readonly #settings = new Map<string, OutputSettings>();
  /** The names for which `prefer` has given settings. */
  readonly #preferred = new Set<string>();
  #blanked = false;

  constructor(
    private readonly scene: Scene,
    private readonly log: Logger,
  ) {}

  get enabled(): Output[] {
    return [...this.connected].filter((output) => output.enabled);
  }

  /** The enabled outputs that are not mirrors. Windows and the pointer can be on these. */
  get independent(): Output[] {
    return [...this.connected].filter((output) => output.enabled && !output.source);
  }

  get first(): Output | undefined {
    return this.independent[0];
  }

  /** The smallest area that holds them all. */
  get span(): Area {
    const { independent } = this;
    return {
      rect: geometry.bounds(independent.map(({ rect }) => rect)),
      workArea: geometry.bounds(independent.map(({ workArea }) => workArea)),
    };
  }

  /** While blanked, every screen is off, whatever its own setting. */
  setBlanked(blanked: boolean): void {
    if (blanked === this.#blanked) return;
    this.#blanked = blanked;
    for (const output of this.enabled) this.#tryToConfigure(output, {});
  }

  /** Turns the screen of that name on or off, or else all screens, even ones that are unplugged for now. */
  setPower(powered: boolean, name?: string): void {
    const names = [...this.connected].map((output) => output.name);
    if (name !== undefined && ![...this.connected].some((output) => output.answersTo(name)))
      throw new WaygateError(
        'compositor.no-such-output',
        `There is no output ${JSON.stringify(name)}. There are: ${names.join(', ') || 'none'}.`,
      );
    for (const [known, settings] of this.#settings)
      if (name === undefined && !names.includes(known)) this.#settings.set(known, { ...settings, powered });
    const results = [...this.connected].map((output) =>
      output.answersTo(name ?? output.name) ? this.configure(output, { powered }) : ok(undefined),
    );
    results.forEach(unwrap);
  }

  /** Whether its settings ask for the screen to be on. It may have refused. */
  shouldBeOn(output: Output): boolean {
    const { enabled = true, powered = true } = this.#merged(output, {});
    return enabled && powered && !this.#blanked;
  }

  at(point: PointIn<'global'>): Output | undefined {
    return this.independent.find((output) => geometry.contains(output.rect, point));
  }

  /** The enabled output of that name. What is put on a mirror goes to the output that the mirror shows. */
  named(name: string | undefined): Output | undefined {
    const output = this.enabled.find((one) => one.answersTo(name));
    return output?.source ?? output;
  }

  /** The point on any output that is nearest to `point`. */
  nearest(point: PointIn<'global'>): PointIn<'global'> {
    const inside = this.independent.map(({ rect }) => geometry.nearestIn(rect, point));
    const distance = ({ x, y }: PointIn<'global'>): number => Math.hypot(x - point.x, y - point.y);
    return inside.sort((a, b) => distance(a) - distance(b))[0] ?? point;
  }

  /** Disposing the result unplugs the screen. `scale` is what it has unless a setting says otherwise. */
  plug(screen: Screen, scale = 1): Disposable {
    const output = new Output(screen, this.scene, scale);
    const scope = new Scope();
    this.connected.add(output);
    scope.defer(() => {
      this.connected.delete(output);
      this.#arrange({ output, enabled: false });
    });
    scope.use(screen.changed.on(() => this.#arrange({ output, enabled: output.enabled })));
    if (screen.retry) scope.use(screen.retry.on(() => this.#retry(output)));
    // A screen that cannot show the mode that is asked for is better in its own than dark.
    const lit = this.#tryToConfigure(output, {}) || this.#tryToConfigure(output, { mode: screen.state.mode });
    if (!lit) this.changed.emit();
    return scope;
  }

  /** Sets what the output of that name has now, if it is plugged in, and whenever it is from now on. Its power stays. */
  prefer(name: string, settings: OutputSettings): void {
    this.#settings.set(name, { powered: this.#settings.get(name)?.powered, ...settings });
    this.#preferred[Object.keys(settings).length > 0 ? 'add' : 'delete'](name);
    for (const output of this.connected) if (output.answersTo(name)) this.#tryToConfigure(output, {});
  }

  /** Turns a screen on or off that has refused before. That failure has been logged, and the screen says when to go on. */
  #retry(output: Output): void {
    const { screen } = output;
    const wanted = screenState(screen, { ...this.#merged(output, {}), mode: undefined }, this.#blanked);
    if (!wanted.ok || wanted.value.on === screen.state.on) return;
    if (!this.configure(output, {}).ok) this.configure(output, { mode: screen.state.mode });
  }

  /** Settings for a display go with it to any connector, and replace those of the connector. */
  #keyOf({ name, screen }: Output): string {
    return this.#preferred.has(identityOf(screen)) ? identityOf(screen) : name;
  }

  #tryToConfigure(output: Output, changes: OutputSettings): boolean {
    const result = this.configure(output, changes);
    if (!result.ok) this.log.warn(result.error.message, { output: output.name });
    return result.ok;
  }

  test(output: Output, changes: OutputSettings): Result<void> {
    const state = screenState(output.screen, this.#merged(output, changes), this.#blanked);
    return state.ok ? output.screen.test(state.value) : state;
  }

  configure(output: Output, changes: OutputSettings): Result<void> {
    if (changes.powered) this.poweredOn.emit();
    return this.configureAll(new Map([[output, changes]]));
  }

  /** Changes all of these outputs or none. Nobody is told of a state in between. */
  configureAll(changes: ReadonlyMap<Output, OutputSettings>): Result<void> {
    const wanted = [...changes].map(([output, change]) => {
      const settings = this.#merged(output, change);
      return { output, settings, enabled: settings.enabled ?? true, before: output.screen.state };
    });
    // Outputs go off first, to free what the others may need.
    wanted.sort((a, b) => Number(a.enabled) - Number(b.enabled));
    for (const [index, { output, settings }] of wanted.entries()) {
      const state = screenState(output.screen, settings, this.#blanked);
      const result = state.ok ? output.screen.commit(state.value) : state;
      if (result.ok) continue;
      for (const done of wanted.slice(0, index).reverse()) done.output.screen.commit(done.before);
      if (index > 0) this.scene.reshapeAll();
      return result;
    }
    for (const { output, settings } of wanted) {
      this.#settings.set(this.#keyOf(output), settings);
      output.scale = settings.scale ?? output.naturalScale;
      output.transform = settings.transform ?? output.screen.naturalTransform ?? 0;
    }
    this.#arrange(...wanted);
    return ok(undefined);
  }

  setInsets(output: Output, insets: Insets): void {
    const before = output.workArea;
    output.insets = insets;
    if (!geometry.sameRect(before, output.workArea)) this.changed.emit();
  }

  #merged(output: Output, changes: OutputSettings): OutputSettings {
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    return { ...this.#settings.get(this.#keyOf(output)), ...Object.fromEntries(given) };
  }

  /** Lays the outputs out again after some have changed, and tells everyone. */
  #arrange(...causes: { output: Output; enabled: boolean }[]): void {
    const before = this.enabled;
    const gone = causes.filter(({ output, enabled }) => output.enabled && !enabled);
    for (const { output, enabled } of causes) output.enabled = enabled;
    const fixed = (output: Output): PointIn<'global'> | undefined =>
      this.#settings.get(this.#keyOf(output))?.position;
    const changed = new Set(causes.flatMap(({ output, enabled }) => (enabled ? output : [])));
    this.#findSources(fixed);
    // A mirror gets a place too, so that it can be captured, but after the others, so that it leaves no gap.
    const rank = (output: Output): number => (output.source ? 2 : fixed(output) ? 0 : 1);
    let right = 0;
    for (const output of this.enabled.sort((a, b) => rank(a) - rank(b))) {
      const position = fixed(output) ?? { x: right, y: 0 };
      if (!geometry.samePoint(position, output.position)) changed.add(output);
      output.position = position;
      right = Math.max(right, position.x + output.rect.width);
    }
    this.scene.reshapeAll();
    for (const output of this.enabled.filter((one) => !before.includes(one))) {
      const lifetime = new Scope();
      lifetime.use(output.removed.on(() => dispose(lifetime)));
      changed.delete(output);
      this.added.emit(output, lifetime);
    }
    for (const { output } of gone) output.removed.emit();
    for (const output of changed) output.changed.emit();
    this.changed.emit();
  }

  #findSources(fixed: (output: Output) => PointIn<'global'> | undefined): void {
    const { enabled } = this;
    const named = (output: Output): Output | undefined =>
      enabled.find((other) => other.answersTo(this.#settings.get(this.#keyOf(output))?.mirror));
    const firstInPlace = (output: Output): Output => {
      const position = fixed(output);
      const isThere = (other: Output): boolean =>
        !named(other) && !!fixed(other) && geometry.samePoint(fixed(other)!, position!);
      return (position && enabled.find(isThere)) ?? output;
    };
    for (const output of this.connected) {
      const source = firstInPlace(named(output) ?? output);
      output.source = output.enabled && source !== output ? source : undefined;
    }
  }
}

function screenState(
  screen: Screen,
  { enabled = true, powered = true, mode, scale = 1 }: OutputSettings,
  blanked: boolean,
): Result<ScreenState> {
  if (!(scale >= MIN_SCALE && scale <= MAX_SCALE))
    return err(
      new WaygateError(
        'compositor.bad-scale',
        `A scale must be from ${MIN_SCALE} to ${MAX_SCALE}, not ${scale}.`,
      ),
    );
  const on = enabled && powered && !blanked;
  if (!mode) return ok({ on, mode: screen.state.mode });
  const { width, height, refresh } = mode;
  if (screen.modes.length === 0)
    return ok({ on, mode: { width, height, refresh: refresh || screen.state.mode.refresh } });

  const distance = (other: Mode): number => (refresh ? Math.abs(other.refresh - refresh) : 0);
  const [best] = screen.modes
    .filter((other) => geometry.sameSize(other, mode))
    .sort((a, b) => distance(a) - distance(b));
  if (best) return ok({ on, mode: best });
  const sizes = [...new Set(screen.modes.map((other) => `${other.width}x${other.height}`))].join(', ');
  return err(
    new WaygateError(
      'compositor.bad-mode',
      `${screen.name} has no mode ${width}x${height}. It has ${sizes}.`,
    ),
  );
}
