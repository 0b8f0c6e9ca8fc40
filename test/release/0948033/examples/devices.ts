/** Lists the Vulkan devices, and opens the one that waygate prefers. */
import { listDevices, openGpu } from 'waygate/gpu';

for (const { index, name, type, problem } of listDevices()) {
  console.log(`${index}: ${name} (${type})${problem ? `, unusable: ${problem}` : ''}`);
}

using gpu = await openGpu();
console.log(`Opened device ${gpu.info.index}. A buffer holds up to ${gpu.limits.bufferBytes} bytes.`);
