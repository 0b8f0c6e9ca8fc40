/** The device files in /dev/dri, through which programs reach cards and GPUs. */
import { accessSync, constants, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { UniqueFd } from '../../sys/fd.js';
import { Capability, readCapability } from './ffi/libdrm.js';

export interface DrmNode {
  readonly path: string;
  /** Its `dev_t`. */
  readonly number: bigint;
  /** Whether it is a render node that this process may open. udev grants that a moment after the node appears. */
  readonly renders: boolean;
}

/** Render nodes come first. */
export function listNodes(): DrmNode[] {
  const names = existsSync('/dev/dri') ? readdirSync('/dev/dri').sort() : [];
  return ['renderD', 'card'].flatMap((prefix) =>
    names
      .filter((name) => name.startsWith(prefix))
      .flatMap((name) => {
        const path = `/dev/dri/${name}`;
        const number = statSync(path, { bigint: true, throwIfNoEntry: false })?.rdev;
        return number === undefined ? [] : { path, number, renders: prefix === 'renderD' && mayOpen(path) };
      }),
  );
}

function mayOpen(path: string): boolean {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** True of AMD's GPUs before Vega (GFX9), whose drivers cannot name the layout of a buffer with a format modifier. */
export function lacksModifiers({ path }: DrmNode): boolean {
  try {
    const driver = basename(realpathSync(`/sys/class/drm/${basename(path)}/device/driver`));
    if (driver !== 'amdgpu' && driver !== 'radeon') return false;
    using fd = UniqueFd.open(path, 'r+');
    return readCapability(fd.get(), Capability.modifiers) === 0;
  } catch {
    // It has no driver in sysfs, or is not ours to ask.
    return false;
  }
}
