/** wl_seat, and the two ways for a client to choose the cursor: wl_pointer.set_cursor and cursor-shape. */
import type { Compositor } from '../compositor/compositor.js';
import type { Cursor } from '../compositor/seat/cursor.js';
import { Surface } from '../compositor/surface.js';
import { dispose } from '../sys/scope.js';
import { WpCursorShapeDeviceV1, WpCursorShapeManagerV1 } from '../wire/generated/cursor-shape-v1.js';
import { WlPointer, WlSeat } from '../wire/generated/wayland.js';

function implementPointer(pointer: WlPointer, cursor: Cursor): WlPointer {
  return pointer.implement({
    setCursor(serial, resource, x, y) {
      const surface = resource && Surface.of(resource);
      // No object plays this role, so the surface can be given it again at once.
      dispose(surface?.assignRole('cursor', pointer, pointer, WlPointer.Error.role));
      cursor.request(pointer.client, serial, surface ? { surface, hotspot: { x, y } } : undefined);
    },
  });
}

function implementShapes(device: WpCursorShapeDeviceV1, cursor: Cursor): void {
  device.implement({
    setShape(serial, shape) {
      const [name] = Object.entries(WpCursorShapeDeviceV1.Shape).find(([, value]) => value === shape) ?? [];
      if (!name || (device.version < 2 && shape >= WpCursorShapeDeviceV1.Shape.dndAsk))
        throw device.error(
          WpCursorShapeDeviceV1.Error.invalidShape,
          `version ${device.version} has no shape ${shape}`,
        );
      cursor.request(device.client, serial, name.replace(/[A-Z]/g, '-$&').toLowerCase());
    },
  });
}

export function offerSeat({ server, seat }: Compositor): void {
  server.addGlobal(WlSeat, 9, 'everyone', (resource) => {
    resource.implement({
      getKeyboard: (keyboard) => seat.keyboard.bind(keyboard),
      getPointer: (pointer) => seat.pointer.bind(implementPointer(pointer, seat.cursor)),
      getTouch: (touch) => seat.touch.bind(touch),
    });
    resource.sendName('seat0');
    resource.sendCapabilities(
      WlSeat.Capability.keyboard | WlSeat.Capability.pointer | WlSeat.Capability.touch,
    );
  });

  server.addGlobal(WpCursorShapeManagerV1, 2, 'everyone', (manager) =>
    manager.implement({
      getPointer: (device) => implementShapes(device, seat.cursor),
      // Tablets are not offered, so no client has a tool to name.
      getTabletToolV2() {},
    }),
  );
}
