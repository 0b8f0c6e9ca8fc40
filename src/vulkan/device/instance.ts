/** A connection to the Vulkan loader, with the Khronos validation layer if it is asked for. */
import { fstatSync, readSync } from 'node:fs';
import { missing } from '../../sys/errors.js';
import { memoryFile, type UniqueFd } from '../../sys/fd.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { globalCommands, instanceCommands } from '../vk/commands.js';
import { VulkanError } from '../vk/error.js';
import { foreign } from '../vk/foreign.js';
import * as Vk from '../vk/generated/api.js';
import type { Owned } from '../vk/owned.js';
import { API_VERSION_1_3 } from '../vk/types.js';

/** The loader itself has this extension. */
export const DEBUG_UTILS = 'VK_EXT_debug_utils';

const VALIDATION_LAYER = 'VK_LAYER_KHRONOS_validation';

/** How tests watch every instance of the process, however deep in the product it is made. */
export const validation = { forced: false, message: new Signal<[text: string]>() };

export function warnOfMessage(text: string): void {
  process.emitWarning(text, 'VulkanValidation');
}

export function missingDriver(cause?: unknown): Error {
  return missing('A Vulkan driver', 'mesa-vulkan-drivers', cause);
}

export class Instance implements Disposable {
  readonly handle: Owned<Vk.Instance>;
  readonly vk: Vk.InstanceCommands;
  /** Whether objects can be given names. */
  readonly debugUtils: boolean;
  /** Passes on what the validation layer has said since the last call. Unset without the layer. */
  readonly report: (() => void) | undefined;
  readonly #scope: Scope;

  /** Validation is on if there is somewhere for its messages to go. */
  constructor(onMessage?: (text: string) => void, info: Vk.InstanceCreateInfo = {}) {
    using scope = new Scope();
    let messenger: Vk.DebugUtilsMessengerCreateInfoEXT | undefined;
    if (onMessage || validation.forced) {
      const messages = scope.use(memoryFile(0));
      this.report = reader(messages, (text) => {
        validation.message.emit(text);
        onMessage?.(text);
      });
      scope.defer(this.report);
      messenger = messengerFor(messages);
      info = validated(info, messenger);
    }
    this.handle = scope.use(create(info));
    this.vk = instanceCommands(this.handle, this.report);
    this.debugUtils = info.enabledExtensionNames?.includes(DEBUG_UTILS) ?? false;
    if (messenger) this.vk.createDebugUtilsMessengerEXT(messenger);
    this.#scope = scope.move();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function create(info: Vk.InstanceCreateInfo): Owned<Vk.Instance> {
  const vk = globalCommands();
  try {
    return vk.createInstance({
      ...info,
      applicationInfo: { engineName: 'waygate', apiVersion: API_VERSION_1_3, ...info.applicationInfo },
    });
  } catch (error) {
    const noDriver = error instanceof VulkanError && error.result === Vk.Result.ERROR_INCOMPATIBLE_DRIVER;
    throw noDriver ? missingDriver(error) : error;
  }
}

function messengerFor(file: UniqueFd): Vk.DebugUtilsMessengerCreateInfoEXT {
  return {
    messageSeverity: Vk.DebugUtilsMessageSeverityEXT.WARNING_EXT | Vk.DebugUtilsMessageSeverityEXT.ERROR_EXT,
    messageType: Vk.DebugUtilsMessageTypeEXT.VALIDATION_EXT,
    pfnUserCallback: foreign.vulkanMessenger(),
    userData: file.get(),
  };
}

function validated(
  info: Vk.InstanceCreateInfo,
  messenger: Vk.DebugUtilsMessengerCreateInfoEXT,
): Vk.InstanceCreateInfo {
  const vk = globalCommands();
  if (!vk.enumerateInstanceLayerProperties().some(({ layerName }) => layerName === VALIDATION_LAYER))
    throw missing('The Vulkan validation layer', 'vulkan-validationlayers');
  return {
    ...info,
    enabledLayerNames: [...new Set([...(info.enabledLayerNames ?? []), VALIDATION_LAYER])],
    enabledExtensionNames: [
      ...new Set([...(info.enabledExtensionNames ?? []), DEBUG_UTILS, 'VK_EXT_validation_features']),
    ],
    next: {
      debugUtilsMessengerCreateInfoEXT: messenger,
      validationFeaturesEXT: {
        enabledValidationFeatures: [Vk.ValidationFeatureEnableEXT.SYNCHRONIZATION_VALIDATION_EXT],
      },
      ...info.next,
    },
  };
}

function reader(file: UniqueFd, onMessage: (text: string) => void): () => void {
  let position = 0;
  return () => {
    const unread = fstatSync(file.get()).size - position;
    if (unread === 0) return;
    const bytes = Buffer.alloc(unread);
    position += readSync(file.get(), bytes, 0, unread, position);
    for (const text of bytes.toString().split('\0')) if (text) onMessage(text);
  };
}
