/** The command line. A command's code is loaded only when it is run. */
import { Argument, type Command } from 'commander';
import { packageVersion } from '../sys/package.js';
import { completionScript, type Shell, SHELLS } from './commands/completion.js';
import type { GuardFlags } from './commands/guard.js';
import type { CheckOptions } from './commands/policy.js';
import { describeCtl } from './ctl/parser.js';
import { DISPLAY_COMMANDS } from './displays.js';
import { addDaemonOptions } from './options.js';
import { print } from './print.js';
import { addWrapper, createProgram, runCommandLine } from './program.js';
import { describeSandbox } from './sandbox/parser.js';

/** With `args`, it may leave out what that command line does not need. */
export function describeCommands(finish: (status: number) => void, args?: readonly string[]): Command {
  const program = createProgram().version(packageVersion());

  for (const name of ['run', 'xvfb-run', 'serve'] as const) DISPLAY_COMMANDS[name](program, finish);

  addDaemonOptions(
    program.command('guard').description('put the gate in front of another compositor'),
    'info',
  )
    .option('--upstream <name>', 'the compositor to relay to; WAYLAND_DISPLAY by default')
    .option('--control <path>', 'where to put the socket for `waygate ctl`')
    .action(async (flags: GuardFlags) => finish(await (await import('./commands/guard.js')).guard(flags)));

  describeSandbox(program, async (command, flags) =>
    finish(await (await import('./sandbox/sandbox.js')).sandbox(command, flags)),
  );

  addWrapper(program, 'exec', 'ask the daemon to start a trusted program')
    .argument('<command...>')
    .option('--socket <name>', 'the daemon to ask; WAYLAND_DISPLAY by default')
    .action(async (command: string[], flags: { socket?: string }) =>
      finish(await (await import('./commands/exec.js')).exec(command, flags)),
    );

  describeCtl(program, finish, args);

  DISPLAY_COMMANDS.automate(program, finish);

  program
    .command('mcp')
    .description('let a coding agent drive programs, by the Model Context Protocol on stdin and stdout')
    .option('--config <file>', 'launch only what this policy allows')
    .action(async (flags: { config?: string }) =>
      finish(await (await import('./commands/automate.js')).mcp(flags)),
    );

  addWrapper(
    program.command('policy').description('work with a config'),
    'check',
    'check a config, and say whether it allows the command',
  )
    .argument('[command...]')
    .requiredOption('--config <file>', 'the config to check')
    .option('--strict', 'fail on any warning')
    .option('--caller <user>', 'who asks; you by default')
    .option('--sandbox <app-id>', 'the sandbox that the caller is in')
    .action(async (command: string[], flags: CheckOptions) =>
      finish((await import('./commands/policy.js')).check(command, flags)),
    );

  program
    .command('devices')
    .description('list the Vulkan devices and DRM outputs, and what is missing here')
    .option('--json', 'print JSON')
    .option('--check', 'on a text console: try the screens, and write a report')
    .action(async (flags: { json?: boolean; check?: boolean }) =>
      finish(await (await import('./commands/devices.js')).devices(flags)),
    );

  program
    .command('completion')
    .description("print a shell's completion script")
    .addArgument(new Argument('<shell>').choices(SHELLS))
    .action((shell: Shell) => void print(completionScript(program, shell)));

  return program;
}

/** Returns the exit status. */
export function main(args: readonly string[]): Promise<number> {
  return runCommandLine(args, describeCommands);
}
