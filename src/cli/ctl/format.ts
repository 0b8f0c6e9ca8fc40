/** How `waygate ctl` prints results for people. Clients choose their titles, so nothing reaches the terminal raw. */
import type { Value } from '../../automation/api/schema.js';
import type * as is from '../../automation/api/values.js';
import type { Rect } from '../../graphics/geometry.js';
import { printable } from '../../sys/foreign-text.js';

function table(headings: readonly string[], body: readonly (string | number)[][]): string {
  const rows = [headings, ...body].map((row) => row.map((cell) => printable(String(cell)) || '-'));
  const widths = headings.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ');
  return rows.map((row) => `${line(row).trimEnd()}\n`).join('');
}

const place = ({ x, y, width, height }: Rect): string => `${x},${y},${width}x${height}`;

function formatWindows(windows: readonly Value<typeof is.WINDOW_INFO>[]): string {
  return table(
    ['PID', 'APP ID', 'PLACE', 'OUTPUT', 'STATE', 'TITLE'],
    windows.map((window) => {
      const states = (['focused', 'maximized', 'fullscreen'] as const).filter((state) => window[state]);
      return [window.pid, window.appId, place(window), window.output ?? '', states.join(), window.title];
    }),
  );
}

function formatPanels(panels: readonly Value<typeof is.WINDOW_INFO>[]): string {
  return table(
    ['PID', 'NAMESPACE', 'PLACE', 'OUTPUT'],
    panels.map((panel) => [panel.pid, panel.appId, place(panel), panel.output ?? '']),
  );
}

function formatOutputs(outputs: readonly Value<typeof is.OUTPUT_INFO>[]): string {
  return table(
    ['NAME', 'PLACE', 'MODE', 'SCALE', 'TRANSFORM', 'POWER'],
    outputs.map((output) => {
      const { name, size, refresh, scale, transform, on } = output;
      return [name, place(output), `${size}@${refresh}`, scale, transform, on ? 'on' : 'off'];
    }),
  );
}

function formatClients(clients: readonly Value<typeof is.CLIENT_INFO>[]): string {
  return table(
    ['PID', 'UID', 'PROCESS', 'SANDBOX', 'LAUNCH', 'GRANTS', 'PRIVILEGED GLOBALS'],
    clients.map(({ pid, uid, process = '', sandbox, confined, launch, grants, globals }) => {
      return [
        pid,
        uid,
        process,
        sandbox || (confined ? '(unnamed)' : ''),
        launch?.pid ?? '',
        grants.join(),
        globals.join(),
      ];
    }),
  );
}

const TRIGGERS = { start: '[[start]]', bind: '[[bind]]', confirm: 'confirm' };

type ProgramStatus = Value<typeof is.PROGRAM_STATUS>;

function formatExit({ lastExit: exit }: ProgramStatus): string {
  return exit ? (exit.failure ?? (exit.signal ? `signal ${exit.signal}` : `status ${exit.status}`)) : '';
}

export function formatLaunches([children, programs]: [
  Value<typeof is.LAUNCH_INFO>[],
  ProgramStatus[],
]): string {
  return table(
    ['PID', 'UID', 'GRANTS', 'STARTED BY', 'COMMAND'],
    [
      ...children.map(({ pid, uid, grants, rule, caller, argv, trigger }) => {
        const origin = caller ? `pid ${caller.pid}, rule ${rule}` : TRIGGERS[trigger ?? 'start'];
        return [pid, uid, grants.join(), origin, argv.join(' ')];
      }),
      ...programs
        .filter(({ state }) => state === 'waiting' || state === 'failed')
        .map(({ state, argv }) => ['', '', '', `[[start]], ${state}`, argv.join(' ')]),
    ],
  );
}

export function formatStatus({ summary, outputs, programs }: Value<typeof is.STATUS>): string {
  return [
    `${printable(summary)}\n`,
    table(
      ['OUTPUT', 'STATE', 'MISSED FRAMES'],
      outputs.map(({ name, state, missedFrames }) => [name, state, missedFrames]),
    ),
    table(
      ['PROGRAM', 'STATE', 'PID', 'RESTARTS', 'LAST EXIT'],
      programs.map((one) => [one.name, one.state, one.pid ?? '', one.restarts, formatExit(one)]),
    ),
  ].join('\n');
}

/** A text of any number of lines, a number or a truth value. Other results are printed only with --json. */
export function formatPlain(value: string | number | boolean | object | null): string {
  return typeof value === 'object' ? '' : `${String(value).split('\n').map(printable).join('\n')}\n`;
}

function formatStates(widget: object): string {
  return Object.entries(widget)
    .map(([state, holds]) => (holds === true ? `${state}\n` : ''))
    .join('');
}

/** By verb. */
export const FORMATS: Readonly<Record<string, (result: never) => string>> = {
  windows: formatWindows,
  panels: formatPanels,
  outputs: formatOutputs,
  clients: formatClients,
  disconnect: () => '',
  state: formatStates,
};
