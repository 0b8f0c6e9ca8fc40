/** Keeps the recent past of a test, and writes it out when a call fails. */
import { mkdirSync, mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { DisplayServer } from '../../daemon/display.js';
import { encodeFrame, encodePng } from '../../render/png.js';
import type { RgbaImage } from '../../render/rgba.js';
import { systemClock } from '../../sys/clock.js';
import { messageOf } from '../../sys/errors.js';
import { show } from '../../sys/options.js';
import { invalid } from '../checks.js';
import { save } from '../files.js';
import type { SpawnedProcess } from '../programs/spawned-process.js';
import { FrameSampler } from './frame-sampler.js';
import type { Line, TracedCall, TracePicture } from './trace-page.js';

/** How many of each are kept. */
const [CALLS, LINES] = [200, 20_000];
const LINE_LENGTH = 4096;

/** The driver's hold on one call in the trace. */
export interface TraceEntry {
  acting(): Promise<void>;
  end(withPicture: boolean): Promise<void>;
  /** Returns lines that say what has been written. */
  fail(report: string, images: ReadonlyMap<string, RgbaImage>): Promise<string>;
}

/** The last items of a list that may grow for ever. */
class Tail<T> {
  readonly #items: T[] = [];
  #total = 0;

  constructor(private readonly length: number) {}

  get items(): T[] {
    return this.#items.slice(-this.length);
  }

  get dropped(): number {
    return Math.max(this.#total - this.length, 0);
  }

  push(item: T): void {
    this.#total++;
    if (this.#items.push(item) > 1.25 * this.length) this.#items.splice(0, this.#items.length - this.length);
  }
}

export class Trace {
  readonly #start = systemClock.now();
  readonly #calls = new Tail<TracedCall>(CALLS);
  readonly #output = new Tail<Line>(LINES);
  readonly #protocol = new Tail<Line>(LINES);
  /** What the display has warned of, such as a client's protocol error. */
  readonly #warnings = new Tail<string>(3);
  #sampler: FrameSampler | undefined;
  #picture: TracePicture | undefined;
  /** A program draws some time after its input, so the picture after an action is the next that anyone takes. */
  #awaitingPicture: TracedCall[] = [];

  /** While not `enabled`, a failure still leaves the images of a baseline in `folder`. */
  constructor(
    private readonly folder: string,
    readonly enabled: boolean,
  ) {}

  get warnings(): string[] {
    return this.#warnings.items;
  }

  watch(display: DisplayServer): void {
    if (!this.enabled) return;
    this.#sampler = new FrameSampler(display);
    const { server } = display;
    const debug = server.trace;
    server.trace = (client, text) => {
      debug?.(client, text);
      this.#protocol.push({ time: this.#now, source: `pid ${client.access.credentials.pid}`, text });
    };
  }

  log(json: string): void {
    const { level, msg, time: _time, component: _of, ...fields } = JSON.parse(json) as Record<string, string>;
    const text = Object.keys(fields).length > 0 ? `${msg} ${show(fields)}` : msg!;
    if (level !== 'info') this.#warnings.push(text);
    this.#printer('waygate')(text);
  }

  follow(run: SpawnedProcess, site: string): void {
    if (!this.enabled) return;
    const time = this.#now;
    this.#calls.push({
      title: `display.spawn(${show(run.argv)})`,
      site,
      time,
      end: time,
      pictures: {},
    });
    run.stdout.grew.on(this.#printer(`${run.name} stdout`));
    run.stderr.grew.on(this.#printer(`${run.name} stderr`));
    run.child.ended.on(() => this.#printer('waygate')(`${run.toString()} ${run.ending}`));
  }

  begin(title: string, site: string): TraceEntry {
    const call: TracedCall = { title, site, time: this.#now, pictures: {} };
    if (this.enabled) this.#calls.push(call);
    return {
      acting: async () => {
        await this.#look();
        call.pictures.before = this.#picture;
      },
      end: async (withPicture) => {
        call.end = this.#now;
        if (withPicture || call.pictures.before) this.#awaitingPicture.push(call);
        if (withPicture) await this.#look();
      },
      fail: async (report, images) => {
        call.end = this.#now;
        call.error = report;
        this.#awaitingPicture.push(call);
        try {
          return await this.#leaveEvidence(call, images);
        } catch (error) {
          return `No trace could be written. ${messageOf(error)}`;
        }
      },
    };
  }

  async save(path: string): Promise<void> {
    if (!this.enabled) throw invalid('The display was launched with trace: false.');
    await this.#look();
    const last = this.#picture;
    const { tracePage } = await import('./trace-page.js');
    const lists = { calls: this.#calls, output: this.#output, protocol: this.#protocol };
    save(path, await tracePage({ ...lists, last }));
  }

  async #leaveEvidence(call: TracedCall, images: ReadonlyMap<string, RgbaImage>): Promise<string> {
    if (!this.enabled && images.size === 0) return '';
    mkdirSync(this.folder, { recursive: true });
    const folder = mkdtempSync(
      join(this.folder, `${basename(call.site).replace(/[^\w.]+/g, '-') || 'failure'}-`),
    );
    const lines = [];
    for (const [name, image] of images) {
      const path = join(folder, `${name}.png`);
      save(path, await (call.pictures[name] = encodePng(image)));
      lines.push(`${name}: ${path}`);
    }
    if (this.enabled) {
      await this.save(join(folder, 'trace.html'));
      lines.push(`trace: ${join(folder, 'trace.html')}`);
    }
    return lines.join('\n');
  }

  async #look(): Promise<void> {
    // A display that has closed, or has no renderer, still has its calls and output to show.
    const ignore = (): void => {};
    await this.#sampler
      ?.next((pixels) => void (this.#picture = encodeFrame(pixels)).catch(ignore))
      .catch(ignore);
    for (const call of this.#awaitingPicture.splice(0)) call.pictures.after = this.#picture;
  }

  /** Returns a function that takes a stream's text piece by piece. */
  #printer(source: string): (text: string) => void {
    let unfinished: Line | undefined;
    return (text) => {
      const pieces = text.split('\n');
      if (pieces.length > LINES) unfinished = undefined;
      for (const [index, piece] of pieces.slice(-LINES).entries()) {
        if (index > 0) unfinished = undefined;
        if (piece === '' && index === Math.min(pieces.length, LINES) - 1) return;
        if (!unfinished) this.#output.push((unfinished = { time: this.#now, source, text: '' }));
        // It is copied, because a slice would keep all of `text` in memory.
        unfinished.text += Buffer.from(piece.slice(0, LINE_LENGTH - unfinished.text.length)).toString();
      }
    };
  }

  get #now(): number {
    return systemClock.now() - this.#start;
  }
}
