/** Lists the machine's display cards from sysfs, which takes no rights and disturbs no one. */
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { identityOf } from '../../graphics/screen.js';
import type { DrmNode } from '../../render/device/nodes.js';
import { orNothing } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import { parseEdid } from './connector.js';
import { libudev } from './ffi/libudev.js';

export interface CardListing {
  /** For example `/dev/dri/card0`. */
  readonly path: string;
  readonly driver: string;
  /** `modes` are sizes, such as `1920x1080`, with the preferred one first. `identity` is as `identityOf` gives it. */
  readonly outputs: readonly { name: string; connected: boolean; modes: string[]; identity?: string }[];
}

/**
 * Cards without connectors, which can only render, are left out. Those with a screen attached come first, and
 * among equals the one that the firmware booted on.
 */
export function listCards(sysfs = '/sys/class/drm'): CardListing[] {
  const entries = existsSync(sysfs) ? readdirSync(sysfs) : [];
  const bootedOn = ({ path }: CardListing): number =>
    Number(lines(`${sysfs}/${basename(path)}/device/boot_vga`)[0] === '1');
  const inUse = ({ outputs }: CardListing): number => Number(outputs.some(({ connected }) => connected));
  return entries
    .filter((entry) => /^card\d+$/.test(entry))
    .map((card) => ({
      path: `/dev/dri/${card}`,
      // A virtual device such as vkms has no driver of its own, and is named after its module.
      driver: linkName(`${sysfs}/${card}/device/driver`) || linkName(`${sysfs}/${card}/device`),
      outputs: entries
        .filter((entry) => entry.startsWith(`${card}-`) && !entry.includes('-Writeback-'))
        .map((entry) => ({
          name: entry.slice(card.length + 1),
          connected: lines(`${sysfs}/${entry}/status`)[0] === 'connected',
          modes: [...new Set(lines(`${sysfs}/${entry}/modes`))],
          identity: identityIn(`${sysfs}/${entry}/edid`),
        })),
    }))
    .filter(({ outputs }) => outputs.length > 0)
    .sort((a, b) => inUse(b) - inUse(a) || bootedOn(b) - bootedOn(a));
}

/** The cards that udev gives to a seat. One that it says nothing of belongs to the first. */
export function cardsOfSeat(seat: string): CardListing[] {
  const api = libudev();
  using scope = new Scope();
  const udev = api.create();
  scope.defer(() => api.unref(udev));
  return listCards().filter(({ path }) => {
    const device = api.device(udev, 'drm', basename(path));
    if (device) scope.defer(() => api.unrefDevice(device));
    return ((device && api.property(device, 'ID_SEAT')) || 'seat0') === seat;
  });
}

function identityIn(file: string): string | undefined {
  const edid = orNothing(() => readFileSync(file));
  return edid?.length ? identityOf(parseEdid(Uint8Array.from(edid).buffer)) : undefined;
}

function linkName(link: string): string {
  return basename(orNothing(() => realpathSync(link)) ?? '');
}

/** A device can be unplugged while it is being listed. It then has no lines. */
function lines(file: string): string[] {
  return orNothing(() => readFileSync(file, 'utf8'))?.match(/.+/g) ?? [];
}

/** The node of the card whose GPU should render: the first that has a display. */
export function firstCard(nodes: readonly DrmNode[], [card] = listCards()): bigint[] {
  return nodes.filter(({ path }) => path === card?.path).map(({ number }) => number);
}
