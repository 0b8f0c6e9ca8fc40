/** The clipboard, as one more program would use it, but with no need for the focus. */
import { fstatSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import * as v from 'valibot';
import type { DataSource } from '../compositor/seat/selection.js';
import { pipe, type UniqueFd } from '../sys/fd.js';
import { described, TEXT } from '../sys/options.js';
import { disposable, dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { check } from './checks.js';
import type { Driver } from './driver.js';
import { NotYet, type WaitOptions } from './step.js';

/** The best first. */
const TEXT_TYPES = ['text/plain;charset=utf-8', 'UTF8_STRING', 'text/plain'];
/** Pastes that are under way at once. A reader beyond them gets an empty file. */
const MAX_TRANSFERS = 64;
const CONTENT = described('a string or bytes', v.union([TEXT, v.instance(Uint8Array)]));

export interface ClipboardOptions extends WaitOptions {
  /** A MIME type. The default is plain text. */
  readonly type?: string;
}

export class Clipboard {
  readonly #driver: Driver;
  readonly #transfers = new Set<Socket>();

  /** @internal */
  constructor(driver: Driver) {
    this.#driver = driver;
  }

  write(data: string | Uint8Array, options: ClipboardOptions = {}): Promise<void> {
    const driver = this.#driver;
    const { clipboard, focus } = driver.display.compositor.seat;
    return driver.perform(
      { kind: 'read', on: 'clipboard', method: 'write', args: [data], options, accepts: { type: TEXT } },
      (step) => {
        check('The content', data, CONTENT);
        const bytes = Buffer.from(data);
        clipboard.set({
          mimeTypes: new Set(options.type ? [options.type] : TEXT_TYPES),
          destroyed: new Signal(),
          send: (_type, fd) => this.#pour(bytes, fd),
          cancel() {},
        });
        return driver.roundTrip(step, focus.surface);
      },
    );
  }

  /** Waits until the clipboard holds text, or with `type`, bytes of that type. */
  read(options?: WaitOptions & { readonly type?: undefined }): Promise<string>;
  read(options: WaitOptions & { readonly type: string }): Promise<Buffer>;
  read(options: ClipboardOptions = {}): Promise<string | Buffer> {
    const driver = this.#driver;
    const { clipboard, focus } = driver.display.compositor.seat;
    return driver.perform(
      { kind: 'read', on: 'clipboard', method: 'read', options, accepts: { type: TEXT } },
      async (step) => {
        // The keys that copy may have been read and not yet handled.
        await driver.roundTrip(step, focus.surface);
        const goal = `${options.type ?? 'text'} on the clipboard`;
        const [source, type] = await step.until(goal, (): [DataSource, string] | NotYet => {
          const { source } = clipboard;
          if (!source) return new NotYet('it is empty');
          const type = (options.type ? [options.type] : TEXT_TYPES).find((one) => source.mimeTypes.has(one));
          return type ? [source, type] : new NotYet(`it holds ${[...source.mimeTypes].join(', ')}`);
        });

        const [readEnd, writeEnd] = pipe();
        const stream = new Socket({ fd: readEnd.release(), writable: false });
        using _stream = disposable(() => stream.destroy());
        const chunks: Buffer[] = [];
        stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('end', () => driver.changed.emit());
        source.send(type, writeEnd);
        dispose(writeEnd);
        await step.until(
          goal,
          () => stream.readableEnded || new NotYet('its owner has not finished sending it'),
        );
        const bytes = Buffer.concat(chunks);
        return options.type ? bytes : bytes.toString();
      },
    );
  }

  /** The fd is a client's: it may be of any kind, and may never be read. */
  #pour(bytes: Buffer, fd: UniqueFd): void {
    if (this.#transfers.size >= MAX_TRANSFERS) return;
    try {
      if (fstatSync(fd.get()).isFile()) return writeFileSync(fd.get(), bytes);
      using copy = fd.dup();
      const stream = new Socket({ fd: copy.get(), readable: false });
      copy.release();
      this.#transfers.add(stream);
      stream.on('error', () => {}).on('close', () => this.#transfers.delete(stream));
      stream.end(bytes, () => stream.destroy());
    } catch {
      // It cannot be written to, and its reader gets nothing.
    }
  }

  /** @internal */
  close(): void {
    for (const stream of this.#transfers) stream.destroy();
  }
}
