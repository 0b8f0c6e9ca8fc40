/** Answers `waygate ctl` with the library's own calls. A connection carries one line of JSON each way. */
import { Socket } from 'node:net';
import type { Point } from '../graphics/geometry.js';
import { messageOf, WaygateError } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { listOf, OBJECT, oneOf, TEXT, whole } from '../sys/options.js';
import type { Scope } from '../sys/scope.js';
import { LIMITS } from '../wire/limits.js';
import { check, invalid } from './checks.js';
import type { ControlHost } from './control-socket.js';
import { Driver } from './driver.js';
import { Keyboard, pressing } from './keyboard.js';
import { type ClickOptions, type Locator, WindowLocator } from './locator.js';
import { Output } from './output.js';
import { Mouse } from './pointer.js';
import type { ScreenshotOptions, Viewable } from './viewable.js';
import { listWindows } from './windows.js';

/** Characters. */
const MAX_REQUEST = 1 << 20;

export interface ControlRequest extends ScreenshotOptions, ClickOptions {
  readonly verb: keyof typeof VERBS;
  /** These pick a window. A text between slashes is a regular expression. */
  readonly appId?: string;
  readonly title?: string;
  readonly pid?: number;
  /** The only window, if nothing else picks one. */
  readonly window?: boolean;
  /** How many popups deep. */
  readonly popup?: number;
  readonly output?: string;
  readonly text?: string;
  readonly chords?: readonly string[];
  readonly at?: Point;
  readonly color?: string;
  readonly gone?: boolean;
  readonly still?: boolean;
}

export type ControlReply =
  | { readonly result: unknown; readonly error?: undefined }
  | { readonly error: { readonly code: WaygateError['code']; readonly message: string } };

type Verb = (request: ControlRequest, driver: Driver, host: ControlHost) => unknown;

function pattern(text: string | undefined): string | RegExp | undefined {
  const [, source, flags] = /^\/(.+)\/(i?)$/s.exec(text ?? '') ?? [];
  try {
    return source ? new RegExp(source, flags) : text;
  } catch (error) {
    throw invalid(`${messageOf(error)}.`);
  }
}

function windowOf({ appId, title, pid, popup = 0 }: ControlRequest, driver: Driver): Locator {
  let locator: Locator = new WindowLocator(driver, {
    appId: pattern(appId),
    title: pattern(title),
    process: pid,
  });
  check('The depth of the popup', popup, whole(0, LIMITS.nesting));
  for (let depth = 0; depth < popup; depth++) locator = locator.popup();
  return locator;
}

/** Undefined if the request is for the display as a whole. */
function pickedWindow(request: ControlRequest, driver: Driver): Locator | undefined {
  const { appId, title, pid, window, popup } = request;
  return [appId, title, pid, window, popup].some((one) => one !== undefined)
    ? windowOf(request, driver)
    : undefined;
}

function viewOf(request: ControlRequest, driver: Driver): Viewable {
  const names = driver.display.compositor.outputs.enabled.map(({ name }) => name);
  const { output = names[0] } = request;
  if (output === undefined) throw invalid('The display has no output.');
  check('The output', output, oneOf(names));
  return pickedWindow(request, driver) ?? new Output(driver, output);
}

const VERBS = {
  async screenshot(request, driver) {
    const { region, cursor, timeout } = request;
    return (await viewOf(request, driver).screenshot({ region, cursor, timeout })).toString('base64');
  },

  windows: (_request, { display }) => listWindows(display.compositor),

  async wait(request, driver) {
    const { gone, still, at, color, timeout } = request;
    const window = windowOf(request, driver);
    if (gone) return window.waitFor({ state: 'gone', timeout });
    if (!at && !still) return window.info({ timeout });
    if (at) await viewOf(request, driver).waitForPixel(at, color!, { timeout });
    if (still) await viewOf(request, driver).waitForStill({ timeout });
    return undefined;
  },

  type(request, driver) {
    const keyboard = pickedWindow(request, driver) ?? new Keyboard(driver);
    return keyboard.type(request.text!, { timeout: request.timeout });
  },

  async key(request, driver) {
    const { chords = [], timeout } = request;
    check('The chords', chords, listOf(TEXT));
    // None is pressed unless all can be.
    chords.forEach(pressing);
    const keyboard = pickedWindow(request, driver) ?? new Keyboard(driver);
    for (const chord of chords) await keyboard.press(chord, { timeout });
  },

  click(request, driver) {
    const { at, button, count, timeout } = request;
    const window = pickedWindow(request, driver);
    if (at && !window) return new Mouse(driver, 'mouse').click(at, { button, count, timeout });
    return (window ?? windowOf(request, driver)).click(at, { button, count, timeout });
  },

  ps: (_request, { display }) => display.gate.children,

  reload: (_request, _driver, host) => host.reload(),
} satisfies Record<string, Verb>;

/** Resolves when the connection has ended. A caller that hangs up cancels what it has asked for. */
export async function answer(fd: UniqueFd, host: ControlHost, connection: Scope): Promise<void> {
  const driver = connection.use(new Driver(host.display));
  const socket = new Socket({ fd: fd.release() }).setEncoding('utf8');
  connection.defer(() => socket.destroy());

  async function reply(line: string): Promise<ControlReply> {
    try {
      if (line.length > MAX_REQUEST) throw invalid(`A request may have ${MAX_REQUEST} characters at most.`);
      const request = JSON.parse(line) as ControlRequest;
      check('The request', request, OBJECT);
      check('The verb', request.verb, oneOf(Object.keys(VERBS)));
      return { result: (await (VERBS[request.verb] as Verb)(request, driver, host)) ?? null };
    } catch (error) {
      const code = error instanceof WaygateError ? error.code : 'testing.bad-request';
      return { error: { code, message: messageOf(error) } };
    }
  }

  let line = '';
  socket.on('data', function gather(text: string) {
    line += text;
    if (!text.includes('\n') && line.length <= MAX_REQUEST) return;
    socket.off('data', gather);
    void reply(line).then((outcome) => socket.end(`${JSON.stringify(outcome)}\n`));
  });
  await new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
}
