/** Reads the signatures from a protocol's XML file. */
import { messageOf, WaygateError } from '../sys/errors.js';
import { readUpTo } from '../sys/read-file.js';
import { parseProtocol } from '../wire/protocol-xml.js';
import type { InterfaceSpec } from '../wire/spec.js';

/** The XML parser also refuses elements that are nested more than 100 deep. */
const MAX_MEBIBYTES = 1;

export function readSpecs(path: string): InterfaceSpec[] {
  try {
    return parseProtocol(readUpTo(path, MAX_MEBIBYTES).toString(), path).map(({ spec }) => spec);
  } catch (cause) {
    if (cause instanceof WaygateError && cause.code === 'wire.bad-protocol') throw cause;
    const message = `Cannot read the protocol ${path}: ${messageOf(cause)}.`;
    throw new WaygateError('guard.unreadable-protocol', message, { cause });
  }
}
