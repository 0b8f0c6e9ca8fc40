/** The clipboard, as one more program would use it, but with no need for the focus. */
import type { DataSource } from '../../compositor/seat/selection.js';
import { WaygateError } from '../../sys/errors.js';
import { streamFrom } from '../../sys/foreign-stream.js';
import { disposable } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { CLIPBOARD } from '../api/calls.js';
import { NotYet, UnderWay } from '../server/call-context.js';
import { type CallTarget, implement, type Methods } from '../server/method.js';

/** The best first. */
const TEXT_TYPES = ['text/plain;charset=utf-8', 'UTF8_STRING', 'text/plain'];
/** The most that `clipboard.read` takes from the clipboard's owner. */
export const MAX_CLIPBOARD_BYTES = 128 << 20;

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

    const stream = streamFrom((fd) => source.send(offered, fd));
    using _stream = disposable(() => stream.destroy());
    const chunks: Buffer[] = [];
    let size = 0;
    stream.on('close', () => driver.changed.emit());
    // An owner that writes a byte at a time must not cost an object for each.
    stream.on('data', (chunk: Buffer) => {
      const small = (chunks.at(-1)?.length ?? Infinity) < 4096;
      chunks.push(small ? Buffer.concat([chunks.pop()!, chunk]) : chunk);
      if ((size += chunk.length) > MAX_CLIPBOARD_BYTES) stream.destroy();
    });
    await call.until(goal, () => stream.closed || new UnderWay('its owner has not finished sending it'));
    if (size > MAX_CLIPBOARD_BYTES)
      throw new WaygateError(
        'testing.too-large',
        `The clipboard holds more than the limit of ${MAX_CLIPBOARD_BYTES >> 20} MiB.`,
      );
    const bytes = Buffer.concat(chunks);
    return type ? bytes : bytes.toString();
  },
});
