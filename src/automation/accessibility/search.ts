/** The locator of a widget. It reads the tree anew with every look, and waits until the widget can take input. */
import * as geometry from '../../graphics/geometry.js';
import type { Point, Rect } from '../../graphics/geometry.js';
import { systemClock } from '../../sys/clock.js';
import { WaygateError } from '../../sys/errors.js';
import { invalid } from '../checks.js';
import type { Pictured } from '../pictures/pictures.js';
import type { Subject } from '../pictures/shot.js';
import type { SpawnedProcess } from '../programs/spawned-process.js';
import { type CallContext, NotYet } from '../server/call-context.js';
import type { Driver } from '../server/driver.js';
import { PaneLocator, subjectOf } from '../targets/locator.js';
import { type Pane, surfaceOf } from '../targets/windows.js';
import type { AccessibilityBus } from './bus.js';
import { describeNearest, describeWidget } from './describe.js';
import { contradiction, cover } from './hit-target.js';
import { locate, middleOf, type Place } from './place.js';
import { runQueries, type WidgetQuery } from './query.js';
import { inView, scrollTowards } from './scroll.js';
import { allPanes, readForest } from './tree.js';
import type { Widget } from './widget.js';

/** Milliseconds: between two looks, since a tree can change with no sign on the display, and that a widget must stay put. */
const [POLL, STILL] = [50, 35];
/** Milliseconds that a look gets even at the deadline. With a shorter timeout, it gets `ONE_LOOK` while the bus answers. */
const [PATIENCE, ONE_LOOK] = [1000, 20_000];
/** How long a program gets to show the effect of an input, in milliseconds, where it need not show any. */
const REACTION = 1000;
const LISTED = 10;
const REMEDY = '. To click it without the mouse, pass useAction: true (--use-action)';

export function notYet(reason: string): NotYet {
  return new NotYet(reason, systemClock.now() + POLL);
}

/** What one look has seen. */
export interface Sighting {
  /** The top-level widgets, if the locator has no queries. */
  readonly matches: readonly Widget[];
  /** The dialogs that keep input from the rest of their program. */
  readonly modals: readonly Widget[];
}

export interface Aim {
  readonly widget: Widget;
  /** In global coordinates. */
  readonly point: Point;
}

export class WidgetSearch implements Pictured {
  readonly label: string;
  readonly run: SpawnedProcess | undefined;

  /** Without a `scope`, it searches every window, panel and lock screen. */
  constructor(
    readonly driver: Driver,
    private readonly scope?: PaneLocator,
    readonly queries: readonly WidgetQuery[] = [],
  ) {
    this.label = [scope?.label ?? 'display', ...queries.map(({ label }) => label)].join('.');
    this.run = scope?.run;
  }

  narrowed(query: WidgetQuery): WidgetSearch {
    return new WidgetSearch(this.driver, this.scope, [...this.queries, query]);
  }

  /** Whether there is nothing to search in. */
  get absent(): boolean {
    return (this.scope?.candidates() ?? allPanes(this.driver.display.compositor)).length === 0;
  }

  get #bus(): AccessibilityBus {
    if (this.driver.accessibility) return this.driver.accessibility;
    throw invalid(
      'Finding widgets needs launchDisplay({ accessibility: true }), or waygate run --accessibility.',
    );
  }

  /** As `call.until`, for a probe that asks programs over the bus. One that hangs there costs the timeout, and no more. */
  until<T>(call: CallContext, goal: string, probe: () => Promise<T | NotYet>): Promise<T> {
    return call.until(goal, () => this.answered(call, probe(), goal));
  }

  async answered<T>(call: CallContext, work: Promise<T>, goal = this.label): Promise<T> {
    let done = false;
    const settled = Promise.allSettled([work]).then(() => (done = true));
    const [bus, start] = [this.#bus, systemClock.now()];
    const reason = (): string =>
      systemClock.now() - bus.lastReply < PATIENCE
        ? 'its widgets are still being read'
        : 'its program does not answer on the accessibility bus';
    await call.until(
      goal,
      () => done || new NotYet(reason(), Infinity, settled),
      () =>
        Math.min(
          Math.max(start, bus.lastReply) + PATIENCE,
          start + (call.timeout < PATIENCE ? ONE_LOOK : PATIENCE),
        ),
    );
    return work;
  }

  /** Whether `holds` comes true within the time that a program gets to react to an input. */
  reacts(call: CallContext, holds: () => Promise<boolean>): Promise<boolean> {
    const end = systemClock.now() + REACTION;
    const probe = async (): Promise<boolean | NotYet> =>
      (await this.answered(call, holds())) ||
      (systemClock.now() <= end && new NotYet('it has not reacted', systemClock.now() + 10));
    return call.until(this.label, probe, () => Infinity);
  }

  async look(call: CallContext): Promise<Sighting | NotYet> {
    const bus = this.#bus;
    const { compositor } = this.driver.display;
    call.explain = undefined;
    const pane = this.scope?.find(false);
    if (pane instanceof NotYet) return new NotYet(`there is no ${this.scope!.label}`);
    const { tops, others } = await readForest(bus, call, compositor, pane ? [pane] : allPanes(compositor));
    if (tops.length === 0)
      return notYet(
        `${pane ? 'its program has not' : 'no program has'} put a window on the accessibility bus`,
      );

    const roots = pane && pane.view !== pane.view.root ? await this.#drawnIn(pane, tops) : tops;
    const all = roots.flatMap((root) => [root, ...root.descendants()]);
    const found = await runQueries(this.queries, all, (query, searched) => {
      call.explain = () => this.#nearest(call, searched, query);
    });
    const matches = this.queries.length > 0 ? await this.#inScope(pane, found) : roots;
    return { matches, modals: [...tops, ...others].filter((top) => top.has('modal')) };
  }

  /** The one widget that matches. */
  async find(call: CallContext): Promise<Widget | NotYet> {
    const sighting = await this.look(call);
    return sighting instanceof NotYet ? sighting : this.only(sighting);
  }

  async only({ matches }: Sighting): Promise<Widget | NotYet> {
    if (matches.length <= 1) return matches[0] ?? notYet('nothing matches');
    const lines = await Promise.all(matches.slice(0, LISTED).map(describeWidget));
    const message = `${this.label} must match one, and matches ${matches.length}:\n  ${lines.join('\n  ')}`;
    throw new WaygateError('testing.ambiguous', message);
  }

  /** Waits until the widget is enabled, in view, still and not covered. `spot` picks a point of its visible part. */
  aim(call: CallContext, { enabled = true, spot = middleOf } = {}): Promise<Aim> {
    const { compositor } = this.driver.display;
    const scrolled = { once: false };
    return this.until(call, this.label, async () => {
      const sighting = await this.look(call);
      if (sighting instanceof NotYet) return sighting;
      const widget = await this.only(sighting);
      if (widget instanceof NotYet) return widget;
      const pane = widget.path[0]!.pane!;
      const obstacle = this.#obstacle(widget, sighting, enabled) ?? this.#locatorOf(pane).activate(false);
      if (obstacle instanceof NotYet) return notYet(obstacle.reason);
      const before = await this.#reveal(call, widget, scrolled);
      if (before instanceof NotYet) return before;

      // Chromium only guesses when it is first asked what is at a point.
      await Promise.all([
        call.acting(),
        call.pause(STILL),
        widget.inWebPage && cover(before, spot(before.visible)),
      ]);
      // The look as a whole has the deadline.
      await this.driver.roundTrip(call, surfaceOf(pane), () => (call.ended ? 0 : Infinity));
      const [place] = await Promise.all([locate(compositor, widget), widget.refresh()]);
      if (!place || !geometry.sameRect(place.visible, before.visible)) return notYet('it is moving');
      const local = spot(place.visible);
      const doubt = await contradiction(place, local);
      if (doubt) return notYet(doubt + REMEDY);
      const other = await cover(place, local);
      const point = this.#obstacle(widget, sighting, enabled) ?? this.#reach(place, local);
      return point instanceof NotYet ? point : other ? notYet(other) : { widget, point };
    });
  }

  /** Where a widget that has been aimed at is now. It does not scroll, or bring its window to the front. */
  pointOf(call: CallContext, widget: Widget): Promise<Point> {
    return this.until(call, this.label, async () => {
      const place = await locate(this.driver.display.compositor, widget);
      return place && inView(place)
        ? this.#reach(place, middleOf(place.visible))
        : notYet('it is not in view together with what is dragged');
    });
  }

  /** Has the program itself do what a click on the widget does. This needs no place. */
  async act(call: CallContext): Promise<Widget> {
    const widget = await this.until(call, this.label, async () => {
      const sighting = await this.look(call);
      if (sighting instanceof NotYet) return sighting;
      const found = await this.only(sighting);
      return found instanceof NotYet ? found : (this.#obstacle(found, sighting, true) ?? found);
    });
    await call.acting();
    // A program that opens a modal dialog may answer only once that has closed.
    let done: boolean | undefined | null = null;
    void widget.owner.bus.call(widget.ref, 'act', 0).then((result) => (done = result));
    await this.reacts(call, () => Promise.resolve(done !== null));
    if (done === null || done) return widget;
    throw new WaygateError(
      'testing.wrong-widget',
      `${this.label} has no action that works: ${await describeWidget(widget)}.`,
    );
  }

  async subject(call: CallContext, ready = true): Promise<Subject | NotYet> {
    const find = async (): Promise<Place | NotYet> => {
      const widget = await this.find(call);
      if (widget instanceof NotYet) return widget;
      // Once it is in view, it is left where it is.
      const place = await this.#reveal(call, widget, { once: true });
      return place instanceof NotYet || !ready || place.pane.shell.ready
        ? place
        : notYet('its window is not ready');
    };
    const place = await this.answered(call, find());
    if (place instanceof NotYet) return place;
    const subject = subjectOf(this.driver, place.pane);
    return subject instanceof NotYet ? subject : { ...subject, rect: globalRect(place.pane, place.visible) };
  }

  /** The outermost of `widgets` and their descendants that are drawn in the popup. */
  async #drawnIn(popup: Pane, widgets: readonly Widget[]): Promise<Widget[]> {
    const inside = new Set(await this.#inScope(popup, widgets));
    const found = widgets.map(async (widget) =>
      inside.has(widget) ? [widget] : this.#drawnIn(popup, widget.children),
    );
    return (await Promise.all(found)).flat();
  }

  /** A popup's locator finds only what is drawn in that popup. */
  async #inScope(pane: Pane | undefined, widgets: readonly Widget[]): Promise<readonly Widget[]> {
    if (!pane || pane.view === pane.view.root) return widgets;
    const places = await Promise.all(
      widgets.map((widget) => locate(this.driver.display.compositor, widget, false)),
    );
    return widgets.filter((_, index) => places[index]?.pane.view === pane.view);
  }

  async #nearest(call: CallContext, searched: readonly Widget[], query: WidgetQuery): Promise<string[]> {
    const lines = await this.answered(call, describeNearest(searched, query.sought));
    const page = searched.some(({ role, children }) => role === 'document' && children.length > 0);
    const hint =
      !page && searched[0]?.owner.toolkit === 'chromium'
        ? ['Chromium and Electron may need --force-renderer-accessibility.']
        : [];
    return [
      ...(lines.length > 0 ? ['The nearest widgets are:', ...lines.map((line) => `  ${line}`)] : []),
      ...hint,
    ];
  }

  #locatorOf(pane: Pane): PaneLocator {
    const { compositor } = this.driver.display;
    return new PaneLocator(this.driver, this.label, () =>
      allPanes(compositor).filter(({ view }) => view === pane.view.root),
    );
  }

  #obstacle(widget: Widget, { modals }: Sighting, enabled: boolean): NotYet | undefined {
    const { window } = widget.path[0]!.pane!;
    if (enabled && !widget.enabled) return notYet('it is disabled');
    if (widget.path.some((one) => one.role === 'document' && one.has('busy')))
      return notYet('its page is loading');
    const blocked = window && modals.some(({ pane }) => pane?.window?.parent === window);
    return blocked ? notYet('a modal dialog is open on its window') : undefined;
  }

  /** `scrolled` keeps a widget that cannot be brought further into view from being scrolled to for ever. */
  async #reveal(call: CallContext, widget: Widget, scrolled: { once: boolean }): Promise<Place | NotYet> {
    const place = await locate(this.driver.display.compositor, widget);
    if (!place) return notYet(`it has no place on the screen yet${REMEDY}`);
    if (place.doubt) return notYet(place.doubt + REMEDY);
    if (scrolled.once && inView(place)) return place;
    if (await scrollTowards(this.driver, call, place)) scrolled.once = true;
    else if (inView(place)) return place;
    return notYet(`it is out of view${REMEDY}`);
  }

  #reach({ pane, boxes }: Place, local: Point): Point | NotYet {
    const { scene, outputs } = this.driver.display.compositor;
    const point = pane.view.toGlobal.point(local);
    if (!outputs.at(point)) return notYet('it is on no output');
    const view = scene.hit(point)?.view;
    const listed = boxes.at(-1)!.widget.inSelectPopup;
    const reached = listed ? view !== pane.view && view?.root === pane.view.root : view === pane.view;
    return reached ? point : notYet(listed ? 'its popup is not shown' : 'something else is in front of it');
  }
}

export function globalRect({ view }: Pane, rect: Rect): Rect {
  return view.toGlobal.rect(rect);
}
