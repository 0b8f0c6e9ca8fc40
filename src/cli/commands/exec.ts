/** `waygate exec`: has the daemon start a trusted program, and stands in for it. */
import { runAttached } from '../../client/exec-attached.js';
import { ClientExecRequest } from '../../client/exec-request.js';
import { exactArguments } from '../../exec/arguments.js';
import { inheritedFds } from '../../exec/inherited.js';
import { WaygateError } from '../../sys/errors.js';
import { printable } from '../../sys/foreign-text.js';
import { complain } from '../complain.js';

export async function exec(
  command: readonly string[],
  options: { readonly socket?: string },
): Promise<number> {
  const fds = inheritedFds();
  try {
    using request = await ClientExecRequest.open(exactArguments(command), options.socket);
    const status = await runAttached(request, fds);
    if (request.failure) complain(printable(request.failure));
    return status;
  } catch (error) {
    if (!(error instanceof WaygateError) || !error.code.startsWith('exec.')) throw error;
    complain(printable(error.message));
    return error.code === 'exec.not-found' ? 127 : 126;
  }
}
