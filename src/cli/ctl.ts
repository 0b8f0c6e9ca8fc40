/** `waygate ctl`: one request to a display's control socket. */
import { Socket } from 'node:net';
import type { RunningChild } from '../exec/children.js';
import { messageOf, WaygateError } from '../sys/errors.js';
import { printable } from '../sys/log-format.js';
import { connect, send } from '../sys/socket.js';
import type { ControlReply, ControlRequest } from '../automation/control.js';
import { save } from '../automation/files.js';
import type { WindowInfo } from '../automation/windows.js';
import { complain } from './complain.js';

export interface CtlFlags extends ControlRequest {
  readonly control?: string;
  readonly json?: boolean;
  readonly file?: string;
  readonly pixel?: Pick<ControlRequest, 'at' | 'color'>;
}

const [TIMED_OUT, FAILED] = [124, 125];

export async function ctl({
  control = process.env.WAYGATE_CONTROL,
  json,
  file,
  pixel,
  ...flags
}: CtlFlags): Promise<number> {
  // A reader such as `head` may leave early.
  process.stdout.on('error', () => {});
  try {
    if (json && file === '-')
      throw new WaygateError('cli.conflict', 'Only one of the PNG and --json can have stdout.');
    // Here it is in seconds.
    const timeout = flags.timeout && flags.timeout * 1000;
    let result = await ask(control, { ...flags, ...pixel, timeout });
    if (file !== undefined) result = keep(Buffer.from(result as string, 'base64'), file);

    if (json) console.log(JSON.stringify(result));
    else if (flags.verb === 'windows') printWindows(result as WindowInfo[]);
    else if (flags.verb === 'ps') printChildren(result as RunningChild[]);
    return 0;
  } catch (error) {
    if (!(error instanceof WaygateError)) throw error;
    const { code, message } = error;
    if (json) console.log(JSON.stringify({ error: { code, message } }));
    else complain(message);
    return code === 'testing.timeout' ? TIMED_OUT : FAILED;
  }
}

async function ask(path: string | undefined, request: ControlRequest): Promise<unknown> {
  const remedy = 'Use ctl under `waygate run`, or give both it and `waygate serve` the same --control PATH.';
  if (!path) throw new WaygateError('cli.no-control', `WAYGATE_CONTROL is not set. ${remedy}`);
  let fd;
  try {
    fd = connect(path);
  } catch (cause) {
    throw new WaygateError('cli.no-control', `${messageOf(cause)} ${remedy}`, { cause });
  }

  // A stream whose write fails reads no more, and a refusal can come before the request has gone.
  const line = Buffer.from(`${JSON.stringify(request)}\n`);
  const sent = send(fd, line);
  const socket = new Socket({ fd: fd.release() }).setEncoding('utf8');
  if (sent > 0 && sent < line.length) socket.write(line.subarray(sent));
  let text = '';
  socket.on('data', (more: string) => (text += more)).on('error', () => {});
  await new Promise((resolve) => socket.on('close', resolve));
  if (!text.endsWith('\n'))
    throw new WaygateError('cli.no-answer', 'The display hung up before it had answered.');
  const reply = JSON.parse(text) as ControlReply;
  if (reply.error) throw new WaygateError(reply.error.code, reply.error.message);
  return reply.result;
}

function keep(png: Buffer, path: string): object {
  if (path === '-') process.stdout.write(png);
  else save(path, png);
  return { path, width: png.readUInt32BE(16), height: png.readUInt32BE(20) };
}

function printWindows(windows: readonly WindowInfo[]): void {
  printTable(
    ['PID', 'APP ID', 'PLACE', 'OUTPUT', 'STATE', 'TITLE'],
    windows.map((window) => {
      const { pid, appId, x, y, width, height, output, title } = window;
      const states = (['focused', 'maximized', 'fullscreen'] as const).filter((state) => window[state]);
      return [String(pid), appId, `${x},${y},${width}x${height}`, output ?? '', states.join(), title];
    }),
  );
}

function printChildren(children: readonly RunningChild[]): void {
  printTable(
    ['PID', 'UID', 'GRANTS', 'STARTED BY', 'COMMAND'],
    children.map(({ pid, uid, grants, rule, caller, argv }) => {
      const origin = caller ? `pid ${caller.pid}, rule ${rule}` : '[[start]]';
      return [String(pid), String(uid), grants.join(), origin, argv.join(' ')];
    }),
  );
}

/** Clients choose their titles, so nothing reaches the terminal raw. */
function printTable(headings: readonly string[], body: readonly string[][]): void {
  const rows = [headings, ...body].map((row) => row.map((cell) => printable(cell) || '-'));
  const widths = headings.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    );
}
