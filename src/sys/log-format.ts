/** Formats a log record as text, as JSON or for journald. Whatever a client supplies, it stays one line with no control characters. */
import { fstatSync } from 'node:fs';
import type * as Tty from 'node:tty';
import { printable } from './foreign-text.js';
import { requireLate } from './package.js';

export const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
export type LogForm = 'color' | 'plain' | 'json' | 'journal';

interface LogRecord {
  level: Exclude<LogLevel, 'silent'>;
  time: number;
  component: string;
  msg: string;
  [field: string]: unknown;
}

const LEVEL_COLORS = { trace: 2, debug: 37, info: 32, warn: 33, error: 91 };
const COMPONENT_COLORS = [36, 35, 34, 33, 96, 95, 94, 92];
const PRIORITIES = { trace: 7, debug: 7, info: 6, warn: 4, error: 3 };
/** journald cuts a line at 48 KiB, and treats the rest as a new record, which could then set its own priority. */
const MAX_JOURNAL_BYTES = 47 << 10;

export function detectLogForm(fd: number, env: NodeJS.ProcessEnv): LogForm {
  const { dev, ino } = fstatSync(fd, { bigint: true });
  if (env.JOURNAL_STREAM === `${dev}:${ino}`) return 'journal';
  if (!(requireLate('node:tty') as typeof Tty).isatty(fd)) return 'json';
  return env.NO_COLOR || env.TERM === 'dumb' ? 'plain' : 'color';
}

/** Turns one of pino's JSON lines into `form`. */
export function formatRecord(json: string, form: LogForm): string {
  if (form === 'json') return `${printable(json.trimEnd())}\n`;
  const { level, time, component, msg, ...fields } = JSON.parse(json) as LogRecord;
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  const text = printable(msg + details.join(''));
  if (form === 'journal')
    return `<${PRIORITIES[level]}>${component}  ${Buffer.from(text).toString('utf8', 0, MAX_JOURNAL_BYTES)}\n`;

  const paint = (color: number | undefined, part: string): string =>
    form === 'color' ? `\x1b[${color}m${part}\x1b[0m` : part;
  const hash = [...component].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
  const name = paint(COMPONENT_COLORS[hash % COMPONENT_COLORS.length], component);
  return `[${localTime(time)}] ${paint(LEVEL_COLORS[level], level.padEnd(5))} ${name}  ${text}\n`;
}

function localTime(epoch: number): string {
  const shifted = new Date(epoch - new Date(epoch).getTimezoneOffset() * 60_000);
  return shifted.toISOString().replace('T', ' ').slice(0, -1);
}
