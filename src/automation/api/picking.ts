/** Turns flat fields, such as the options of `waygate ctl`, into selectors. */
import { messageOf, WaygateError } from '../../sys/errors.js';
import { SELECTORS } from './calls.js';
import type { Selector } from './protocol.js';
import { optionsOf, type Value } from './schema.js';
import type { ROLE_QUERY } from './values.js';

/** The fields that say what a verb is about. A text between slashes is a regular expression. */
export interface TargetFields extends Omit<Value<typeof ROLE_QUERY>, 'name'> {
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
  readonly label?: string;
  readonly ref?: string;
  readonly hasText?: string;
  readonly hasNotText?: string;
  readonly nth?: number;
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
export function widgetOf(fields: TargetFields): Selector[] {
  const { role, name, shows, label, ref, hasText, hasNotText, exact, nth } = fields;
  const filters = (hasText ?? hasNotText) !== undefined;
  const query = Object.fromEntries(
    optionsOf(SELECTORS.getByRole).map(([key]) => [key, fields[key as keyof TargetFields]]),
  );
  const stray = Object.keys(query).find((key) => key !== 'exact' && query[key] !== undefined);
  if (
    role === undefined &&
    (stray || ((shows ?? label ?? ref) === undefined && (exact || filters || nth !== undefined)))
  )
    throw new WaygateError(
      'testing.invalid-argument',
      `--${stray ?? 'name'} needs --role, and --exact, --has-text and --nth need --role, --shows or --label.`,
    );
  return [
    ...(role === undefined ? [] : [{ getByRole: { role, ...query, name: pattern(name) } }]),
    ...(shows === undefined ? [] : [{ getByText: { text: pattern(shows), exact } }]),
    ...(label === undefined ? [] : [{ getByLabel: { text: pattern(label), exact } }]),
    ...(ref === undefined ? [] : [{ getByRef: ref }]),
    ...(filters ? [{ filter: { hasText: pattern(hasText), hasNotText: pattern(hasNotText) } }] : []),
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
