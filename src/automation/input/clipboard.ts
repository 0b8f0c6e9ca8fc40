/** The clipboard, as one more program would use it, but with no need for the focus. */
import { Socket } from 'node:net';
import * as v from 'valibot';
import type { DataSource } from '../../compositor/seat/selection.js';
import { pipe } from '../../sys/fd.js';
import { described, TEXT } from '../../sys/options.js';
import { disposable, dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { type Methods, read, type CallTarget } from '../server/method.js';
import { NotYet } from '../server/call-context.js';

/** The best first. */
const TEXT_TYPES = ['text/plain;charset=utf-8', 'UTF8_STRING', 'text/plain'];
const CONTENT = described('a string or bytes', v.union([v.string(), v.instance(Uint8Array)]));

export const CLIPBOARD_METHODS: Methods<CallTarget> = {
  'clipboard.write': read({ data: CONTENT }, { type: TEXT }, ({ driver }, { data, type }, step) => {
    const { clipboard, focus } = driver.display.compositor.seat;
    const bytes = Buffer.from(data);
    clipboard.set({
      mimeTypes: new Set(type ? [type] : TEXT_TYPES),
      destroyed: new Signal(),
      send: (_type, fd) => driver.transfers.start(bytes, fd),
      cancel() {},
    });
    return driver.roundTrip(step, focus.surface);
  }),

  'clipboard.read': read({}, { type: TEXT }, async ({ driver }, { type }, step) => {
    const { clipboard, focus } = driver.display.compositor.seat;
    // The keys that copy may have been read and not yet handled.
    await driver.roundTrip(step, focus.surface);
    const goal = `${type ?? 'text'} on the clipboard`;
    const [source, offered] = await step.until(goal, (): [DataSource, string] | NotYet => {
      const { source } = clipboard;
      if (!source) return new NotYet('it is empty');
      const offered = (type ? [type] : TEXT_TYPES).find((one) => source.mimeTypes.has(one));
      return offered ? [source, offered] : new NotYet(`it holds ${[...source.mimeTypes].join(', ')}`);
    });

    const [readEnd, writeEnd] = pipe();
    const stream = new Socket({ fd: readEnd.release(), writable: false });
    using _stream = disposable(() => stream.destroy());
    const chunks: Buffer[] = [];
    stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('end', () => driver.changed.emit());
    source.send(offered, writeEnd);
    dispose(writeEnd);
    await step.until(goal, () => stream.readableEnded || new NotYet('its owner has not finished sending it'));
    const bytes = Buffer.concat(chunks);
    return type ? bytes : bytes.toString();
  }),
};
