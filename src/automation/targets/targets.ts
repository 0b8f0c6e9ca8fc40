/** Follows a request's selectors from the display to its target, and calls the method there. */
import { OBJECT, show } from '../../sys/options.js';
import { TREE_METHODS, WIDGET_METHODS } from '../accessibility/methods.js';
import {
  byFilter,
  byIndex,
  byLabel,
  byRef,
  byRole,
  byText,
  type WidgetQuery,
} from '../accessibility/query.js';
import { WidgetSearch } from '../accessibility/search.js';
import type { ParamsOf, SelectorSpec } from '../api/call.js';
import { DRAG, LABEL, LAUNCHED, SELECTORS } from '../api/calls.js';
import type { Params, Selector } from '../api/protocol.js';
import type { Value } from '../api/schema.js';
import type * as is from '../api/values.js';
import {
  PANE_PRESENCE_METHODS,
  TREE_ASSERTION_METHODS,
  WIDGET_ASSERTION_METHODS,
  WIDGET_PRESENCE_METHODS,
} from '../assertions.js';
import { check, checkParams, invalid, lookUp, matches } from '../checks.js';
import { CLIPBOARD_METHODS } from '../input/clipboard.js';
import { KEYBOARD_METHODS } from '../input/keyboard.js';
import { MOUSE_METHODS, PointerActions, TOUCH_METHODS } from '../input/pointer.js';
import { PICTURE_ASSERTION_METHODS, PICTURE_METHODS, type Pictured } from '../pictures/pictures.js';
import { PROGRAM_METHODS } from '../programs/program.js';
import { runOf, type SpawnedProcess } from '../programs/spawned-process.js';
import type { Driver } from '../server/driver.js';
import { type CallTarget, implement, type IncomingCall, type Methods } from '../server/method.js';
import { CLOCK_METHODS, DISPLAY_METHODS } from './display.js';
import { GATE_METHODS } from './gate.js';
import { PANE_METHODS, PaneLocator, WINDOW_METHODS } from './locator.js';
import { OUTPUT_METHODS, OutputLocator } from './output.js';
import { findLockScreens, findPanels, findWindows, infoOf, type Pane, pidOf, surfaceOf } from './windows.js';

type SelectorName = keyof typeof SELECTORS;

interface Target {
  /** Its methods, by their names. */
  readonly methods: Readonly<Record<string, (incoming: IncomingCall) => unknown>>;
  /** Of a widget. */
  readonly search?: WidgetSearch;
  /** The selectors that may come next, by their names. */
  readonly next: { readonly [Name in SelectorName]?: (params: ParamsOf<(typeof SELECTORS)[Name]>) => Target };
}

const LABEL_METHODS: Methods<CallTarget> = implement(LABEL, { label: ({ label }) => label });

const PICTURED = [PICTURE_METHODS, PICTURE_ASSERTION_METHODS];

function bind<T>(receiver: T, ...groups: Methods<T>[]): Target['methods'] {
  const entries = groups.flatMap((methods) => Object.entries(methods));
  return Object.fromEntries(
    entries.map(([name, method]) => [name, (incoming) => method(receiver, incoming)]),
  );
}

function programOf({ runs }: Driver, pid: unknown): SpawnedProcess {
  const run = runs.findLast(({ child }) => child.pid === pid);
  if (!run) throw invalid(`This display has not spawned a program with the pid ${show(pid)}.`);
  return run;
}

/** An X11 window comes through Xwayland's connection, and only its pid tells whose it is. */
function belongsTo(pane: Pane, run: SpawnedProcess, { runs }: Driver): boolean {
  const { client } = surfaceOf(pane);
  const pid = pidOf(pane);
  return pid === client.access.credentials.pid ? run.clients.has(client) : runOf(pid, runs) === run;
}

/** The widgets that the selectors lead to. They are a parameter of a call or of another selector. */
function searchOf(driver: Driver, selectors: readonly Selector[]): WidgetSearch {
  const { search } = selectors.reduce(follow, displayTarget(new OutputLocator(driver), {}));
  if (!search) throw invalid(`${show(selectors)} must lead to a widget.`);
  return search;
}

const DRAG_METHODS: Methods<WidgetSearch> = implement(DRAG, {
  async dragTo(source, { target, ...options }, call) {
    const destination = searchOf(source.driver, target);
    const to = await destination.aim(call, { enabled: false });
    const from = await source.aim(call, { enabled: false });
    // Bringing the source into view may have moved the target.
    const end = await destination.pointOf(call, to.widget);
    await new PointerActions(source.driver, call).drag(from.point, end, options);
  },
});

/** Adds what a display, a window, a popup and a widget all have: a picture, and a tree of widgets to print and to search. */
function searchable(
  self: Pictured,
  within: WidgetSearch,
  methods: Target['methods'],
  next: Target['next'],
): Target {
  const narrowed = (query: WidgetQuery): Target => widgetTarget(within.narrowed(query));
  return {
    methods: {
      ...methods,
      ...bind(self, ...PICTURED),
      ...bind(within, TREE_METHODS, TREE_ASSERTION_METHODS),
    },
    next: {
      ...next,
      getByRole: (query) => narrowed(byRole(query)),
      getByText: (query) => narrowed(byText(query)),
      getByLabel: (query) => narrowed(byLabel(query)),
      getByRef: ({ ref }) => narrowed(byRef(ref, within.driver.refs.keyOf(ref))),
    },
  };
}

function widgetTarget(search: WidgetSearch): Target {
  const methods = bind(
    search,
    WIDGET_METHODS,
    DRAG_METHODS,
    WIDGET_PRESENCE_METHODS,
    WIDGET_ASSERTION_METHODS,
    LABEL_METHODS,
  );
  const queriesOf = (selectors?: readonly Selector[]): readonly WidgetQuery[] | undefined =>
    selectors && searchOf(search.driver, selectors).queries;
  const target = searchable(search, search, methods, {
    nth: ({ index }) => widgetTarget(search.narrowed(byIndex(index))),
    filter: ({ has, hasNot, ...texts }) =>
      widgetTarget(search.narrowed(byFilter({ ...texts, has: queriesOf(has), hasNot: queriesOf(hasNot) }))),
  });
  return { ...target, search };
}

function paneTarget(locator: PaneLocator, more: Methods<PaneLocator> = {}): Target {
  const methods = bind(locator, PANE_METHODS, more, PANE_PRESENCE_METHODS, LABEL_METHODS);
  return searchable(locator, new WidgetSearch(locator.driver, locator), methods, {
    popup: () => paneTarget(locator.popup()),
  });
}

const PANES = { window: findWindows, panel: findPanels, lockScreen: findLockScreens };

function selectPane(
  driver: Driver,
  kind: keyof typeof PANES,
  query: Value<typeof is.WINDOW_QUERY> & Value<typeof is.PANEL_QUERY>,
): Target {
  const { compositor } = driver.display;
  const run = typeof query.process === 'object' ? programOf(driver, query.process.program) : undefined;
  const fits = (pane: Pane): boolean => {
    const { appId, title, pid, output } = infoOf(compositor, pane);
    return (
      matches(appId, query.appId ?? query.namespace) &&
      matches(title, query.title) &&
      matches(output ?? '', query.output) &&
      (run ? belongsTo(pane, run, driver) : pid === (query.process ?? pid))
    );
  };
  const label = `${kind}(${Object.keys(query).length > 0 ? show({ ...query, ...(run && { process: run }) }) : ''})`;
  const locator = new PaneLocator(driver, label, () => PANES[kind](compositor).filter(fits), run);
  return paneTarget(locator, kind === 'window' ? WINDOW_METHODS : {});
}

function follow({ next }: Target, selector: Selector): Target {
  const [name, ...others] = Object.keys(selector) as SelectorName[];
  if (others.length > 0) throw invalid(`A selector must have one key, not ${show(selector)}.`);
  const select = lookUp(next, 'The next selector', name) as (params: Params) => Target;
  const spec: SelectorSpec = SELECTORS[name!];
  const [bare] = spec.options ? [] : Object.keys(spec.args ?? {});
  const params = bare ? { [bare]: selector[name!] } : check('The options', selector[name!], OBJECT);
  checkParams(spec, params);
  return select(params);
}

const INPUT_METHODS = [KEYBOARD_METHODS, MOUSE_METHODS, TOUCH_METHODS, CLIPBOARD_METHODS];

function displayTarget<T extends OutputLocator>(display: T, more: Methods<T>): Target {
  const { driver } = display;
  const methods = bind(display, DISPLAY_METHODS, GATE_METHODS, more, ...INPUT_METHODS, CLOCK_METHODS);
  return searchable(display, new WidgetSearch(driver), methods, {
    window: (query) => selectPane(driver, 'window', query),
    panel: (query) => selectPane(driver, 'panel', query),
    lockScreen: (query) => selectPane(driver, 'lockScreen', query),
    output: ({ name }) => ({
      methods: bind(new OutputLocator(driver, name), OUTPUT_METHODS, ...PICTURED),
      next: {},
    }),
    program({ pid }) {
      const run = programOf(driver, pid);
      return { methods: bind({ driver, label: run.name, run }, PROGRAM_METHODS), next: {} };
    },
  });
}

/** `more` are methods that only this kind of display has. */
export function dispatch<T extends OutputLocator>(
  display: T,
  incoming: IncomingCall,
  more: Methods<T> = {},
): unknown {
  const { methods } = (incoming.target ?? []).reduce(follow, displayTarget(display, more));
  const needsOwn =
    !incoming.target?.length && Object.hasOwn(LAUNCHED, incoming.method) && !methods[incoming.method];
  if (needsOwn)
    throw invalid(
      `The method must be one of those that a control socket has, and ${incoming.method} needs a display that was launched.`,
    );
  return lookUp(methods, 'The method', incoming.method)(incoming);
}
