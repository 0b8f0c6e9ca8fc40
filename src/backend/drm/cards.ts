/** Lists the machine's display cards from sysfs, which takes no rights and disturbs no one. */
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename } from 'node:path';
import type { DrmNode } from '../../render/device/nodes.js';
import { orNothing } from '../../sys/errors.js';

const SYSFS = '/sys/class/drm';

export interface CardListing {
  /** For example `/dev/dri/card0`. */
  readonly path: string;
  readonly driver: string;
  /** `modes` are sizes, such as `1920x1080`, with the preferred one first. */
  readonly outputs: readonly { name: string; connected: boolean; modes: string[] }[];
}

/** Cards without connectors, which can only render, are left out. Those with a screen attached come first. */
export function listCards(): CardListing[] {
  const entries = existsSync(SYSFS) ? readdirSync(SYSFS) : [];
  const inUse = ({ outputs }: CardListing): number => Number(outputs.some(({ connected }) => connected));
  return entries
    .filter((entry) => /^card\d+$/.test(entry))
    .map((card) => ({
      path: `/dev/dri/${card}`,
      // A virtual device such as vkms has no driver of its own, and is named after its module.
      driver: linkName(`${card}/device/driver`) || linkName(`${card}/device`),
      outputs: entries
        .filter((entry) => entry.startsWith(`${card}-`) && !entry.includes('-Writeback-'))
        .map((entry) => ({
          name: entry.slice(card.length + 1),
          connected: lines(`${entry}/status`)[0] === 'connected',
          modes: [...new Set(lines(`${entry}/modes`))],
        })),
    }))
    .filter(({ outputs }) => outputs.length > 0)
    .sort((a, b) => inUse(b) - inUse(a));
}

function linkName(link: string): string {
  return basename(orNothing(() => realpathSync(`${SYSFS}/${link}`)) ?? '');
}

/** A device can be unplugged while it is being listed. It then has no lines. */
function lines(file: string): string[] {
  return orNothing(() => readFileSync(`${SYSFS}/${file}`, 'utf8'))?.match(/.+/g) ?? [];
}

/** The node of the card whose GPU should render: the first that has a display. */
export function firstCard(nodes: readonly DrmNode[]): bigint[] {
  const [card] = listCards();
  return nodes.filter(({ path }) => path === card?.path).map(({ number }) => number);
}
