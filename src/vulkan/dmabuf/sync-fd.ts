/** Sync fds: the kernel's fences, which other processes and devices understand and which the loop can poll. */
import { UniqueFd } from '../../sys/fd.js';
import { READABLE, Watch } from '../../sys/poller.js';
import { dispose } from '../../sys/scope.js';
import type { PhysicalDevice } from '../device/devices.js';
import type { Instance } from '../device/instance.js';
import * as Vk from '../vk/generated/api.js';
import type { Owned } from '../vk/owned.js';

export const SYNC_FD_EXTENSION = 'VK_KHR_external_semaphore_fd';

const handleType = Vk.ExternalSemaphoreHandleType.SYNC_FD;

export function supportsSyncFds({ vk }: Instance, { handle, extensions }: PhysicalDevice): boolean {
  if (!extensions.has(SYNC_FD_EXTENSION)) return false;
  const both = Vk.ExternalSemaphoreFeature.EXPORTABLE | Vk.ExternalSemaphoreFeature.IMPORTABLE;
  const offered = vk.getPhysicalDeviceExternalSemaphoreProperties(handle, { handleType });
  return (offered.externalSemaphoreFeatures & both) === both;
}

export function createExportable(vk: Vk.DeviceCommands): Owned<Vk.Semaphore> {
  return vk.createSemaphore({ next: { exportSemaphoreCreateInfo: { handleTypes: handleType } } });
}

/** Takes the signal that was last submitted off the semaphore. Returns nothing if it has already come. */
export function exportSyncFd(vk: Vk.DeviceCommands, semaphore: Vk.Semaphore): UniqueFd | undefined {
  const fd = vk.getSemaphoreFdKHR({ semaphore, handleType });
  return fd < 0 ? undefined : new UniqueFd(fd);
}

/** Makes the next wait on `semaphore` a wait for `fence`. */
export function importSyncFd(vk: Vk.DeviceCommands, semaphore: Vk.Semaphore, fence: UniqueFd): void {
  using copy = fence.dup();
  vk.importSemaphoreFdKHR({ semaphore, handleType, flags: Vk.SemaphoreImport.TEMPORARY, fd: copy.get() });
  copy.release();
}

export function signalled(fence: UniqueFd): Promise<void> {
  return new Promise((resolve) => {
    const watch = new Watch(fence.get(), READABLE, () => {
      dispose(watch);
      resolve();
    });
  });
}
