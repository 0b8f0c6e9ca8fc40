/** Finds the GPU to open an OpenGL ES context on. */
import { messageOf, WaygateError } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';
import { attempt } from '../../vulkan/checks.js';
import type { DeviceChoice } from '../../vulkan/device/devices.js';
import { listNodes, renderNodeOf } from '../device/nodes.js';
import { GlContext } from './context.js';

/** Tries the GPU behind one of `drmNodes`, then the other GPUs, and then, unless it must be `hardware`, the CPU. */
export function openGlContext({ drmNodes = [], hardware = false }: DeviceChoice): GlContext {
  const nodes = listNodes();
  const card = nodes.find(({ number }) => drmNodes.includes(number))?.path;
  const gpus = nodes.filter(({ renders }) => renders).map(({ path }) => path);
  // On a card that only displays, Mesa finds the GPU that goes with it.
  const first = card && gpus.length > 0 ? [renderNodeOf(card) ?? card] : [];
  const reasons: string[] = [];
  for (const node of new Set([...first, ...gpus])) {
    const context = attempt(() => new GlContext(node));
    if (context.ok && !context.value.software) return context.value;
    if (context.ok) dispose(context.value);
    reasons.push(
      context.ok ? `${node} has only ${context.value.name}, on the CPU.` : messageOf(context.error),
    );
  }
  if (hardware) {
    const why = [...new Set(reasons)].join(' ') || 'No render node in /dev/dri can be opened.';
    throw new WaygateError('backend.no-gpu', `There is no usable OpenGL ES hardware. ${why}`);
  }
  // Mesa's software driver can draw in a card's buffers if it is opened on that card.
  const onCard = card ? attempt(() => new GlContext(card)) : undefined;
  return onCard?.ok ? onCard.value : new GlContext();
}

/** The `dev_t` of the render node that the context draws with. Unset on the CPU. */
export function drmDeviceOf({ software, display }: GlContext): bigint | undefined {
  if (software) return undefined;
  const gpus = listNodes().filter(({ renders }) => renders);
  const named = display.renderNode ?? display.node;
  return (gpus.find(({ path }) => path === named) ?? gpus[0])?.number;
}
