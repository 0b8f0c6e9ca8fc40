// The one way in which tests wait. Every wait has a deadline, and its failure says what it waited for.
import { readFileSync } from 'node:fs';
import { READABLE, Watch } from '../../dist/sys/poller.js';
import { dispose } from '../../dist/sys/scope.js';

/** In milliseconds. Only a failing test meets it, so it is long enough for a machine that is busy. */
export const DEADLINE = Number(process.env.WAYGATE_TEST_DEADLINE ?? 90) * 1000;
const POLL_INTERVAL = 5;

/** Returns the line of source that began a wait. */
function lineOf({ stack }) {
  const frames = [...stack.matchAll(/(file:\/\/.*?):(\d+):\d+/g)];
  const [, url, line] = frames.find(([, url]) => url !== import.meta.url);
  return readFileSync(new URL(url), 'utf8').split('\n')[line - 1].trim();
}

/**
 * Resolves with `outcome`, which is a promise, or a function that is given a callback.
 * `what` is a text such as "the pong", or a function that returns the text when the deadline has passed.
 */
export function waitFor(what, outcome, deadline = DEADLINE) {
  const origin = {};
  Error.captureStackTrace(origin);
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const subject = typeof what === 'function' ? what(origin) : what;
      const error = new Error(`Waited ${deadline / 1000} s for ${subject}`);
      error.stack = origin.stack.replace(/.*/, () => `Error: ${error.message}`);
      reject(error);
    }, deadline);
    const promise = typeof outcome === 'function' ? new Promise(outcome) : Promise.resolve(outcome);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Resolves with the arguments of a `Signal`'s next emit, or of an `EventEmitter`'s next event of that name. */
export function nextEvent(source, name) {
  return waitFor(
    (origin) => `the event in: ${lineOf(origin)}`,
    name === undefined ? source.next() : (resolve) => source.once(name, (...args) => resolve(args)),
  );
}

/**
 * Resolves with the first result of `look` that is truthy. It looks at once, and again after each emit of the `Signal`
 * called `on`. Leave `on` out only for a state that nothing announces, such as a file in /proc: that is polled.
 */
export async function until(look, { on, what = `this to hold: ${look}`, deadline } = {}) {
  let [waiting, changed, wake] = [true, false, undefined];
  const subscription = on?.on(() => {
    changed = true;
    wake?.();
  });
  async function keepLooking() {
    while (waiting) {
      changed = false;
      const found = await look();
      if (found) return found;
      if (!changed)
        await new Promise((resolve) => (on ? (wake = resolve) : setTimeout(resolve, POLL_INTERVAL)));
    }
  }
  try {
    return await waitFor(what, keepLooking(), deadline);
  } finally {
    waiting = false;
    dispose(subscription);
  }
}

/** Resolves when there is something to read from an fd. */
export async function readable(fd) {
  let watch;
  try {
    await waitFor(`fd ${fd} to be readable`, (resolve) => (watch = new Watch(fd, READABLE, resolve)));
  } finally {
    dispose(watch);
  }
}
