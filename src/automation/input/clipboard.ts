/** The clipboard, as one more program would use it, but with no need for the focus. */
import { Socket } from 'node:net';
import type { DataSource } from '../../compositor/seat/selection.js';
import { pipe } from '../../sys/fd.js';
import { disposable, dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { CLIPBOARD } from '../api/calls.js';
import { NotYet } from '../server/call-context.js';
import { type CallTarget, implement, type Methods } from '../server/method.js';

/** The best first. */
const TEXT_TYPES = ['text/plain;charset=utf-8', 'UTF8_STRING', 'text/plain'];

export const CLIPBOARD_METHODS: Methods<CallTarget> = implement(CLIPBOARD, {
  'clipboard.write': ({ driver }, { data, type }, call) => {
    const { clipboard, focus } = driver.display.compositor.seat;
    const bytes = Buffer.from(data);
    clipboard.set({
      mimeTypes: new Set(type ? [type] : TEXT_TYPES),
      destroyed: new Signal(),
      send: (_type, fd) => driver.transfers.start(bytes, fd),
      cancel() {},
    });
    return driver.roundTrip(call, focus.surface);
  },

  'clipboard.read': async ({ driver }, { type }, call) => {
    const { clipboard, focus } = driver.display.compositor.seat;
    // The keys that copy may have been read and not yet handled.
    await driver.roundTrip(call, focus.surface);
    const goal = `${type ?? 'text'} on the clipboard`;
    const [source, offered] = await call.until(goal, (): [DataSource, string] | NotYet => {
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
    await call.until(goal, () => stream.readableEnded || new NotYet('its owner has not finished sending it'));
    const bytes = Buffer.concat(chunks);
    return type ? bytes : bytes.toString();
  },
});
