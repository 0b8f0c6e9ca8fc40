/** The methods of a program that a test has started. */
import { show } from '../../sys/options.js';
import { PROGRAM } from '../api/calls.js';
import { NotYet } from '../server/call-context.js';
import { type CallTarget, implement, type Methods } from '../server/method.js';
import type { SpawnedProcess } from './spawned-process.js';

async function statusOf(run: SpawnedProcess): Promise<number> {
  run.accountedFor = true;
  return (await run.child.exited).status;
}

export const PROGRAM_METHODS: Methods<Required<CallTarget>> = implement(PROGRAM, {
  output: ({ run }, { stream }) => {
    run[stream].catchUp();
    return run[stream].text;
  },

  exited: ({ run }) => statusOf(run),

  kill: ({ run }, { signal = 'SIGTERM' }) => {
    run.accountedFor = true;
    run.child.kill(signal);
  },

  waitForOutput: ({ run }, { pattern }, call) => {
    const search = (text: string): string[] | undefined => {
      if (typeof pattern === 'string') return text.includes(pattern) ? [pattern] : undefined;
      return new RegExp(pattern).exec(text)?.slice();
    };
    const { stdout, stderr } = run;
    return call.until(
      `${run.name} to print ${show(pattern)}`,
      () =>
        search(stdout.text) ??
        search(stderr.text) ??
        new NotYet(
          stdout.text ? `its stdout ends in ${show(stdout.text.slice(-200))}` : 'its stdout is empty',
        ),
    );
  },

  waitForExit: async ({ run }, _params, call) => {
    const status = statusOf(run);
    await call.until(`${run.name} to exit`, () => !run.child.running || new NotYet('it is still running'));
    return status;
  },
});
