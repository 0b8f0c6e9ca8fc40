/** A failed Vulkan call, by its VkResult's name. */
import { type ErrorCode, WaygateError } from '../../sys/errors.js';
import { Result } from './generated/api.js';

const EXPLAINED: Partial<Record<Result, [ErrorCode, string]>> = {
  [Result.ERROR_DEVICE_LOST]: ['gpu.device-lost', 'The GPU was reset or removed'],
  [Result.ERROR_OUT_OF_DEVICE_MEMORY]: ['gpu.out-of-memory', 'The GPU is out of memory'],
  [Result.ERROR_OUT_OF_HOST_MEMORY]: ['gpu.out-of-memory', 'The driver is out of memory'],
};

/** A Vulkan command that returned an error. */
export class VulkanError extends WaygateError {
  /** What the command returned. */
  readonly result: Result;

  /** @internal */
  constructor(command: string, result: Result) {
    const [code, cause] = EXPLAINED[result] ?? ['gpu.call-failed', 'Vulkan refused a call'];
    super(code, `${cause}: ${command} returned VK_${Result[result] ?? `RESULT ${result}`}.`);
    this.result = result;
  }
}
