/** How `waygate ctl` prints results for people. Clients choose their titles, so nothing reaches the terminal raw. */
import type { PaneInfo } from '../../automation/targets/windows.js';
import type { RunningChild } from '../../exec/children.js';
import type { Rect } from '../../graphics/geometry.js';
import { printable } from '../../sys/log-format.js';

function table(headings: readonly string[], body: readonly (string | number)[][]): string {
  const rows = [headings, ...body].map((row) => row.map((cell) => printable(String(cell)) || '-'));
  const widths = headings.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ');
  return rows.map((row) => `${line(row).trimEnd()}\n`).join('');
}

const place = ({ x, y, width, height }: Rect): string => `${x},${y},${width}x${height}`;

export function formatWindows(windows: readonly PaneInfo[]): string {
  return table(
    ['PID', 'APP ID', 'PLACE', 'OUTPUT', 'STATE', 'TITLE'],
    windows.map((window) => {
      const states = (['focused', 'maximized', 'fullscreen'] as const).filter((state) => window[state]);
      return [window.pid, window.appId, place(window), window.output ?? '', states.join(), window.title];
    }),
  );
}

export function formatPanels(panels: readonly PaneInfo[]): string {
  return table(
    ['PID', 'NAMESPACE', 'PLACE', 'OUTPUT'],
    panels.map((panel) => [panel.pid, panel.appId, place(panel), panel.output ?? '']),
  );
}

type OutputRow = Rect & Record<'name' | 'size' | 'scale' | 'refresh' | 'transform', string> & { on: boolean };

export function formatOutputs(outputs: readonly OutputRow[]): string {
  return table(
    ['NAME', 'PLACE', 'MODE', 'SCALE', 'TRANSFORM', 'POWER'],
    outputs.map((output) => {
      const { name, size, refresh, scale, transform, on } = output;
      return [name, place(output), `${size}@${refresh}`, scale, transform, on ? 'on' : 'off'];
    }),
  );
}

export function formatChildren(children: readonly RunningChild[]): string {
  return table(
    ['PID', 'UID', 'GRANTS', 'STARTED BY', 'COMMAND'],
    children.map(({ pid, uid, grants, rule, caller, argv }) => {
      const origin = caller ? `pid ${caller.pid}, rule ${rule}` : '[[start]]';
      return [pid, uid, grants.join(), origin, argv.join(' ')];
    }),
  );
}

/** Text of any number of lines. */
export function formatText(value: string | number | boolean): string {
  return `${String(value).split('\n').map(printable).join('\n')}\n`;
}

export function formatStates(widget: object): string {
  return Object.entries(widget)
    .map(([state, holds]) => (holds === true ? `${state}\n` : ''))
    .join('');
}
