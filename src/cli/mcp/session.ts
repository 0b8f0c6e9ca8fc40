/** An agent's display: it is made by the first launch, and remembers what the agent has been told of it. */
import { resolve } from 'node:path';
import type { Call, ResultOf } from '../../automation/api/call.js';
import {
  DISPLAY,
  LAUNCHED,
  PICTURES,
  PRESENCE_ASSERTIONS,
  PROGRAM,
  SERVER,
  TREE,
} from '../../automation/api/calls.js';
import type { Params, Selector } from '../../automation/api/protocol.js';
import type { AutomationServer } from '../../automation/server/server.js';
import { WaygateError } from '../../sys/errors.js';
import { printable, printableOutput } from '../../sys/foreign-text.js';
import { packagePath } from '../../sys/package.js';
import { disposable } from '../../sys/scope.js';
import { changes, page } from './changes.js';

/** Milliseconds: the default timeout, how long a program gets to draw the effect of an action, and for how long it must be still. */
const [TIMEOUT, SETTLING, STILL] = [10_000, 1500, 200];
/** Characters of a program's new output in the answer to an action. */
const NEWS = 1000;
/** Milliseconds that a program gets to show a window, and then its widgets. */
const [STARTING, DESCRIBING] = [30_000, 3000];
const STREAMS = ['stdout', 'stderr'] as const;

/** How much of each stream of a program the agent has been told, and its status until it has been told that. */
interface Told {
  stdout: number;
  stderr: number;
  status?: number;
}

export class AgentSession {
  /** Cancels the tool that is running. */
  signal: AbortSignal = new AbortController().signal;
  #display: number | undefined;
  #told: string[] = [];
  /** By pid. */
  readonly #programs = new Map<number, Told>();

  constructor(
    private readonly server: AutomationServer,
    private readonly config: string | undefined,
  ) {}

  async send<C extends Call>(
    { method }: C,
    target: readonly Selector[] = [],
    params: Params = {},
    signal: AbortSignal = this.signal,
  ): Promise<ResultOf<C>> {
    if (!this.#display && method !== 'launch')
      throw new WaygateError('testing.closed', 'There is no display. Launch a program first.');
    return (await this.server.call({
      method,
      display: this.#display,
      target,
      params,
      signal,
    })) as ResultOf<C>;
  }

  /** Returns the pid. `settings` are those of the display. */
  async launch(argv: readonly string[], options: Params, settings: Params): Promise<number> {
    if (this.#display && Object.keys(settings).length > 0)
      throw new WaygateError(
        'testing.invalid-argument',
        `The display is open, so ${Object.keys(settings).join(', ')} cannot change. Close it first.`,
      );
    const config = this.config && resolve(this.config);
    this.#display ??= await this.send(SERVER.launch, [], {
      ...settings,
      config,
      accessibility: true,
      trace: false,
      timeout: TIMEOUT,
    });
    // The gate then decides, and gives the program what its rule says: grants, bounds and a sandbox.
    const command = config ? [process.execPath, packagePath('bin/waygate.js'), 'exec', '--', ...argv] : argv;
    const count = (await this.send(DISPLAY.windows)).length;
    const pid = await this.send(LAUNCHED.spawn, [], { ...options, argv: command });
    const told: Told = { stdout: 0, stderr: 0 };
    this.#programs.set(pid, told);
    // A program may hand its work to another process, so any new window counts. Its end is news, and no failure.
    const cancel = new AbortController();
    using _waits = disposable(() => cancel.abort());
    const ended = this.send(PROGRAM.exited, [{ program: pid }]).then((status) => (told.status = status));
    const shown = this.send(
      PRESENCE_ASSERTIONS.toHaveCount,
      [{ window: {} }],
      { count, not: true, timeout: STARTING },
      cancel.signal,
    )
      .then(() => this.send(TREE.tree, [], { timeout: DESCRIBING }, cancel.signal))
      .catch(() => {});
    await Promise.race([ended, shown]);
    if (!told.status) return pid;
    throw new WaygateError('testing.program-ended', (await this.#news()).join('\n'));
  }

  async close(): Promise<void> {
    if (this.#display) await this.send(SERVER.forget, [], { display: this.#display });
    [this.#display, this.#told] = [undefined, []];
    this.#programs.clear();
  }

  async output(pid = [...this.#programs.keys()].at(-1) ?? 0): Promise<string[]> {
    const texts = STREAMS.map(
      async (stream) => `${stream}:\n${await this.send(PROGRAM.output, [{ program: pid }], { stream })}`,
    );
    return printableOutput((await Promise.all(texts)).join('\n')).split('\n');
  }

  /** The windows, and then their widgets. */
  async look(): Promise<string[]> {
    const panes = [...(await this.send(DISPLAY.windows)), ...(await this.send(DISPLAY.panels))];
    const windows = panes.map(({ title, appId, x, y, width, height }) =>
      printable(`Window ${JSON.stringify(title || appId)}, ${width}x${height} at ${x},${y}`),
    );
    const tree =
      panes.length === 0
        ? 'There are no windows.'
        : await this.send(TREE.tree, [], { refs: true, timeout: 0 }).catch(noWidgets);
    return (this.#told = [...windows, ...tree.split('\n')]);
  }

  /** Lets the programs react, and says what has changed. */
  async report(): Promise<string> {
    await this.send(PICTURES.waitForStill, [], { duration: STILL, timeout: SETTLING }).catch(() => {});
    const before = this.#told;
    const after = await this.look();
    const whole = before.length === 0;
    const lines = whole ? after : changes(before, after);
    const text = page(lines, 1, (line) => (whole ? `call snapshot with from=${line}` : 'call snapshot'));
    return [text || 'No window or widget has changed.', ...(await this.#news())].join('\n');
  }

  async #news(): Promise<string[]> {
    const lines: string[] = [];
    for (const [pid, told] of this.#programs) {
      for (const stream of STREAMS) {
        const text = await this.send(PROGRAM.output, [{ program: pid }], { stream });
        const news = text.slice(told[stream]).trimEnd();
        told[stream] = text.length;
        if (news)
          lines.push(
            `Program ${pid} wrote to ${stream}: ${news.length > NEWS ? '…' : ''}${printableOutput(news.slice(-NEWS))}`,
          );
      }
      if (told.status !== undefined) lines.push(`Program ${pid} exited with status ${told.status}.`);
      told.status = undefined;
    }
    return lines;
  }
}

function noWidgets(error: unknown): string {
  if (!(error instanceof WaygateError)) throw error;
  return 'No widgets could be read. Try snapshot again, or take a screenshot and act on points.';
}
