/** Turns the flat fields of `waygate ctl` into calls. The control socket takes these verbs as messages too. */
import type { Point, Rect } from '../../graphics/geometry.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import type { Params, Selector } from '../api/protocol.js';

export type Caller = (method: string, target?: readonly Selector[], params?: Params) => Promise<unknown>;

/** The fields that say what a verb is about. A text between slashes is a regular expression. */
export interface TargetFields {
  readonly appId?: string;
  readonly title?: string;
  readonly pid?: number;
  /** The only window, if nothing else picks one. */
  readonly window?: boolean;
  /** The namespace of a panel. */
  readonly panel?: string;
  readonly lockScreen?: boolean;
  /** How many popups deep. */
  readonly popup?: number;
  readonly output?: string;
  /** These pick a widget: in the window that is picked, or else on the whole display. */
  readonly role?: string;
  readonly name?: string;
  readonly shows?: string;
  readonly exact?: boolean;
  readonly nth?: number;
}

export interface VerbFields extends TargetFields {
  readonly timeout?: number;
  readonly text?: string;
  readonly chords?: readonly string[];
  readonly at?: Point;
  readonly button?: string;
  readonly count?: number;
  readonly region?: Rect;
  readonly cursor?: boolean;
  readonly color?: string;
  readonly gone?: boolean;
  readonly still?: boolean;
}

export function pattern(text: string | undefined): string | RegExp | undefined {
  const [, source, flags] = /^\/(.+)\/(i?)$/s.exec(text ?? '') ?? [];
  try {
    return source ? new RegExp(source, flags) : text;
  } catch (error) {
    throw new WaygateError('testing.invalid-argument', `${messageOf(error)}.`);
  }
}

/** The window, panel, lock screen or popup that the fields pick, or else the only window. */
export function paneOf({
  appId,
  title,
  pid,
  panel,
  lockScreen,
  output,
  popup = 0,
}: TargetFields): Selector[] {
  let pane: Selector = { window: { appId: pattern(appId), title: pattern(title), process: pid } };
  if (panel !== undefined) pane = { panel: { namespace: pattern(panel), output, process: pid } };
  if (lockScreen) pane = { lockScreen: { output, process: pid } };
  return [pane, ...Array.from({ length: popup }, () => ({ popup: {} }))];
}

/** The selectors of the widget that the fields pick, if they do. */
export function widgetOf({ role, name, shows, exact, nth }: TargetFields): Selector[] {
  if (role === undefined && (name !== undefined || (shows === undefined && (exact || nth !== undefined))))
    throw new WaygateError(
      'testing.invalid-argument',
      '--name needs --role, and --exact and --nth need --role or --shows.',
    );
  return [
    ...(role === undefined ? [] : [{ getByRole: { role, name: pattern(name), exact } }]),
    ...(shows === undefined ? [] : [{ getByText: { text: pattern(shows), exact } }]),
    ...(nth === undefined ? [] : [{ nth }]),
  ];
}

/** Undefined if the verb is for the display as a whole. */
export function picked(fields: TargetFields): Selector[] | undefined {
  const { appId, title, pid, window, panel, lockScreen, popup } = fields;
  const given = [appId, title, pid, window, panel, lockScreen, popup].some((one) => one !== undefined);
  const target = [...(given ? paneOf(fields) : []), ...widgetOf(fields)];
  return target.length > 0 ? target : undefined;
}

/** What a picture is of. */
export async function viewOf(call: Caller, fields: TargetFields): Promise<Selector[]> {
  return picked(fields) ?? [{ output: await call('output', [], { name: fields.output }) }];
}

/** Calls the method of what the fields pick, or else that of the keyboard. */
function onKeyboard(call: Caller, method: string, fields: VerbFields, params: Params): Promise<unknown> {
  const target = picked(fields);
  return call(target ? method : `keyboard.${method}`, target, { ...params, timeout: fields.timeout });
}

export const VERBS = {
  async screenshot(call, fields) {
    const { region, cursor, timeout } = fields;
    return call('screenshot', await viewOf(call, fields), { region, cursor, timeout });
  },

  windows: (call) => call('windows'),

  async wait(call, fields) {
    const { gone, still, at, color, timeout } = fields;
    const target = picked(fields) ?? paneOf(fields);
    if (gone)
      return call('waitFor', target, { state: widgetOf(fields).length > 0 ? 'hidden' : 'gone', timeout });
    if (!at && !still) return call('info', target, { timeout });
    if (at) await call('waitForPixel', await viewOf(call, fields), { at, color, timeout });
    if (still) await call('waitForStill', await viewOf(call, fields), { timeout });
    return null;
  },

  type: (call, fields) => onKeyboard(call, 'type', fields, { text: fields.text }),

  key: async (call, { chords = [], ...fields }) =>
    chords.length === 0 ? null : onKeyboard(call, 'press', fields, { chord: chords }),

  click(call, fields) {
    const { at, button, count, timeout } = fields;
    const target = picked(fields) ?? (at ? undefined : paneOf(fields));
    return call(target ? 'click' : 'mouse.click', target, { at, button, count, timeout });
  },

  ps: (call) => call('ps'),

  reload: (call) => call('reload'),
} satisfies Record<string, (call: Caller, fields: VerbFields) => Promise<unknown>>;
