/** The methods of a program that a test has started. */
import { constants } from 'node:os';
import { oneOf, show } from '../../sys/options.js';
import { optional, PATTERN } from '../checks.js';
import { type Methods, type CallTarget, untimed, wait } from '../server/method.js';
import type { SpawnedProcess } from './spawned-process.js';
import { NotYet } from '../server/call-context.js';

const SIGNAL = oneOf(Object.keys(constants.signals) as NodeJS.Signals[]);

async function statusOf(run: SpawnedProcess): Promise<number> {
  run.accountedFor = true;
  return (await run.child.exited).status;
}

export const PROGRAM_METHODS: Methods<Required<CallTarget>> = {
  output: untimed({ stream: oneOf(['stdout', 'stderr']) }, {}, ({ run }, { stream }) => {
    run[stream].catchUp();
    return run[stream].text;
  }),

  exited: untimed({}, {}, ({ run }) => statusOf(run)),

  kill: untimed({ signal: optional(SIGNAL) }, {}, ({ run }, { signal = 'SIGTERM' }) => {
    run.accountedFor = true;
    run.child.kill(signal);
  }),

  waitForOutput: wait({ pattern: PATTERN }, {}, ({ run }, { pattern }, step) => {
    const search = (text: string): string[] | undefined => {
      if (typeof pattern === 'string') return text.includes(pattern) ? [pattern] : undefined;
      return new RegExp(pattern).exec(text)?.slice();
    };
    const { stdout, stderr } = run;
    return step.until(
      `${run.name} to print ${show(pattern)}`,
      () =>
        search(stdout.text) ??
        search(stderr.text) ??
        new NotYet(
          stdout.text ? `its stdout ends in ${show(stdout.text.slice(-200))}` : 'its stdout is empty',
        ),
    );
  }),

  waitForExit: wait({}, {}, async ({ run }, _params, step) => {
    const status = statusOf(run);
    await step.until(`${run.name} to exit`, () => !run.child.running || new NotYet('it is still running'));
    return status;
  }),
};
