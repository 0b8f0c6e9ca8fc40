/** The cookie that X clients must show, and the Xauthority file in which they and the server find it. */
import { readSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';

export const COOKIE_PROTOCOL = 'MIT-MAGIC-COOKIE-1';
const [FAMILY_LOCAL, FAMILY_WILD] = [0x100, 0xffff];

/** node:crypto takes longer to load than all of this folder. */
export function makeCookie(): Buffer {
  const cookie = Buffer.alloc(16);
  using random = UniqueFd.open('/dev/urandom', 'r');
  readSync(random.get(), cookie);
  return cookie;
}

/** Makes a new file that only this user can read. */
export function writeAuthority(path: string, number: number, cookie: Buffer): void {
  const uint16 = (value: number): Buffer => Buffer.of(value >> 8, value & 0xff);
  const entry = (family: number, address: string): Buffer[] => [
    uint16(family),
    ...[address, String(number), COOKIE_PROTOCOL, cookie]
      .map((field) => Buffer.from(field))
      .flatMap((field) => [uint16(field.length), field]),
  ];
  // python-xlib knows only the first kind. The second holds in a container that has another host name.
  const entries = [...entry(FAMILY_LOCAL, hostname()), ...entry(FAMILY_WILD, '')];
  try {
    writeFileSync(path, Buffer.concat(entries), { mode: 0o600, flag: 'wx' });
  } catch (cause) {
    throw new WaygateError('xwayland.cannot-write', `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}
