// Runs commands in the guest, and waits for what they print.
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { spawnInGuest } from './machine.js';

/** Only a failing test waits this long. The guest is some twenty times slower than its host. */
export const PATIENCE = 240_000;

/** Resolves with the status and with the trimmed output, stderr included. */
export async function attempt(command, input = '', timeout = PATIENCE) {
  const child = spawnInGuest(`exec 2>&1; set -e; ${command}`, { timeout });
  child.stdin.end(input);
  const [output, errors, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, output: (output + errors).trim() };
}

/** Resolves with the output of a command that must succeed. */
export async function sh(command, input) {
  const { status, output } = await attempt(command, input);
  if (status !== 0) throw new Error(`This ended with status ${status}: ${command}\n${output}`);
  return output;
}

/** A command that keeps running. Each line of its output, made into a record by `parse`, can be waited for. */
export class Program {
  records = [];
  #seen = new Set();
  #news = new EventEmitter();
  #child;
  #ended;

  constructor(command, parse = (line) => line) {
    this.command = command;
    this.#child = spawnInGuest(`echo $$; exec ${command}`);
    this.#child.stdin.on('error', () => {});
    this.errors = '';
    this.#child.stderr.on('data', (data) => (this.errors += data));
    createInterface(this.#child.stdout).on('line', (line) => {
      if (this.pid) this.records.push(parse(line));
      else this.pid = line;
      this.#news.emit('news');
    });
    this.#ended = once(this.#child, 'close').then(() => {
      this.running = false;
      this.#news.emit('news');
    });
    this.running = true;
  }

  send(line) {
    this.#child.stdin.write(`${line}\n`);
  }

  /** The first record that `fits` and that no earlier call has returned. */
  async next(fits) {
    const signal = AbortSignal.timeout(PATIENCE);
    for (;;) {
      const index = this.records.findIndex((record, index) => !this.#seen.has(index) && fits(record));
      if (index >= 0) {
        this.#seen.add(index);
        return this.records[index];
      }
      if (!this.running || signal.aborted) {
        const tail = this.records.slice(-30).map((record) => JSON.stringify(record));
        throw new Error(
          `Waited in vain for ${fits} from ${this.command}\n${tail.join('\n')}\n${this.errors}`,
        );
      }
      await once(this.#news, 'news', { signal }).catch(() => {});
    }
  }

  /** Makes `next` pass over all that has come so far. */
  skip() {
    this.#seen = new Set(this.records.keys());
  }

  async stop() {
    if (this.running && !this.pid) await Promise.race([once(this.#news, 'news'), this.#ended]);
    if (this.running) await attempt(`kill ${this.pid}`);
    await this.#ended;
  }
}
