import { Context } from '../../dist/vulkan/device/context.js';
import { validation } from '../../dist/vulkan/device/instance.js';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { unwrap } from '../../dist/sys/errors.js';
import { until } from './wait.js';

/** Resolves once disposed contexts have finished their work and gone, or with what is left at the deadline. */
export async function handlesLeft(baseline = 0) {
  await until(() => liveHandles() <= baseline).catch(() => {});
  return liveHandles() - baseline;
}

const watched = new WeakSet();

/**
 * Validates every Vulkan instance that is made during `t`, and fails `t` for any message or any handle left.
 * Call it first: tap runs teardowns in reverse order.
 */
export function watchVulkan(t) {
  if (watched.has(t)) return;
  watched.add(t);
  const [baseline, forced] = [liveHandles(), validation.forced];
  const messages = [];
  const subscription = validation.message.on((text) => messages.push(text));
  validation.forced = true;
  t.teardown(async () => {
    const left = await handlesLeft(baseline);
    subscription[Symbol.dispose]();
    validation.forced = forced;
    if (messages.length > 0) throw new Error(`The validation layer said:\n${messages.join('\n\n')}`);
    if (left > 0) throw new Error(`${left} Vulkan handles were left.`);
  });
}

/** A watched context that ends with `t`. */
export function openContext(t, options) {
  watchVulkan(t);
  const context = unwrap(Context.open(options));
  t.teardown(() => context[Symbol.dispose]());
  return context;
}
