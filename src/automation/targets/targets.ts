/** Follows a request's selectors from the display to its target, and calls the method there. */
import { OBJECT, show } from '../../sys/options.js';
import { TREE_METHODS, WIDGET_METHODS } from '../accessibility/methods.js';
import { byIndex, byRole, byText } from '../accessibility/query.js';
import { WidgetSearch } from '../accessibility/search.js';
import type { ParamsOf, SelectorSpec } from '../api/call.js';
import { LABEL, SELECTORS } from '../api/calls.js';
import type { Params, Selector } from '../api/protocol.js';
import type { Value } from '../api/schema.js';
import type * as is from '../api/values.js';
import { check, checkParams, invalid, lookUp, matches } from '../checks.js';
import { CLIPBOARD_METHODS } from '../input/clipboard.js';
import { KEYBOARD_METHODS } from '../input/keyboard.js';
import { MOUSE_METHODS, TOUCH_METHODS } from '../input/pointer.js';
import { PICTURE_METHODS } from '../pictures/pictures.js';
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
  /** The selectors that may come next, by their names. */
  readonly next: { readonly [Name in SelectorName]?: (params: ParamsOf<(typeof SELECTORS)[Name]>) => Target };
}

const LABEL_METHODS: Methods<CallTarget> = implement(LABEL, { label: ({ label }) => label });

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

/** Adds what a display, a window, a popup and a widget all have: a tree of widgets to print and to search. */
function searchable(within: WidgetSearch, methods: Target['methods'], next: Target['next']): Target {
  return {
    methods: { ...methods, ...bind(within, TREE_METHODS) },
    next: {
      ...next,
      getByRole: (query) => widgetTarget(within.narrowed(byRole(query))),
      getByText: (query) => widgetTarget(within.narrowed(byText(query))),
    },
  };
}

function widgetTarget(search: WidgetSearch): Target {
  return searchable(search, bind(search, WIDGET_METHODS, PICTURE_METHODS, LABEL_METHODS), {
    nth: ({ index }) => widgetTarget(search.narrowed(byIndex(index))),
  });
}

function paneTarget(locator: PaneLocator, more: Methods<PaneLocator> = {}): Target {
  const methods = bind(locator, PANE_METHODS, more, PICTURE_METHODS, LABEL_METHODS);
  return searchable(new WidgetSearch(locator.driver, locator), methods, {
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

/** `more` are methods that only this kind of display has. */
export function dispatch<T extends OutputLocator>(
  display: T,
  incoming: IncomingCall,
  more: Methods<T> = {},
): unknown {
  const { driver } = display;
  const methods = bind(
    display,
    DISPLAY_METHODS,
    GATE_METHODS,
    more,
    ...INPUT_METHODS,
    CLOCK_METHODS,
    PICTURE_METHODS,
  );
  const root = searchable(new WidgetSearch(driver), methods, {
    window: (query) => selectPane(driver, 'window', query),
    panel: (query) => selectPane(driver, 'panel', query),
    lockScreen: (query) => selectPane(driver, 'lockScreen', query),
    output: ({ name }) => ({
      methods: bind(new OutputLocator(driver, name), OUTPUT_METHODS, PICTURE_METHODS),
      next: {},
    }),
    program({ pid }) {
      const run = programOf(driver, pid);
      return { methods: bind({ driver, label: run.name, run }, PROGRAM_METHODS), next: {} };
    },
  });
  return lookUp(
    (incoming.target ?? []).reduce(follow, root).methods,
    'The method',
    incoming.method,
  )(incoming);
}
