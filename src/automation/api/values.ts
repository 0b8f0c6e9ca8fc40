/** The arguments, options and results of the calls, with their help texts. */
import { RENDERER_NAMES } from '../../graphics/renderer-names.js';
import { PACES } from '../../graphics/screen.js';
import { MAX_SCALE, MAX_SIDE, MIN_SCALE } from '../../sys/size.js';
import { TRANSFORMS } from '../../sys/transforms.js';
import { GRANTS } from '../../wire/access.js';
import { ARIA_ROLES, type AriaRole } from '../accessibility/roles.js';
import { either, field, FLAG, internal, listOf, NULL, NUMBER, oneOf, optional, options, range, record, type Schema, TEXT, whole } from './schema.js';

const REGEXP: Schema<RegExp> = { type: 'object', format: 'regexp', wanted: 'a RegExp' };
export const PATTERN = either(TEXT, REGEXP);
export const PATH: Schema<string> = { ...TEXT, format: 'path' };
export const CHORD = either(TEXT, { ...listOf(TEXT), wanted: 'a list of strings' });
export const PID = whole(0);
export const PACE = oneOf(PACES);
const MILLISECONDS: Schema<number> = { ...range(0), format: 'milliseconds' };
const GRANT_LIST = listOf(oneOf(GRANTS));
export const COLOR: Schema<string> = { ...TEXT, pattern: '^#[0-9a-fA-F]{6}$', wanted: "like '#ff8000'" };
export const SIZE: Schema<string> = {
  ...TEXT,
  format: 'size',
  wanted: `like '1280x720', with sides from 1 to ${MAX_SIDE}`,
};
export const SIGNAL: Schema<NodeJS.Signals> =
  { type: 'string', format: 'signal', wanted: "the name of a signal, such as 'SIGTERM'" };
export const COMMAND: Schema<readonly string[]> =
  { ...listOf(TEXT), minItems: 1, wanted: "a list of a program and its arguments, such as ['foot', 'top']" };
/** A variable that is null is removed. */
export const VARIABLES: Schema<Readonly<Record<string, string | null>>> =
  { type: 'object', format: 'variables', wanted: 'an object' };
export const ROLE: Schema<AriaRole> = {
  ...oneOf(ARIA_ROLES),
  named: {
    name: 'WidgetRole',
    help: 'An ARIA role, such as `button` or `textbox`. There are two more: `text` for a label, and `window`.',
  },
};

const XY = {
  x: field(NUMBER, 'The distance from the left.'),
  y: field(NUMBER, 'The distance from the top.'),
};
const SIDE: Schema<number> = { ...NUMBER, exclusiveMinimum: 0 };
const PLACE = { ...XY, width: field(SIDE, 'Its width.'), height: field(SIDE, 'Its height.') };
export const POINT = record('Point', 'A point, in logical pixels.', XY);
const RECT = record('Rect', 'A rectangle, in logical pixels.', PLACE);
const REGION: typeof RECT = { ...RECT, wanted: `${RECT.wanted}, and not empty` };
export const CLICKS = record('WheelClicks', 'How far to turn the wheel.', {
  x: field(optional(NUMBER), 'Clicks to the right, or to the left if negative.'),
  y: field(optional(NUMBER), 'Clicks down, or up if negative.'),
});

export const WAIT = options('WaitOptions', 'The option that every call with a deadline takes.', {
  timeout: field(MILLISECONDS,
    "How long the call may take. The default is the display's, which is 30 seconds unless it has set another."),
});

const PART = { region: field(REGION, 'The part to look at. The default is all of it.') };
const PARTS = {
  ...PART,
  mask: field(listOf(REGION), 'Parts to ignore, such as a clock or a blinking cursor.'),
};
const VIEW = options('ScreenshotOptions', 'What a screenshot shows.', {
  ...PART,
  cursor: field(FLAG, 'Whether the mouse pointer is in the picture. The default is false.'),
}, WAIT);
export const PNG = options('PngOptions', 'What a screenshot shows, and where it goes.', {
  path: field(PATH, 'A file to write it to. The folders above it are made.'),
}, VIEW);
export const PIXELS = options('PixelsOptions', 'What a raw screenshot shows.', {
  shared: internal(FLAG,
    'Returns the path of a `file` in shared memory in place of `data`. Read it, and then call `release`. This needs a display without a config, or one of `waygate automate`.'),
}, VIEW);
export const FRAME = options('FrameOptions', 'Which frames count.', {
  since: internal(MILLISECONDS, 'The `time` of an earlier reply. A frame counts if it came after that.'),
}, WAIT);
export const STILL = options('StillOptions', 'What counts as still.', {
  ...PARTS,
  duration: field(MILLISECONDS, 'How long nothing may change. The default is a quarter of a second.'),
}, WAIT);
export const PIXEL = options('PixelOptions', 'How near a colour must be.', {
  tolerance: field(whole(0, 255), 'How far off each channel may be, out of 255. The default is 0.'),
}, WAIT);
export const BASELINE = options('BaselineOptions', 'How a picture is compared with its baseline.', {
  ...PARTS,
  threshold: field(range(0, 1),
    'How far apart two colours may be and count as the same, from 0 to 1. The default is 0.02.'),
  maxDiffPixels: field(range(0), 'How many pixels may differ by more than `threshold`. The default is 0.'),
  update: internal(FLAG, 'Writes the baseline.'),
  artifacts: internal(PATH, 'On a control socket, the folder for the images of a failure.'),
}, WAIT);

export const BUTTON = options('ButtonOptions', 'Which mouse button to use.', {
  button: field(oneOf(['left', 'right', 'middle', 'back', 'forward']), 'The mouse button. The default is `left`.'),
}, WAIT);
export const CLICK = options('ClickOptions', 'How to click.', {
  count: field(whole(1, 100), 'The number of clicks: 2 for a double click. The default is 1.'),
}, BUTTON);
export const CHECK = options('CheckOptions', 'How a widget is clicked.', {
  useAction: field(FLAG,
    "Has the program run the widget's accessibility action, in place of a real click. Use it where a program gives wrong places."),
}, WAIT);
export const WIDGET_CLICK = options('WidgetClickOptions', 'How to click a widget.', {}, CLICK, CHECK);
export const WHEEL = options('WheelOptions', 'Where to turn the wheel.', {
  at: field(POINT, 'Where the mouse is. The default is the middle.'),
}, WAIT);
export const FINGER = options('FingerOptions', 'Which finger to use.', {
  finger: field(whole(0, 9), 'A number from 0 to 9 that tells the fingers of one gesture apart. The default is 0.'),
}, WAIT);
export const PREEDIT = options('PreeditOptions', 'How a preedit is shown.', {
  cursor: field(whole(0), 'The place of the cursor, in characters. The default is the end.'),
}, WAIT);
export const CONTENT = options('ClipboardOptions', 'What kind of content is on the clipboard.', {
  type: field(TEXT, 'A MIME type, such as `image/png`. The default is plain text.'),
}, WAIT);

export const OUTPUT = options('OutputOptions', 'The settings of an output.', {
  size: field(SIZE, 'Its size in pixels, before any rotation. A new output has `1280x720`.'),
  scale: field(range(MIN_SCALE, MAX_SCALE),
    'How many pixels make one logical pixel, such as 2 or 1.5. A new output has 1.'),
  refresh: field(range(0.001, 1000), 'Its refresh rate in hertz. A new output has 60.'),
  transform: field(oneOf(TRANSFORMS),
    'Its rotation in degrees anticlockwise, as in the config. A new output has `normal`.'),
});
export const CONFIGURE = options('ConfigureOptions', 'How to set up an output.', {}, OUTPUT, WAIT);
export const POWER = options('PowerOptions', 'Which screen to switch.', {
  output: field(TEXT, 'The name of one output. The default is all of them.'),
});

export const LAUNCH = options('DisplayOptions', 'How to launch a display. The settings of an output describe its first.', {
  layout: field(oneOf(['kiosk', 'floating']),
    'With `kiosk`, the default, windows fill the output. With `floating`, they choose their size.'),
  renderer: field(oneOf(RENDERER_NAMES),
    'What composes screenshots. The default is `auto`. `pixman` gives the same pixels on every machine.'),
  clock: field(PACE, 'How frames are paced at first. The default is `real`.'),
  keyboardLayout: field(TEXT,
    'An xkb keyboard layout, such as `de` or `us(dvorak)`. The default is `us`, whatever the machine has.'),
  timeout: field(MILLISECONDS,
    'How long a call may take unless it has a `timeout` of its own. The default is 30,000. While a call types, it counts anew for each character.'),
  config: field(PATH, 'The path of a policy file. Without one, nothing may be launched through the exec protocol.'),
  grants: field(GRANT_LIST, 'Grants for every client that is not sandboxed, such as `layer-shell`.'),
  x11: field(FLAG, 'Lets X11 programs connect too, as windows beside the Wayland ones. This needs Xwayland.'),
  accessibility: field(FLAG,
    'Gives programs a private session bus with AT-SPI, which finding widgets needs. They then keep their GSettings in memory. This needs dbus-daemon and at-spi2-core.'),
  home: field(oneOf(['temporary']),
    'With `temporary`, programs get an empty HOME and XDG folders, which are removed with the display.'),
  headed: field(FLAG,
    'Shows the display as a window on the Wayland desktop that the test runs in. Closing that window closes the display.'),
  video: field(PATH,
    'A file to which ffmpeg records the first output, at 30 frames a second. Its extension picks the format.'),
  trace: field(FLAG, 'Whether to write a trace when a call fails. The default is true.'),
  artifacts: field(PATH, 'The folder for the traces and images of failures. The default is `test-results`.'),
  updateBaselines: field(FLAG, 'Whether baselines are written. The default is true if WAYGATE_UPDATE_BASELINES is 1.'),
  env: internal(VARIABLES, "Replaces the server's environment."),
}, OUTPUT);
export const SPAWN = options('SpawnOptions', 'How to start a program.', {
  env: field(VARIABLES, "Variables to set on top of the display's `env`. One without a value is removed."),
  cwd: field(PATH, "The program's working directory. The default is the test's."),
  grants: field(GRANT_LIST, "Grants for the program's first Wayland connection, such as `screen-capture`."),
});

const PROGRAM: Schema<{ readonly program: number }> = {
  type: 'object',
  format: 'program',
  properties: { program: PID },
  required: ['program'],
  wanted: 'a program from spawn',
};
const PROCESS = field(
  either(PROGRAM, { ...PID, wanted: 'a pid' }),
  'A program from `spawn`, with all that it has started, or one pid.',
);
export const WINDOW_QUERY = options('WindowQuery', 'Picks a window.', {
  appId: field(PATTERN, 'Its whole app id, or a RegExp that matches a part. For an X11 window, this is its class.'),
  title: field(PATTERN, 'Its whole title, or a RegExp that matches a part.'),
  process: PROCESS,
});
export const LOCK_SCREEN_QUERY = options('LockScreenQuery', 'Picks a lock screen. There is one on each output.', {
  output: field(TEXT, 'The name of the output that it is on.'),
  process: PROCESS,
});
export const PANEL_QUERY = options('PanelQuery', 'Picks a panel.', {
  namespace: field(PATTERN,
    'The whole name that its program gives it, such as `waybar`, or a RegExp that matches a part.'),
}, LOCK_SCREEN_QUERY);
export const PANE_CONDITION = options('PaneCondition', 'What to wait for.', {
  state: field(oneOf(['ready', 'gone']), 'The default is `ready`: it is shown, and drawn as it was asked to be.'),
}, WAIT);

export const TEXT_QUERY = options('TextOptions', 'How a text is matched.', {
  exact: field(FLAG,
    'Whether a string must be the whole text, in its case. By default it may be any part, in any case.'),
});
export const ROLE_QUERY = options('RoleOptions', 'Narrows a search by role.', {
  name: field(PATTERN, "The widget's accessible name, which is usually its text or its label."),
  checked: field(FLAG, 'Only widgets that are checked, or only those that are not.'),
  disabled: field(FLAG, 'Only widgets that are disabled, or only those that are not.'),
  expanded: field(FLAG, 'Only widgets that are expanded, or only those that are not.'),
  pressed: field(FLAG, 'Only toggle buttons that are pressed, or only those that are not.'),
  selected: field(FLAG, 'Only widgets that are selected, or only those that are not.'),
}, TEXT_QUERY);
export const LOCATOR: Schema<readonly Readonly<Record<string, unknown>>[]> =
  { type: 'array', format: 'locator', items: { type: 'object', wanted: 'a selector' }, minItems: 1, wanted: "a widget's locator" };
export const FILTER = options('FilterOptions', 'Which of the matches to keep.', {
  hasText: field(PATTERN, 'Only widgets that show this text. A string may be any part of it, in any case.'),
  hasNotText: field(PATTERN, 'Only widgets that do not show this text.'),
  has: field(LOCATOR, 'Only widgets in which this locator finds something.'),
  hasNot: field(LOCATOR, 'Only widgets in which this locator finds nothing.'),
});
export const TREE = options('TreeOptions', 'What a tree shows.', {
  refs: field(FLAG, 'Gives each widget a short reference such as `[ref=e12]`, for `getByRef`.'),
}, WAIT);

export const ASSERT = options('AssertionOptions', 'How long an assertion retries.', {
  timeout: field(MILLISECONDS, "How long it retries. The default is the display's `timeout` if it has set one, or else 5 seconds."),
  not: internal(FLAG, 'Waits until the assertion does not hold.'),
});
export const VISIBLE = options('VisibleOptions', '', { visible: field(FLAG, 'With false, it must not be visible.') }, ASSERT);
export const ENABLED = options('EnabledOptions', '', { enabled: field(FLAG, 'With false, it must be disabled.') }, ASSERT);
export const CHECKED = options('CheckedOptions', '', { checked: field(FLAG, 'With false, it must be unchecked.') }, ASSERT);
export const CASE = options('CaseOptions', '', { ignoreCase: field(FLAG, 'Whether upper and lower case count as the same.') }, ASSERT);
export const LOOKS = options('LookOptions', '', {}, ASSERT, BASELINE);

export const WIDGET_CONDITION = options('WidgetCondition', 'What to wait for. All that is given must hold at once.', {
  state: field(oneOf(['visible', 'hidden', 'enabled', 'disabled', 'checked', 'unchecked', 'expanded', 'collapsed', 'editable', 'focused', 'pressed', 'selected']),
    'The state of the widget. The default is `visible`. `hidden` also holds once the widget or its window has gone.'),
  text: field(PATTERN, 'The text that it shows. A string must be the whole text.'),
  value: field(PATTERN, 'The value that it holds. A string must be the whole value.'),
}, WAIT);

export const WINDOW_INFO = record('WindowInfo', 'What the display knows of a window. Its place is in global coordinates, and leaves out its shadow.', {
  appId: field(TEXT, 'Its app id. For a panel, this is its namespace.'),
  title: field(TEXT, 'Its title. Panels and lock screens have none.'),
  pid: field(PID, 'The id of the process that shows it.'),
  ...PLACE,
  output: field(either(TEXT, NULL), 'The name of the output that it is on, if it is on one.'),
  focused: field(FLAG, 'Whether it is the active window.'),
  maximized: field(FLAG, 'Whether it is maximized.'),
  fullscreen: field(FLAG, 'Whether it is fullscreen.'),
});
export const WIDGET_INFO = record('WidgetInfo', 'What a widget is, and the state that it is in.', {
  role: field(ROLE, 'Its role.'),
  name: field(TEXT, 'Its accessible name.'),
  checked: field(FLAG, 'Whether it is checked, or is a toggle button that is on.'),
  disabled: field(FLAG, 'Whether it refuses input.'),
  editable: field(FLAG, 'Whether its text can be changed.'),
  expanded: field(FLAG, 'Whether its menu, list or section is open.'),
  focused: field(FLAG, 'Whether it has the keyboard focus.'),
  pressed: field(FLAG, 'Whether it is a button that is down.'),
  selected: field(FLAG, 'Whether it is the chosen tab, row or option.'),
  box: field(either(RECT, NULL), 'Its place in global coordinates, as the mouse takes them, if the toolkit tells it.'),
});
export const OUTPUT_INFO = record('OutputInfo', 'An output, and its place in global coordinates.', {
  name: field(TEXT, 'Its name, such as `HEADLESS-1`.'),
  ...PLACE,
  size: field(SIZE, 'Its size in pixels, before any rotation.'),
  scale: field(NUMBER, 'How many pixels make one logical pixel.'),
  refresh: field(NUMBER, 'Its refresh rate in hertz.'),
  transform: field(oneOf(TRANSFORMS), 'Its rotation.'),
  on: field(FLAG, 'Whether its screen has power.'),
});
const CALLER = record('CallerInfo', 'Who has asked for a launch.', {
  pid: field(PID, 'Its process id.'),
  uid: field(PID, 'Its user id.'),
  sandbox: field(optional(TEXT), 'The app id of its sandbox.'),
});
export const LAUNCH_INFO = record('LaunchInfo', 'A program that the policy has launched.', {
  pid: field(PID, 'Its process id.'),
  argv: field(listOf(TEXT), 'Its command.'),
  uid: field(PID, 'The user that it runs as.'),
  grants: field(GRANT_LIST, 'Its grants.'),
  rule: field(optional(whole(1)), 'The number of its [[allow]] rule. A [[start]] has neither this nor a caller.'),
  caller: field(optional(CALLER), 'Who has asked for it.'),
  trigger: field(optional(oneOf(['bind', 'confirm'])), 'Set if it was started by a [[bind]], or to ask the user.'),
});
export const CLIENT_INFO = record('ClientInfo', 'One connection to the display.', {
  pid: field(PID, 'The process that holds it.'),
  uid: field(PID, 'The user of that process.'),
  process: field(optional(TEXT), 'The name of that process, which it can choose.'),
  sandbox: field(optional(TEXT), 'The app id of its sandbox, or else the name of the sandbox engine.'),
  confined: field(FLAG, 'Whether it is in a sandbox, even one that has not declared itself.'),
  grants: field(GRANT_LIST, 'Its grants.'),
  globals: field(listOf(TEXT), 'The globals that it has bound, and that need a grant.'),
  launch: field(optional(LAUNCH_INFO), 'The launch that it comes from.'),
});

const EXIT = record('ExitInfo', 'How a program has ended.', {
  status: field(whole(0), 'The exit code, or 128+N for signal N.'),
  signal: field(optional(whole(1)), 'The number of the signal that has ended it.'),
  failure: field(optional(TEXT), 'Why it could not be run.'),
});
export const PROGRAM_STATUS = record('ProgramStatus', 'The state of one [[start]].', {
  name: field(TEXT, "Its `name`, or else its program's base name."),
  argv: field(listOf(TEXT), 'Its command.'),
  state: field(oneOf(['starting', 'running', 'unresponsive', 'waiting', 'stopped', 'exited', 'failed']), 'A `waiting` program is restarted after a pause.'),
  pid: field(optional(PID), 'Its process id, while it runs.'),
  restarts: field(whole(0), 'How often it has been started again.'),
  lastExit: field(optional(EXIT), 'How its last run has ended.'),
});
const OUTPUT_STATUS = record('OutputStatus', 'The state of one output.', {
  name: field(TEXT, 'Its name.'),
  state: field(oneOf(['showing', 'off', 'stalled', 'failed', 'missing']), 'A `stalled` screen is on, but takes no frame.'),
  missedFrames: field(whole(0), 'How many frames have come too late for their vertical blank.'),
});
export const STATUS_OPTIONS = options('StatusOptions', 'Options of `status`.', {
  patience: field(whole(1, 600_000), 'The milliseconds in which a screen or a window must answer. The default is 2000.'),
});
export const STATUS = record('DisplayStatus', "A display's health.", {
  ok: field(FLAG, 'Whether nothing is wrong.'),
  summary: field(TEXT, 'All of the states in one line.'),
  outputs: field(listOf(OUTPUT_STATUS), 'The outputs that are connected, and those that windows wait for.'),
  programs: field(listOf(PROGRAM_STATUS), 'The programs of [[start]].'),
});
export const EVENT = record('DisplayEvent', 'The new state of a window, a program or an output.', {
  type: field(oneOf(['window', 'program', 'output']), 'What has changed.'),
  name: field(TEXT, "A window's app id, or the name of a program or an output."),
  state: field(TEXT, 'A window is `open` or `closed`, and an output is `on`, `off` or `removed`. A program has a state as in `programs`.'),
  id: field(optional(whole(1)), 'A number that stays the same for one window.'),
  title: field(optional(TEXT), "A window's title."),
  output: field(optional(TEXT), "A window's output."),
  focused: field(optional(FLAG), 'Whether a window has the keyboard.'),
  pid: field(optional(PID), 'The process of a window or a program.'),
  restarts: field(optional(whole(0)), 'How often a program has been started again.'),
  lastExit: field(optional(EXIT), "How a program's last run has ended."),
});
export const EVENTS = record('DisplayEvents', 'Some changes, in their order.', {
  events: field(listOf(EVENT), 'The changes.'),
  next: field(whole(0), 'The value of `after` for the next call.'),
});
