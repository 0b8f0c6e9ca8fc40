/** The device files in /dev/dri, through which programs reach cards and GPUs. */
import { accessSync, constants, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { bind } from '../../sys/bind.js';
import { orNothing, succeeds } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';

const libdrm = bind('libdrm.so.2', 'libdrm2', (func) => ({
  getCap: func<(fd: number, capability: number, value: BigUint64Array) => number>(
    'int drmGetCap(int, uint64_t, void *)',
  ),
  isMaster: func<(fd: number) => number>('int drmIsMaster(int)'),
  dropMaster: func<(fd: number) => number>('int drmDropMaster(int)'),
}));

export const Capability = { monotonicTime: 0x6, cursorWidth: 0x8, cursorHeight: 0x9, modifiers: 0x10 };

/** Returns zero if the driver does not know the capability. */
export function readCapability(fd: number, capability: number): number {
  const value = new BigUint64Array(1);
  libdrm().getCap(fd, capability, value);
  return Number(value[0]);
}

export interface DrmNode {
  readonly path: string;
  /** The node's `dev_t`. */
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
        const renders =
          prefix === 'renderD' && succeeds(() => accessSync(path, constants.R_OK | constants.W_OK));
        return number === undefined ? [] : { path, number, renders };
      }),
  );
}

/** The render node of the same device as a card. A display controller that is apart from its GPU has none. */
export function renderNodeOf(card: string): string | undefined {
  const names = orNothing(() => readdirSync(`/sys/class/drm/${basename(card)}/device/drm`));
  const name = names?.find((name) => name.startsWith('renderD'));
  return name && `/dev/dri/${name}`;
}

/** Whether this fd of a card is the one that may set its modes. */
export function isMaster(fd: UniqueFd): boolean {
  return libdrm().isMaster(fd.get()) !== 0;
}

/** Opens a node to render or allocate with. Whoever opens a card first becomes its master, which is the seat's to give. */
export function openNode(path: string): UniqueFd {
  const { dropMaster } = libdrm();
  const fd = UniqueFd.open(path, 'r+');
  if (basename(path).startsWith('card') && isMaster(fd)) dropMaster(fd.get());
  return fd;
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
