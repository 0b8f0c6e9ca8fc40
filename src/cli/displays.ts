/**
 * The commands that start a display. Tests and boots wait for them, so each has a command line with itself alone.
 * A command's code is loaded only when it is run.
 */
import { type Command, Option } from 'commander';
import type { ServeFlags } from './commands/serve.js';
import { addDaemonOptions, addDisplayOptions } from './options.js';
import { addWrapper, createProgram, runCommandLine } from './program.js';
import { addRunOptions, complainOfRunOption, describeXvfbRun } from './run/options.js';
import type { RunFlags } from './run/run.js';

export const DISPLAY_COMMANDS = {
  run(program, finish) {
    addRunOptions(
      addDisplayOptions(
        addDaemonOptions(addWrapper(program, 'run', 'run one command on a private headless display'), 'warn'),
      ),
    )
      .argument('<command...>')
      .configureOutput({ outputError: complainOfRunOption })
      .option('--temporary-home', 'an empty HOME and XDG folders, which are removed afterwards')
      .option('--accessibility', 'a private session bus with AT-SPI, so that ctl can find widgets')
      .action(async (command: string[], flags: RunFlags) =>
        finish(await (await import('./run/run.js')).run(command, flags)),
      );
  },

  'xvfb-run': describeXvfbRun,

  serve(program, finish) {
    addDisplayOptions(
      addDaemonOptions(
        addWrapper(program, 'serve', 'run the daemon, until the command ends if there is one'),
        'info',
      ),
    )
      .argument('[command...]')
      .addOption(
        new Option('--backend <name>', 'where frames go')
          .choices(['auto', 'drm', 'nested', 'headless'])
          .default('auto'),
      )
      .addOption(
        new Option(
          '--root-control <path>',
          'where to put a socket for `waygate ctl` that only root may use',
        ).env('WAYGATE_ROOT_CONTROL'),
      )
      .action(async (command: string[], flags: ServeFlags) =>
        finish(await (await import('./commands/serve.js')).serve(command, flags)),
      );
  },

  automate(program, finish) {
    program
      .command('automate')
      .description('launch and drive displays for a test in any language, by JSON on stdin and stdout')
      .action(async () => finish(await (await import('./commands/automate.js')).automate()));
  },
} satisfies Record<string, (program: Command, finish: (status: number) => void) => void>;

/** `args` start with the name of one of these commands. Returns the exit status. */
export function main(args: readonly string[]): Promise<number> {
  return runCommandLine(args, (finish) => {
    const program = createProgram();
    DISPLAY_COMMANDS[args[0] as keyof typeof DISPLAY_COMMANDS](program, finish);
    return program;
  });
}
