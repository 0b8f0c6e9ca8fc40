/** Describes `waygate ctl` to commander, for the command line and for each line of stdin alike. */
import { Command, CommanderError } from 'commander';
import { optionsOf } from '../../automation/api/schema.js';
import { complain } from '../complain.js';
import { addFlag } from './options.js';
import type { CtlSession } from './session.js';
import { CTL_VERBS, type CtlFlags, type Verb } from './table.js';

const addJson = (command: Command): Command =>
  command.option('--json', 'print the result, or the error, as JSON');

const addConnection = (command: Command): Command =>
  addJson(command).option('--control <path>', "the display's control socket; WAYGATE_CONTROL by default");

/** Describing every verb would slow each start down, so if `args` name some verbs, only those are described. */
function addVerbs(
  parent: Command,
  args: readonly string[],
  addCommon: (command: Command) => Command,
  run: (verb: Verb, flags: CtlFlags) => Promise<void>,
): void {
  const named = Object.keys(CTL_VERBS).filter((name) => args.includes(name));
  for (const name of named.length > 0 ? named : Object.keys(CTL_VERBS)) {
    const verb = CTL_VERBS[name]!;
    const command = parent.command(name).description(verb.description);
    verb.words?.(command);
    for (const [option, schema] of verb.calls.flatMap(optionsOf))
      if (!command.registeredArguments.some((one) => one.name() === option)) addFlag(command, option, schema);
    addCommon(command).action(() => {
      const values = command.processedArgs as unknown[];
      const given = command.registeredArguments
        .map((one, index) => [one.name(), values[index]] as const)
        .filter(([name]) => !command.options.some((option) => option.attributeName() === name));
      return run(verb, { ...command.optsWithGlobals(), ...Object.fromEntries(given), values });
    });
  }
}

async function openSession(control: unknown): Promise<CtlSession> {
  return new (await import('./session.js')).CtlSession(control as string | undefined);
}

async function runStdin({ control, json }: CtlFlags): Promise<number> {
  using session = await openSession(control);
  const { runScript } = await import('./script.js');
  const parsers = new Map<string, Command>();
  let status = 0;

  function parserFor(name: string): Command {
    const known = parsers.get(name);
    if (known) return known;
    const parser = new Command('ctl')
      .configureOutput({
        outputError: (text) => complain(session.origin + text.replace(/^error: /, '').trimEnd()),
      })
      .exitOverride();
    addVerbs(parser, [name], addJson, async (verb, flags) => {
      status = await session.run(verb, { json, ...flags });
    });
    parsers.set(name, parser);
    return parser;
  }

  return await runScript(async (words, line) => {
    status = 0;
    session.origin = `line ${line}: `;
    await parserFor(words[0]!)
      .parseAsync(words, { from: 'user' })
      .catch((error: unknown) => {
        if (!(error instanceof CommanderError && error.exitCode === 0)) throw error;
      });
    return status;
  });
}

/** With `args`, it leaves out what that command line does not need. */
export function describeCtl(
  program: Command,
  finish: (status: number) => void,
  args?: readonly string[],
): void {
  const ctl = addConnection(program.command('ctl').description('look at a running display, and drive it'));
  if (args && !args.includes('ctl') && args[0] !== 'completion') return;
  addVerbs(ctl, args ?? [], addConnection, async (verb, flags) => {
    using session = await openSession(flags.control);
    finish(await session.run(verb, flags));
  });
  const stdin = ctl
    .command('-')
    .description(
      'Reads verbs from stdin, one on each line, and stops at the first that fails. Quotes and # work as in a shell.',
    );
  addConnection(stdin).action(async () => finish(await runStdin(stdin.optsWithGlobals())));
}
