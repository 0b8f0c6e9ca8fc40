/** Describes `waygate sandbox` to commander. */
import type { Command } from 'commander';
import { grants, logLevelOption } from '../options.js';
import type { SandboxFlags } from './sandbox.js';

export function describeSandbox(
  program: Command,
  run: (command: readonly string[], flags: SandboxFlags) => Promise<void>,
): void {
  const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];
  program
    .command('sandbox')
    .description('run an untrusted program on the compositor that you use')
    .usage('[options] -- COMMAND...')
    .passThroughOptions()
    .argument('<command...>')
    .option('--read <path>', 'let it read this file or folder', repeated)
    .option('--write <path>', 'let it read and change this file or folder', repeated)
    .option('--home <dir>', 'use this folder as its home, in place of an empty one')
    .option('--network', 'let it use the network')
    .option('--env <name>', 'pass it this variable, or set one with NAME=VALUE', repeated)
    .option('--grant <names>', 'give it these grants', grants)
    .option('--app-id <id>', "the sandbox's name, for rules and for the compositor", 'sandbox')
    .option('--config <file>', 'let it use `waygate exec` under these rules')
    .addOption(logLevelOption('warn'))
    .action(run);
}
