// Runs commands in the guest, and waits for what they print.
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { Signal } from '../../dist/sys/signal.js';
import { until, waitFor } from '../support/wait.js';
import { spawnInGuest } from './machine.js';

/** Only a failing test waits this long. The guest is some twenty times slower than its host. */
export const PATIENCE = 240_000;

/** Resolves with the status and with the trimmed output, stderr included. */
export async function attempt(command, input = '', timeout = PATIENCE) {
  const child = spawnInGuest(`exec 2>&1; set -e; ${command}`, { timeout });
  child.stdin.end(input);
  const [output, errors, status] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    waitFor(`the end of: ${command}`, (resolve) => child.once('close', resolve), timeout + PATIENCE),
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
  #news = new Signal();
  #child;

  constructor(command, parse = (line) => line) {
    this.command = command;
    this.#child = spawnInGuest(`echo $$; exec ${command}`);
    this.#child.stdin.on('error', () => {});
    this.errors = '';
    this.#child.stderr.on('data', (data) => (this.errors += data));
    createInterface(this.#child.stdout).on('line', (line) => {
      if (this.pid) this.records.push(parse(line));
      else this.pid = line;
      this.#news.emit();
    });
    this.#child.once('close', () => {
      this.running = false;
      this.#news.emit();
    });
    this.running = true;
  }

  send(line) {
    this.#child.stdin.write(`${line}\n`);
  }

  /** The first record that `fits` and that no earlier call has returned. */
  async next(fits) {
    const find = () => this.records.findIndex((record, index) => !this.#seen.has(index) && fits(record));
    const what = () => {
      const tail = this.records.slice(-30).map((record) => JSON.stringify(record));
      return `${fits} from ${this.command}\n${tail.join('\n')}\n${this.errors}`;
    };
    let index;
    await this.#until(() => (index = find()) >= 0 && this.#seen.add(index), what);
    if (index < 0) throw new Error(`The program ended before ${what()}`);
    return this.records[index];
  }

  /** Makes `next` pass over all that has come so far. */
  skip() {
    this.#seen = new Set(this.records.keys());
  }

  async stop() {
    await this.#until(() => this.pid, `the pid of ${this.command}`);
    if (this.running) await attempt(`kill ${this.pid}`);
    await this.#until(() => false, `the end of ${this.command}`).finally(() => this.#child.kill());
  }

  /** Waits until `look` finds something, or the program has ended. */
  #until(look, what) {
    return until(() => look() || !this.running, { on: this.#news, what, deadline: PATIENCE });
  }
}
