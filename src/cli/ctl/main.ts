/** The command line with `ctl` alone. Scripts run it many times, so it is bundled without the daemon's code. */
import { createProgram, runCommandLine } from '../program.js';
import { describeCtl } from './parser.js';

/** Returns the exit status. */
export function main(args: readonly string[]): Promise<number> {
  return runCommandLine(args, (finish) => {
    const program = createProgram();
    describeCtl(program, finish, args);
    return program;
  });
}
