/**
 * The table of automation calls. The server checks requests against it, `ctl` takes its options from it, and
 * scripts/generate-calls.js writes the libraries' types and the manual's tables from it.
 */
import { action, assertion, type Call, group, instant, read, type SelectorSpec, untimed, wait } from './call.js';
import { BYTES, either, field, FLAG, listOf, NULL, oneOf, optional, options, record, TEXT, whole } from './schema.js';
import * as is from './values.js';

const [text, chord, key] = [{ text: TEXT }, { chord: is.CHORD }, { key: TEXT }];
const at = { at: optional(is.POINT) };
const PRESSES =
  'a key, such as `Enter`, or a chord, such as `Control+Shift+v`. It takes a list of them too, and presses none unless all are known.';

export const CONNECTION = group('Connection', ['connection'], {
  hello: instant({ options: options('HelloOptions', '', { version: field(whole(1), 'The version that the client speaks.') }), result: record('Versions', '', { version: whole(1), waygate: TEXT, methods: listOf(TEXT) }), library: 'internal' },
    'Fails if the server is too old for the client. This call is optional.'),
  release: instant({ args: { file: TEXT }, library: 'internal' }, 'Gives back the shared memory of `pixels`.'),
});

export const SERVER = group('Server', ['server'], {
  launch: untimed({ options: is.LAUNCH, result: whole(1), library: 'internal' },
    'Starts a display with the options of `launchDisplay`, and returns its number.'),
  forget: untimed({ args: { display: whole(1) }, library: 'internal' },
    "Closes a display, and drops its trace and its programs' output, which `close` keeps."),
  closeAll: untimed({ library: 'internal' }, 'Closes every display.'),
});

export const LABEL = group('Label', ['window', 'pane', 'widget'], {
  label: instant({ result: TEXT, library: 'internal' },
    'Checks the selectors without waiting, and returns them as the trace shows them.'),
});

export const PICTURES = group('Picture', ['display', 'output', 'window', 'pane', 'widget'], {
  screenshot: wait({ options: is.PNG, result: BYTES, library: 'custom' }, 'Takes a screenshot, and returns it as a PNG.'),
  pixels: read({ options: is.PIXELS, result: record('Pixels', '', { width: whole(1), height: whole(1), data: optional(BYTES), file: optional(TEXT) }), library: 'custom' },
    'Takes a screenshot, and returns its `width`, `height` and `data` in RGBA. This is much faster than making a PNG.'),
  matchBaseline: wait({ args: { path: is.PATH }, options: is.BASELINE },
    'Waits until it looks like the PNG at `path`. With WAYGATE_UPDATE_BASELINES=1, it writes that file instead.'),
  waitForPixel: wait({ args: { at: is.POINT, color: is.COLOR }, options: is.PIXEL },
    'Waits until a pixel has a colour, such as `#ff8000`.'),
  waitForStill: wait({ options: is.STILL }, 'Waits until no pixel has changed for a while.'),
  waitForFrame: wait({ options: is.FRAME, library: 'custom' },
    'Waits until a program commits new content after this call.'),
});

export const TREE = group('Tree', ['display', 'window', 'pane', 'widget'], {
  tree: read({ options: is.TREE, result: TEXT },
    'Returns its widgets as indented text, with their roles, names and states. Print it to see what to ask for.'),
});

export const DISPLAY = group('Display', ['display'], {
  windows: instant({ result: listOf(is.WINDOW_INFO), verb: 'windows' }, 'Lists the windows, back to front.'),
  panels: instant({ result: listOf(is.WINDOW_INFO), verb: 'panels' }, 'Lists the panels, back to front.'),
  outputs: instant({ result: listOf(is.OUTPUT_INFO), verb: 'outputs' }, 'Lists the outputs.'),
  output: instant({ args: { name: optional(TEXT) }, result: TEXT, library: 'custom' },
    'Returns the output of that name, or else the first.'),
  addOutput: action({ options: is.CONFIGURE, result: TEXT, library: 'custom', verb: 'add-output' },
    'Plugs in a headless output to the right of the others, and returns it. It waits until the windows have followed.'),
  setPower: instant({ args: { on: FLAG }, options: is.POWER }, 'Turns the screens on or off.'),
  status: untimed({ options: is.STATUS_OPTIONS, result: is.STATUS },
    'Says whether each output is showing frames and each program of [[start]] is up.'),
  events: untimed({ args: { after: optional(whole(0)) }, result: is.EVENTS },
    'Waits for changes of windows, programs and outputs. Without `after`, it describes what is there now.'),
});

/** The control socket of a guard has only these. */
export const GATE = group('Gate', ['display'], {
  ps: instant({ result: listOf(is.LAUNCH_INFO) }, 'Lists the programs that the policy has launched.'),
  programs: instant({ result: listOf(is.PROGRAM_STATUS) }, 'Lists each [[start]], whether it runs or not.'),
  clients: instant({ result: listOf(is.CLIENT_INFO), verb: 'clients' },
    'Lists every connection, with its process, its sandbox, its grants and the privileged globals that it has bound.'),
  stopLaunch: untimed({ args: { launch: either(TEXT, is.PID) }, result: listOf(is.PID), verb: 'stop' },
    'Ends a launch with every process in it. It takes a name, or the id of one of its processes, and returns the process ids of the launches. A [[start]] stays stopped until `start` or `restart`.'),
  disconnectClient: instant({ args: { pid: is.PID }, result: whole(1), verb: 'disconnect' },
    'Closes the connections of a process, and returns how many there were.'),
  start: untimed({ args: { name: TEXT }, result: listOf(is.PID), verb: 'start' },
    'Starts a program of [[start]] by its name, unless it runs. It returns the process ids.'),
  restart: untimed({ args: { name: TEXT }, result: listOf(is.PID), verb: 'restart' },
    "Restarts a program of [[start]]. Its name is its `name` key, or else its program's base name. It returns the new process ids."),
  reload: untimed({ verb: 'reload' },
    'Reads the config again. If it is broken, this fails and the old one stays in force.'),
});

/** A control socket lacks these: its callers must not start programs with grants that the policy has not given. */
export const LAUNCHED = group('Launched', ['launched'], {
  spawn: instant({ args: { argv: is.COMMAND }, options: is.SPAWN, result: is.PID, library: 'custom' },
    'Starts a program, with no shell and no stdin. It ends with the display at the latest, as does all that it starts.'),
  env: instant({ result: is.VARIABLES, library: ['env'] },
    'The environment for programs that you start yourself. It has a private `XDG_RUNTIME_DIR`. It has `DISPLAY` only with `x11`, and `DBUS_SESSION_BUS_ADDRESS` only with `accessibility`.'),
  saveTrace: untimed({ args: { path: is.PATH } },
    'Writes the trace so far as an HTML file. Use it for failures that the display cannot see, such as assertions.'),
  close: untimed({ library: 'custom' },
    "Ends the programs and all that they have started, finishes the video, and removes the display's files."),
});

export const KEYBOARD = group('Keyboard', ['display'], {
  'keyboard.type': action({ args: text },
    'Types any Unicode text, one key at a time, into whatever has the focus. A newline is Enter.'),
  'keyboard.press': action({ args: chord }, `Presses and releases ${PRESSES}`),
  'keyboard.down': action({ args: key, verb: 'keydown' }, 'Presses a key, such as `Shift` or `KeyW`, and holds it.'),
  'keyboard.up': action({ args: key, verb: 'keyup' },
    'Releases a key. This needs no focus, since the key may have closed its window.'),
  'keyboard.setLayout': action({ args: { name: TEXT }, verb: 'keyboard-layout' },
    'Switches to an xkb keyboard layout, such as `de` or `us(dvorak)`.'),
  'keyboard.compose': action({ args: text, options: is.PREEDIT, verb: 'compose' },
    "Shows an input method's preedit in the focused text field, in place of any earlier one. An empty text cancels the composition. The program must speak text-input-v3."),
  'keyboard.commit': action({ args: text, verb: 'commit' },
    'Inserts text as an input method does, and ends any composition. No key is pressed.'),
});

export const MOUSE = group('Mouse', ['display'], {
  'mouse.move': action({ args: { to: is.POINT } },
    'Moves the pointer to a point. A program that has locked the pointer gets the difference as relative motion.'),
  'mouse.moveBy': action({ args: { delta: is.POINT } },
    'Moves the mouse by a distance, as a real one does. This works beyond the edge of the screen too.'),
  'mouse.down': action({ options: is.BUTTON, verb: 'mousedown' },
    'Presses a mouse button where the pointer is, and holds it.'),
  'mouse.up': action({ options: is.BUTTON, verb: 'mouseup' }, 'Releases a mouse button.'),
  'mouse.click': action({ args: { at: is.POINT }, options: is.CLICK },
    'Moves the pointer to a point, and clicks there.'),
  'mouse.drag': action({ args: { from: is.POINT, to: is.POINT }, options: is.BUTTON },
    'Presses a button at `from`, moves to `to` in steps, and releases it.'),
  'mouse.wheel': action({ args: { clicks: is.CLICKS } },
    'Turns the wheel by that many clicks: down and to the right if they are positive.'),
});

export const TOUCH = group('Touch', ['display'], {
  'touch.tap': action({ args: { at: is.POINT }, options: is.FINGER }, 'Puts a finger down and lifts it again.'),
  'touch.down': action({ args: { at: is.POINT }, options: is.FINGER }, 'Puts a finger down.'),
  'touch.move': action({ args: { to: is.POINT }, options: is.FINGER }, 'Moves a finger that is down.'),
  'touch.up': action({ options: is.FINGER }, 'Lifts a finger.'),
});

export const CLIPBOARD = group('Clipboard', ['display'], {
  'clipboard.write': read({ args: { data: either(TEXT, BYTES) }, options: is.CONTENT },
    'Puts text on the clipboard, or with `type`, bytes of that type.'),
  'clipboard.read': read({ options: is.CONTENT, result: either(TEXT, BYTES), library: 'custom' },
    'Waits until the clipboard holds text, and returns it. With `type`, it waits for content of that type, and returns its bytes.'),
});

export const CLOCK = group('Clock', ['display'], {
  'clock.mode': instant({ result: is.PACE, library: ['clock.mode'] },
    'Frames come at the refresh rate (`real`), as soon as a program has drawn (`fast`), or only with a step (`stepped`).'),
  'clock.setMode': instant({ args: { mode: is.PACE }, library: ['clock.mode = mode'] },
    "Sets the frame clock's mode."),
  'clock.step': instant({},
    'Lets programs draw one more frame, which they are told is exactly one refresh period after the last.'),
});

export const OUTPUT = group('Output', ['output'], {
  configure: action({ options: is.CONFIGURE },
    'Changes the settings that are given, and waits until the windows have followed.'),
  remove: action({}, 'Unplugs the output, and waits until its windows have settled on another.'),
});

export const PROGRAM = group('Program', ['program'], {
  output: instant({ args: { stream: oneOf(['stdout', 'stderr']) }, result: TEXT, library: ['stdout', 'stderr'] },
    'All that it has written to that stream so far, or at least the last 16 million characters.'),
  exited: untimed({ result: whole(0), library: ['exited'] },
    'The exit code, or 128+N for signal N, once it has ended. Asking tells the display that its end is expected.'),
  waitForExit: wait({ result: whole(0) },
    'Waits until it has ended, and returns what `exited` does. Unlike that, it has a deadline.'),
  waitForOutput: wait({ args: { pattern: is.PATTERN }, result: listOf(either(TEXT, NULL)), library: 'custom' },
    'Waits until stdout or stderr holds `pattern`, and returns the match and its groups.'),
  kill: instant({ args: { signal: optional(is.SIGNAL) } },
    'Sends a signal to its process group. The default is SIGTERM.'),
});

export const PANE = group('Pane', ['window', 'pane'], {
  waitFor: wait({ options: is.PANE_CONDITION }, 'Waits until it is ready, or until it has gone.'),
  info: read({ result: is.WINDOW_INFO },
    'Waits until it is ready, and describes it. A popup has its own place and size, and the rest from its window.'),
  type: action({ args: text }, 'Gives it the keyboard focus, and types any Unicode text. A newline is Enter.'),
  press: action({ args: chord }, `Gives it the keyboard focus, and presses ${PRESSES}`),
  hover: action({ args: at }, 'Moves the mouse to a point of it.'),
  click: action({ args: at, options: is.CLICK }, 'Clicks at a point of it.'),
  tap: action({ args: at }, 'Touches a point of it with a finger, and lifts that again.'),
  drag: action({ args: { from: at.at, to: is.POINT }, options: is.BUTTON },
    'Presses a button at `from`, moves to `to` in steps, and releases it. `to` may lie outside.'),
  wheel: action({ args: { clicks: is.CLICKS }, options: is.WHEEL },
    'Turns the wheel over it by that many clicks: down and to the right if they are positive.'),
});

export const WINDOW = group('Window', ['window'], {
  resize: action({ args: { size: is.SIZE }, verb: 'resize' },
    'Offers the window a size such as `640x480`, and waits for its answer. A program may round the size, or refuse it.'),
  maximize: action({ verb: 'maximize' }, 'Maximizes the window, and waits until it has drawn that.'),
  bringToFront: action({ verb: 'raise' }, 'Puts the window in front of the others of its `z`, and gives it the keyboard if its rule allows that.'),
  moveTo: action({ args: { output: TEXT }, verb: 'move-to' },
    'Puts the window on the output of that name, and waits until it has drawn itself there.'),
  close: action({ verb: 'close' },
    'Asks the window to close, as its title bar would. The program may ask back, so this does not wait for it to go.'),
});

export const WIDGET = group('Widget', ['widget'], {
  click: action({ options: is.WIDGET_CLICK }, "Clicks in the middle of the widget's visible part."),
  dblclick: action({ options: is.BUTTON, verb: 'dblclick' }, 'Double-clicks the widget.'),
  hover: action({}, 'Moves the mouse to the middle of the widget, which need not be enabled.'),
  tap: action({}, 'Touches the middle of the widget with a finger, and lifts that again.'),
  focus: action({ verb: 'focus' }, 'Gives the widget the keyboard focus, without a click.'),
  type: action({ args: text }, 'Gives the widget the focus, and types any Unicode text.'),
  press: action({ args: chord }, `Gives the widget the focus, and presses ${PRESSES}`),
  fill: action({ args: text, verb: 'fill' },
    'Replaces the text of a field: it clicks the field, selects all, and types. An empty text clears it.'),
  check: action({ options: is.CHECK, verb: 'check' },
    'Clicks a check box, a radio button or a switch unless it is checked, and waits until it is.'),
  uncheck: action({ options: is.CHECK, verb: 'uncheck' }, 'Clicks a check box or a switch if it is checked, and waits until it is not.'),
  selectOption: action({ args: { label: is.PATTERN }, verb: 'select' },
    'Clicks the option with that whole name in a combo box or a list. It opens a combo box first.'),
  count: read({ result: whole(0), verb: 'count' },
    'Returns how many widgets match now. It waits for the window, but not for the widgets.'),
  isVisible: read({ result: FLAG, verb: 'visible' },
    'Returns whether the widget is there now. It does not wait for the widget.'),
  isEnabled: read({ result: FLAG, verb: 'enabled' }, 'Returns whether the widget takes input.'),
  isChecked: read({ result: FLAG, verb: 'checked' }, 'Returns whether the widget is checked.'),
  textContent: read({ result: TEXT, verb: 'text' },
    'Returns the text that the widget and those in it show, with each run of white space as one space.'),
  inputValue: read({ result: TEXT, verb: 'value' },
    'Returns the text in a field, the option that a combo box shows, or the number of a slider or a progress bar.'),
  info: read({ result: is.WIDGET_INFO, verb: 'state' }, "Returns the widget's role, name, states and place."),
  waitFor: wait({ options: is.WIDGET_CONDITION },
    'Waits until the widget is there, and has the state, text and value that are given.'),
});

export const DRAG = group('Drag', ['widget'], {
  dragTo: action({ args: { target: is.LOCATOR }, options: is.BUTTON },
    'Drags the widget with the mouse to the middle of another, which may be in another window.'),
});

export const PRESENCE_ASSERTIONS = group('Assertion', ['window', 'pane', 'widget'], {
  toBeVisible: assertion({ options: is.VISIBLE }, 'The widget or the window is there. With `not`, nothing matches.'),
  toBeFocused: assertion({ options: is.ASSERT }, 'The widget or the window has the keyboard focus.'),
  toHaveCount: assertion({ args: { count: whole(0) }, options: is.ASSERT }, 'That many widgets or windows match.'),
});

export const WIDGET_ASSERTIONS = group('Assertion', ['widget'], {
  toBeEnabled: assertion({ options: is.ENABLED }, 'The widget takes input.'),
  toBeChecked: assertion({ options: is.CHECKED }, 'The widget is checked.'),
  toHaveText: assertion({ args: { expected: either(is.PATTERN, listOf(is.PATTERN)) }, options: is.CASE },
    'The widget shows that whole text, or one in which the RegExp matches. With a list, the widgets that match show those texts.'),
  toHaveValue: assertion({ args: { value: is.PATTERN }, options: is.ASSERT }, 'The field holds that value.'),
});

export const TREE_ASSERTIONS = group('Assertion', ['display', 'window', 'pane', 'widget'], {
  toMatchAriaSnapshot: assertion({ args: { expected: TEXT }, options: is.ASSERT },
    'Its tree holds those lines, in that order and nesting. The snapshot may leave out widgets, names and states.'),
});

export const PICTURE_ASSERTIONS = group('Assertion', ['display', 'output', 'window', 'pane', 'widget'], {
  toHaveScreenshot: assertion({ args: { name: is.PATH }, options: is.LOOKS },
    "It looks like that baseline, as for `matchBaseline`. A relative name is in a folder that has the test file's name, and `-snapshots`."),
});

export const CALLS: readonly Call[] = [
  ...[CONNECTION, SERVER, LABEL, LAUNCHED, DISPLAY, GATE, KEYBOARD, MOUSE, TOUCH, CLIPBOARD, CLOCK],
  ...[OUTPUT, PROGRAM, PANE, WINDOW, TREE, WIDGET, DRAG, PICTURES],
  ...[PRESENCE_ASSERTIONS, WIDGET_ASSERTIONS, TREE_ASSERTIONS, PICTURE_ASSERTIONS],
].flatMap((calls) => Object.values<Call>(calls));

const SEARCHABLE = ['display', 'window', 'pane', 'widget'] as const;

/** The steps from a display to what a call is about. */
export const SELECTORS = {
  window: { from: ['display'], to: 'window', options: is.WINDOW_QUERY,
    help: 'The one window that fits. Without a query, it is the only window.' },
  panel: { from: ['display'], to: 'pane', options: is.PANEL_QUERY,
    help: 'The one panel that fits: a layer-shell surface, such as a bar, a launcher, a notification or a wallpaper.' },
  lockScreen: { from: ['display'], to: 'pane', options: is.LOCK_SCREEN_QUERY,
    help: 'The lock screen. With several outputs, the query must name one.' },
  output: { from: ['display'], to: 'output', args: { name: TEXT },
    help: 'The output of that name.' },
  program: { from: ['display'], to: 'program', args: { pid: is.PID },
    help: 'A program from `spawn`.' },
  popup: { from: ['window', 'pane'], to: 'pane',
    help: 'The menu or other popup that is open on it. A submenu is the popup of a popup.' },
  getByRole: { from: SEARCHABLE, to: 'widget', args: { role: is.ROLE }, options: is.ROLE_QUERY,
    help: 'The widget in it that has that role. Hidden widgets are left out, but not those that are scrolled away.' },
  getByText: { from: SEARCHABLE, to: 'widget', args: { text: is.PATTERN }, options: is.TEXT_QUERY,
    help: 'The innermost widget in it that shows that text. What has been typed into a field does not count.' },
  getByLabel: { from: SEARCHABLE, to: 'widget', args: { text: is.PATTERN }, options: is.TEXT_QUERY,
    help: 'The control in it that has that label, or that name where it shows no such text.' },
  getByRef: { from: SEARCHABLE, to: 'widget', args: { ref: TEXT },
    help: 'The widget in it to which `tree` has given that reference.' },
  filter: { from: ['widget'], to: 'widget', options: is.FILTER, help: 'Those of the widgets that match which fit the options.' },
  nth: { from: ['widget'], to: 'widget', args: { index: whole(-1) },
    help: 'One of the widgets that match, counted from 0 in the order of the tree. The last is -1.' },
} as const satisfies Record<string, SelectorSpec>;
