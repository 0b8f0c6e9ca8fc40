// Reads a selection as a client does.
import { readSync } from 'node:fs';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { readable } from './wait.js';

/** Resolves with the short text that an offer holds. It is empty if the client may not read it. */
export async function receive(client, offer) {
  const [read, write] = pipe();
  offer.receive('text/plain;charset=utf-8', write);
  await client.roundtrip();
  dispose(write);
  await readable(read.get());
  const bytes = Buffer.alloc(4096);
  const size = readSync(read.get(), bytes);
  dispose(read);
  return bytes.toString('utf8', 0, size);
}
