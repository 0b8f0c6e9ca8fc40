/** Argument lists as the kernel and the exec protocol carry them: byte strings, each ended by NUL. */
import { WaygateError } from '../sys/errors.js';
import { bytesOf } from '../sys/proc.js';

/** Text, or bytes that need not be UTF-8. */
export type Bytes = string | Uint8Array;

export function joinStrings(strings: readonly Bytes[]): Buffer {
  const parts: Uint8Array[] = [];
  // Text is encoded in runs, because each call into Buffer costs more than the copying does.
  let text = '';
  for (const string of strings) {
    if (typeof string === 'string' ? string.includes('\0') : string.includes(0))
      throw new WaygateError('exec.invalid-argument', 'An argument, a path or a variable cannot hold a NUL.');
    if (typeof string === 'string') {
      text += `${string}\0`;
    } else {
      parts.push(Buffer.from(text), string);
      text = '\0';
    }
  }
  parts.push(Buffer.from(text));
  return Buffer.concat(parts);
}

/** Nothing, unless every string is ended. */
export function splitStrings(joined: Uint8Array): Buffer[] | undefined {
  const bytes = Buffer.from(joined.buffer, joined.byteOffset, joined.length);
  const strings = [];
  for (let at = 0, end; at < bytes.length; at = end + 1) {
    if ((end = bytes.indexOf(0, at)) < 0) return undefined;
    strings.push(bytes.subarray(at, end));
  }
  return strings;
}

/** The real bytes of `last`, the final arguments of this process. Node has replaced those that are not UTF-8. */
export function exactArguments(last: readonly string[]): Buffer[] {
  const damaged = last.some((argument) => argument.includes('\ufffd'));
  const line = damaged ? bytesOf('self', 'cmdline') : undefined;
  const real = line && splitStrings(line)?.slice(-last.length);
  return last.map((argument, index) =>
    real?.[index]?.toString() === argument ? real[index] : Buffer.from(argument),
  );
}

/** The daemon does not share its caller's directory, so a program such as `./tool` goes by its absolute path. */
export function absoluteCommand(command: readonly Bytes[]): Buffer[] {
  return command.map((argument, index) => {
    const bytes = Buffer.from(argument);
    if (index > 0 || bytes.indexOf('/') <= 0) return bytes;
    return Buffer.concat([
      Buffer.from(`${process.cwd()}/`),
      bytes.subarray(bytes.indexOf('./') === 0 ? 2 : 0),
    ]);
  });
}
