/** A measurement that the device makes while it does a submission's work. */
import { WaygateError } from '../../sys/errors.js';
import { disposable } from '../../sys/scope.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';

/** A measurement that is known once its submission has finished. Await it, or return it from `gpu.submit()`. */
export class Query<T> implements PromiseLike<T> {
  readonly #result: Promise<T>;

  /** @internal `record` gets the function to call with the result. */
  constructor(recorder: Recorder, record: (done: (result: T) => void) => void) {
    let done!: (result: T) => void;
    this.#result = new Promise((resolve, reject) => {
      done = resolve;
      const message = 'This query has no result, because its commands did not run.';
      recorder.keep(disposable(() => reject(new WaygateError('gpu.submitted', message))));
    });
    // The submission reports the same failure, so a query that nobody awaits must not.
    this.#result.catch(() => {});
    record(done);
  }

  /** As a promise's. It rejects if the submission fails. */
  then<A = T, B = never>(
    resolved?: ((value: T) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.#result.then(resolved, rejected);
  }
}
