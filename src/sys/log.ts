/** Logging: a pino child for each component. pino loads with the first line that passes the level. */
import type * as Pino from 'pino';
import { lazy } from './library.js';
import { LineWriter } from './line-writer.js';
import { detectLogForm, formatRecord, LOG_LEVELS, type LogLevel } from './log-format.js';
import { requireLate } from './package.js';

/** An `Error` in the field `err` is written with its stack. */
type Write = (message: string, fields?: Record<string, unknown>) => void;

export interface Logger extends Record<Exclude<LogLevel, 'silent'>, Write> {
  /** With `level`, the child writes lines of that level and above, whatever this logger leaves out. */
  child(component: string, level?: LogLevel): Logger;
  /** Whether lines wait for the reader. What can wait should then wait too. */
  behind(): boolean;
  /** Whether the next line would be lost, because the reader has fallen behind. */
  dropping(): boolean;
}

/** Takes one JSON record at a time. */
export interface LogSink {
  write(json: string): void;
  behind?(): boolean;
  dropping?(): boolean;
}

const stderr = lazy((): LogSink => {
  const form = detectLogForm(2, process.env);
  const writer = new LineWriter(2, (lines) => {
    const msg = `${lines} log lines were dropped, because nothing was reading them`;
    return formatRecord(JSON.stringify({ level: 'warn', time: Date.now(), component: 'Log', msg }), form);
  });
  return {
    write: (json) => writer.write(formatRecord(json, form)),
    behind: () => writer.behind,
    dropping: () => writer.dropping,
  };
});

function plainErrors(_key: string, value: unknown): unknown {
  return value instanceof Error ? { message: value.message, stack: value.stack } : value;
}

export function createLogger(level: LogLevel, sink?: LogSink): Logger {
  const root = lazy(() => {
    const { pino } = requireLate('pino') as typeof Pino;
    return pino(
      { level: 'trace', base: null, formatters: { level: (label) => ({ level: label }) } },
      sink ?? stderr(),
    );
  });

  function child(component: string, least = level): Logger {
    const logger = lazy(() => root().child({ component }));
    function write(name: keyof Logger & LogLevel, msg: string, fields: Record<string, unknown>): void {
      let loaded;
      try {
        loaded = logger();
      } catch {
        // Loading pino needs an fd, and this line may be reporting that there are none left.
        const record = { level: name, time: Date.now(), component, ...fields, msg };
        return (sink ?? stderr()).write(`${JSON.stringify(record, plainErrors)}\n`);
      }
      loaded[name](fields, '%s', msg);
    }
    const at = (name: keyof Logger & LogLevel): Write =>
      LOG_LEVELS.indexOf(name) < LOG_LEVELS.indexOf(least)
        ? () => {}
        : (message, fields = {}) => write(name, message, fields);
    return {
      trace: at('trace'),
      debug: at('debug'),
      info: at('info'),
      warn: at('warn'),
      error: at('error'),
      child,
      behind: () => (sink ?? stderr()).behind?.() ?? false,
      dropping: () => (sink ?? stderr()).dropping?.() ?? false,
    };
  }
  return child('Daemon');
}
