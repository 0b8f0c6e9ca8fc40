/** zwp_virtual_keyboard_v1. Its keymap is copied and passed on. It is compiled only if the config lists `shortcuts`. */
import type { Compositor } from '../compositor/compositor.js';
import type { Keyboard } from '../compositor/seat/keyboard.js';
import { type KeyboardDevice, Keymap } from '../compositor/seat/keymap.js';
import { messageOf } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { dispose } from '../sys/scope.js';
import { Mapping } from '../sys/shm.js';
import { NO_MODIFIERS } from '../sys/xkb.js';
import type { Charge } from '../wire/charge.js';
import {
  ZwpVirtualKeyboardManagerV1,
  ZwpVirtualKeyboardV1,
  type ZwpVirtualKeyboardV1Requests,
} from '../wire/generated/virtual-keyboard-unstable-v1.js';
import { WlKeyboard } from '../wire/generated/wayland.js';
import { LIMITS } from '../wire/limits.js';

/** X clients are told of the key codes 8 to 255 when they connect, and die if a later keymap has fewer, as wtype's has. */
function withAllKeycodes(keymap: string): string {
  const bounds = /\b(?:minimum|maximum)\s{0,9}=\s{0,9}(\d{1,9})\s{0,9};/g;
  const highest = Math.max(
    255,
    ...[...keymap.slice(0, 4096).matchAll(bounds)].map(([, number]) => Number(number)),
  );
  const head = keymap
    .slice(0, 4096)
    .replace(bounds, (all) => (all.startsWith('min') ? 'minimum = 8;' : `maximum = ${highest};`));
  return head + keymap.slice(4096);
}

class VirtualKeyboard implements ZwpVirtualKeyboardV1Requests {
  #device: { -readonly [K in keyof KeyboardDevice]: KeyboardDevice[K] } | undefined;
  readonly #charge: Charge;

  constructor(
    private readonly resource: ZwpVirtualKeyboardV1,
    private readonly keyboard: Keyboard,
  ) {
    this.#charge = resource.scope.use(resource.client.charge('bytes of keymaps'));
    resource.scope.use(resource.client.charge('file descriptors', 1));
    resource.implement(this).scope.defer(() => {
      if (this.#device) keyboard.unplug(this.#device);
      dispose(this.#device?.keymap);
    });
  }

  keymap(format: number, fd: UniqueFd, size: number): void {
    if (format !== WlKeyboard.KeymapFormat.xkbV1)
      throw this.resource.error(
        ZwpVirtualKeyboardV1.Error.invalidKeymapFormat,
        `there is no keymap format ${format}`,
      );
    if (size > LIMITS.keymapBytes)
      throw this.resource.client.limitError(`a keymap of more than ${LIMITS.keymapBytes} bytes`);
    this.#charge.set(size);
    const keymap = new Keymap(withAllKeycodes(this.#read(fd, size)));
    using _replaced = this.#device?.keymap;
    this.#device ??= { keymap, modifiers: NO_MODIFIERS, owner: this.resource.client };
    this.#device.keymap = keymap;
  }

  #read(fd: UniqueFd, size: number): string {
    try {
      using mapping = new Mapping(fd, size, { shared: false });
      return Buffer.from(mapping.bytes).toString().split('\0', 1)[0]!;
    } catch (error) {
      throw this.resource.error(ZwpVirtualKeyboardV1.Error.noKeymap, messageOf(error));
    }
  }

  key(_time: number, key: number, state: number): void {
    this.keyboard.key(this.#device ?? this.#noKeymap(), key, state !== 0);
  }

  modifiers(depressed: number, latched: number, locked: number, group: number): void {
    const device = this.#device ?? this.#noKeymap();
    device.modifiers = { depressed, latched, locked, group };
    this.keyboard.modifiers(device);
  }

  #noKeymap(): never {
    throw this.resource.error(ZwpVirtualKeyboardV1.Error.noKeymap, 'a keymap must come first');
  }
}

export function offerVirtualKeyboard({ server, seat }: Compositor): void {
  server.addGlobal(ZwpVirtualKeyboardManagerV1, 1, 'input-injection', (manager) =>
    manager.implement({
      createVirtualKeyboard: (_seat, resource) => new VirtualKeyboard(resource, seat.keyboard),
    }),
  );
}
