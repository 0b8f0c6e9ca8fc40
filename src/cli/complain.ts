/** How a command tells its user that something is wrong. */
import { writeSync } from 'node:fs';
import { printableLines } from '../sys/foreign-text.js';

/** Not through process.stderr, which would change the flags of a pipe that the command shares. */
export function complain(message: string): void {
  try {
    writeSync(2, `waygate: ${printableLines(message)}\n`);
  } catch {
    // The exit status is all that is left to tell it.
  }
}
