/** The command that `run` or `serve` is given: an ordinary child, with all that this process has inherited. */
import { exactArguments } from '../exec/arguments.js';
import { type Child, type CommandOptions, startCommand } from '../exec/child.js';
import { unwrap } from '../sys/errors.js';
import { complain } from './complain.js';

export function launch(
  command: readonly string[],
  env: CommandOptions['env'],
  fds: readonly number[],
): Child {
  const child = unwrap(
    startCommand(exactArguments(command), { env, fds: new Map(fds.map((fd) => [fd, fd])) }),
  );
  child.ended.on(({ failure }) => failure && complain(failure));
  return child;
}
