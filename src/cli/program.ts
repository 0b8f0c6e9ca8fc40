/** The root of the command line, and how a command's failure becomes an exit status. */
import { Command, CommanderError } from 'commander';
import { errnoOf, messageOf, WaygateError } from '../sys/errors.js';
import { complain } from './complain.js';
import { print } from './print.js';

const OWN_FAILURE = 125;

export function createProgram(): Command {
  return new Command('waygate')
    .description('A Wayland compositor for tests, kiosks and trusted programs.')
    .enablePositionalOptions()
    .configureOutput({
      writeOut: print,
      outputError: (text) => complain(text.replace(/^error: /, '').trimEnd()),
    })
    .exitOverride();
}

/** Adds a command that runs a program. Whatever follows the first word of that program belongs to it. */
export function addWrapper(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .usage(`[options] ${name === 'run' || name === 'exec' ? '-- COMMAND...' : '[-- COMMAND...]'}`)
    .passThroughOptions();
}

/** Returns the exit status, which a command passes to `finish`. */
export async function runCommandLine(
  args: readonly string[],
  describe: (finish: (status: number) => void, args: readonly string[]) => Command,
): Promise<number> {
  let status = 0;
  try {
    await describe((result) => (status = result), args).parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : status || OWN_FAILURE;
    // Anything else is a bug of ours, and its stack is what a report needs.
    complain(
      error instanceof WaygateError || errnoOf(error) ? messageOf(error) : String((error as Error).stack),
    );
    return error instanceof WaygateError && error.code === 'exec.not-found' ? 127 : OWN_FAILURE;
  }
}
