/** The command line with `sandbox` alone. A program's start waits for it, so it is bundled without the compositor. */
import { createProgram, runCommandLine } from '../program.js';
import { describeSandbox } from './parser.js';
import { sandbox } from './sandbox.js';

/** Returns the exit status. */
export function main(args: readonly string[]): Promise<number> {
  return runCommandLine(args, (finish) => {
    const program = createProgram();
    describeSandbox(program, async (command, flags) => finish(await sandbox(command, flags)));
    return program;
  });
}
