/** The options of `waygate run` and `waygate xvfb-run`. */
import { Command, Option } from 'commander';
import { complain } from '../complain.js';
import { numberFrom, seconds } from '../options.js';
import type { XvfbRunFlags } from './xvfb-run.js';

/** A display's TCP port is 6000 plus its number. */
const displayNumber = numberFrom(0, 65535 - 6000, true);

function xvfbRunOptions(): Option[] {
  return [
    new Option('-a, --auto-servernum', 'take the first free display number, from --server-num on'),
    new Option('-d, --auto-display', 'the same').implies({ autoServernum: true }),
    new Option('-e, --error-file <file>', "append the X server's output to this file"),
    new Option('-f, --auth-file <file>', 'keep the cookie in this Xauthority file, through xauth'),
    new Option('-n, --server-num <n>', 'the display number; the first free one from 99 by default').argParser(
      displayNumber,
    ),
    new Option('-l, --listen-tcp', 'let "-listen tcp" in the server arguments take effect'),
    new Option('-p, --xauth-protocol <name>', 'the authorization protocol').default('.'),
    new Option('-s, --server-args <args>', 'arguments as for Xvfb').default('-screen 0 1280x1024x24'),
    new Option('-w, --wait <seconds>', 'ignored: each connection waits until the server is ready'),
  ];
}

/** What both commands do beside running one. */
export function addRunOptions(command: Command): Command {
  return command
    .option('--screenshot <file>', 'once a window is up, write a PNG and end the command')
    .option('--delay <seconds>', 'how long the window is up before the screenshot', seconds, 0.5)
    .option('--record <file>', 'write a video of the run, through ffmpeg')
    .option('--timeout <seconds>', 'end the command after this long, and exit with 124', seconds);
}

/** Takes Commander's message about `waygate run`, and tells those who have passed xvfb-run's options where they go. */
export function complainOfRunOption(text: string): void {
  const message = text.replace(/^error: /, '').trimEnd();
  const flag = /^unknown option '(--[\w-]+|-\w)/.exec(message)?.[1];
  const theirs = flag && xvfbRunOptions().some(({ short, long }) => flag === short || flag === long);
  complain(
    theirs ? `${flag} is an option of xvfb-run: use "waygate xvfb-run" in place of "waygate run".` : message,
  );
}

/** As with getopt, a long option may be cut short wherever that leaves no doubt. */
class GetoptCommand extends Command {
  override parseOptions(args: string[]): ReturnType<Command['parseOptions']> {
    const parsed = super.parseOptions(args);
    const [first = '', ...rest] = parsed.unknown;
    const [name = ''] = first.split('=');
    const candidates = this.options.filter(({ long }) => name.length > 2 && long!.startsWith(name));
    if (parsed.operands.length > 0 || candidates.length === 0 || candidates[0]!.long === name) return parsed;
    // Debian's xvfb-run has no --auto-display, so --auto is enough there.
    const [only, ...others] = candidates.filter(
      ({ long }) => candidates.length === 1 || long !== '--auto-display',
    );
    return others.length > 0 ? parsed : this.parseOptions([first.replace(name, only!.long!), ...rest]);
  }
}

export function describeXvfbRun(program: Command, finish: (status: number) => void): void {
  const command = new GetoptCommand('xvfb-run').copyInheritedSettings(program);
  program.addCommand(command);
  for (const option of xvfbRunOptions()) command.addOption(option);
  addRunOptions(command)
    .description('run one command on a private X server, as xvfb-run does')
    .usage('[options] COMMAND...')
    .passThroughOptions()
    .argument('<command...>')
    .option('--control <path>', 'where to put the socket for `waygate ctl`')
    .exitOverride((error) => {
      finish(error.code === 'commander.missingArgument' ? 2 : 1);
      throw error;
    })
    .action(async (argv: string[], flags: XvfbRunFlags) =>
      finish(await (await import('./xvfb-run.js')).xvfbRun(argv, flags)),
    );
}
