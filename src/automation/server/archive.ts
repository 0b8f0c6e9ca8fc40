/** What a test can still read of a display that it closed a while ago. It is kept in files, so that memory stays bounded. */
import { readFileSync, rmSync } from 'node:fs';
import { WaygateError } from '../../sys/errors.js';
import { LAUNCHED, PROGRAM } from '../api/calls.js';
import { checkParams } from '../checks.js';
import { save } from '../files.js';
import type { LaunchedDisplay } from '../launch.js';
import type { IncomingCall } from './method.js';

export class Archive implements Disposable {
  /** By pid. */
  readonly #statuses = new Map<unknown, number>();
  #traced = false;
  /** Why the files could not be written. */
  #failure: Error | undefined;

  private constructor(private readonly folder: string) {}

  static async of({ driver, trace }: LaunchedDisplay, folder: string): Promise<Archive> {
    const archive = new Archive(folder);
    for (const { child } of driver.runs) archive.#statuses.set(child.pid, (await child.exited).status);
    try {
      for (const run of driver.runs)
        for (const stream of ['stdout', 'stderr'] as const)
          save(`${folder}/${run.child.pid}.${stream}`, run[stream].text);
      if ((archive.#traced = trace.enabled)) await trace.save(`${folder}/trace.html`);
    } catch (error) {
      archive.#failure = error as Error;
    }
    return archive;
  }

  call({ method, target = [], params = {} }: IncomingCall): unknown {
    const pid = target.length === 1 && target[0]!.program;
    const status = this.#statuses.get(pid);
    if (status !== undefined && method === 'exited') return status;
    if (status !== undefined && method === 'output')
      return this.#read(`${pid as number}.${checkParams(PROGRAM.output, params)[0][0] as string}`);
    if (target.length === 0 && method === 'saveTrace' && this.#traced)
      return save(checkParams(LAUNCHED.saveTrace, params)[0][0] as string, this.#read('trace.html'));
    if (method !== (target.length === 0 ? 'close' : 'kill'))
      throw new WaygateError('testing.closed', 'The display has been closed.');
  }

  #read(name: string): string {
    if (this.#failure) throw this.#failure;
    return readFileSync(`${this.folder}/${name}`, 'utf8');
  }

  [Symbol.dispose](): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
