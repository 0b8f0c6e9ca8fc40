/** Follows a request's selectors from the display to its target, and calls the method there. */
import * as v from 'valibot';
import { described, show, TEXT, whole } from '../../sys/options.js';
import { WidgetSearch } from '../accessibility/search.js';
import { TREE, WIDGET_METHODS } from '../accessibility/methods.js';
import { byIndex, byRole, byText } from '../accessibility/query.js';
import { check, checkOptions, invalid, lookUp, matches, PATTERN } from '../checks.js';
import type { Driver } from '../server/driver.js';
import { PANE_METHODS, PaneLocator, WINDOW_METHODS } from './locator.js';
import { type IncomingCall, invoke, type Methods, type OptionValues } from '../server/method.js';
import { OUTPUT_METHODS, OutputLocator } from './output.js';
import { PROGRAM_METHODS } from '../programs/program.js';
import { type SpawnedProcess, runOf } from '../programs/spawned-process.js';
import { findLockScreens, findPanels, findWindows, infoOf, type Pane, pidOf, surfaceOf } from './windows.js';

interface Target {
  readonly call: (incoming: IncomingCall) => unknown;
  /** The selectors that may come next, by their names. */
  readonly next: Readonly<Record<string, (value: unknown) => Target>>;
}

const PID = whole(0);
const PROCESS = described('a program from spawn, or a pid', v.union([PID, v.strictObject({ program: PID })]));
const WINDOW = { appId: PATTERN, title: PATTERN, process: PROCESS };
const PANEL = { namespace: PATTERN, output: TEXT, process: PROCESS };
const LOCK_SCREEN = { output: TEXT, process: PROCESS };

function target<T>(receiver: T, methods: Methods<T>, next: Target['next'] = {}): Target {
  return { call: (incoming) => invoke(methods, receiver, incoming), next };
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

function searches(within: WidgetSearch): Target['next'] {
  return {
    getByRole: (query) => widgetTarget(within.narrowed(byRole(query))),
    getByText: (query) => widgetTarget(within.narrowed(byText(query))),
  };
}

function widgetTarget(locator: WidgetSearch): Target {
  const nth = (index: unknown): Target => widgetTarget(locator.narrowed(byIndex(index)));
  return target(locator, WIDGET_METHODS, { ...searches(locator), nth });
}

/** Adds what a display, a window and a popup all have: a tree of widgets to print and to search. */
function searchable(widgets: WidgetSearch, { call, next }: Target): Target {
  return {
    call: (incoming) => (incoming.method === 'tree' ? TREE(widgets, incoming) : call(incoming)),
    next: { ...next, ...searches(widgets) },
  };
}

function paneTarget(locator: PaneLocator, methods = PANE_METHODS): Target {
  const widgets = new WidgetSearch(locator.driver, locator);
  return searchable(widgets, target(locator, methods, { popup: () => paneTarget(locator.popup()) }));
}

const PANES = {
  window: { types: WINDOW, find: findWindows, methods: WINDOW_METHODS },
  panel: { types: PANEL, find: findPanels, methods: PANE_METHODS },
  lockScreen: { types: LOCK_SCREEN, find: findLockScreens, methods: PANE_METHODS },
};

function selectPane(driver: Driver, kind: keyof typeof PANES, value: unknown): Target {
  const { types, find, methods } = PANES[kind];
  checkOptions(value, types);
  const query = value as OptionValues<typeof WINDOW & typeof PANEL>;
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
  return paneTarget(new PaneLocator(driver, label, () => find(compositor).filter(fits), run), methods);
}

/** `methods` are those of the display itself. */
export function dispatch<T extends OutputLocator>(
  display: T,
  methods: Methods<T>,
  incoming: IncomingCall,
): unknown {
  const { driver } = display;
  const root = target(display, methods, {
    window: (query) => selectPane(driver, 'window', query),
    panel: (query) => selectPane(driver, 'panel', query),
    lockScreen: (query) => selectPane(driver, 'lockScreen', query),
    output: (name) => target(new OutputLocator(driver, check('The output', name, TEXT)), OUTPUT_METHODS),
    program(pid) {
      const run = programOf(driver, pid);
      return target({ driver, label: run.name, run }, PROGRAM_METHODS);
    },
  });
  let current = searchable(new WidgetSearch(driver), root);
  for (const selector of incoming.target ?? []) {
    const [name, ...others] = Object.keys(selector);
    if (others.length > 0) throw invalid(`A selector must have one key, not ${show(selector)}.`);
    current = lookUp(current.next, 'The next selector', name)(selector[name!]);
  }
  return current.call(incoming);
}
