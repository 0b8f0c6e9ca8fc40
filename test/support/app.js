// A raw client that knows the few steps that every test repeats: buffers, windows and input devices.
import { writeSync } from 'node:fs';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { TestClient } from './wayland-client.js';

export const [RED, GREEN, BLUE, WHITE, BLACK] = [0xff0000, 0x00ff00, 0x0000ff, 0xffffff, 0];
export const [ARGB, XRGB] = [0, 1];
export const BTN_LEFT = 0x110;

export class App extends TestClient {
  #bound = new Map();
  #files = [];

  /** The global of that interface, bound once. */
  the(kind) {
    if (!this.#bound.has(kind)) this.#bound.set(kind, this.bind(kind));
    return this.#bound.get(kind);
  }

  /** `paint` is 0xAARRGGBB, or a function of x and y that returns that. The padding holds junk. */
  buffer(width, height, paint = WHITE, { format = XRGB, stride = width * 4, offset = 0 } = {}) {
    const bytes = Buffer.alloc(offset + stride * height, 0x5a);
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++)
        bytes.writeUInt32LE(
          (typeof paint === 'function' ? paint(x, y) : paint) >>> 0,
          offset + y * stride + 4 * x,
        );
    const file = memoryFile(bytes.length);
    writeSync(file.get(), bytes);
    const pool = this.the('wl_shm').createPool(file, bytes.length);
    const buffer = pool.createBuffer(offset, width, height, stride, format);
    pool.destroy();

    this.#files.push(file);
    return Object.assign(buffer, { file });
  }

  close(error) {
    this.#files.splice(0).forEach(dispose);
    super.close(error);
  }

  /** A wl_surface with one more method: `draw` takes a buffer or the arguments of one, and commits it. */
  surface() {
    const surface = this.the('wl_compositor').createSurface();
    surface.draw = (...args) => {
      const buffer = typeof args[0] === 'number' ? this.buffer(...args) : args[0];
      surface.attach(buffer, 0, 0);
      surface.damageBuffer(0, 0, 1 << 20, 1 << 20);
      surface.commit();
      return buffer;
    };
    return surface;
  }

  /** A toplevel that has had its first configure, and acknowledges each. `setUp` runs before the first commit. */
  async toplevel(setUp) {
    const surface = this.surface();
    const xdg = this.the('xdg_wm_base').getXdgSurface(surface);
    const toplevel = xdg.getToplevel();
    const window = { surface, xdg, toplevel };
    xdg.listen('configure', (serial) => xdg.ackConfigure(serial));
    toplevel.listen('configure', (width, height, states) => {
      window.offer = {
        width,
        height,
        states: Array.from({ length: states.length / 4 }, (_, i) => states.readUInt32LE(4 * i)),
      };
    });
    setUp?.(window);
    surface.commit();
    await this.roundtrip();
    return window;
  }

  /** A toplevel that is shown: at the size that it was offered, unless told otherwise. */
  async window({ width, height, paint, setUp, ...layout } = {}) {
    const window = await this.toplevel(setUp);
    window.buffer = window.surface.draw(
      width ?? (window.offer.width || 40),
      height ?? (window.offer.height || 20),
      paint,
      layout,
    );
    await this.roundtrip();
    return window;
  }

  /** A layer surface that is shown. `setUp` gives it its size and anchors. */
  async layer(level, paint, setUp) {
    const surface = this.surface();
    const layer = this.the('zwlr_layer_shell_v1').getLayerSurface(surface, null, level, 'test');
    setUp(layer);
    surface.commit();
    const [serial, width, height] = await layer.next('configure');
    layer.ackConfigure(serial);
    surface.draw(width, height, paint);
    await this.roundtrip();
    return { surface, layer, width, height };
  }

  /** A menu of 20 by 20 whose corner is at `x`, `y` of its parent: an xdg_surface or a layer surface. */
  async menu(parent, { x = 0, y = 0, paint, serial } = {}) {
    const positioner = this.the('xdg_wm_base').createPositioner();
    positioner.setSize(20, 20);
    positioner.setAnchorRect(x + 10, y + 10, 0, 0);
    const surface = this.surface();
    const layered = parent.spec.name !== 'xdg_surface';
    const xdg = this.the('xdg_wm_base').getXdgSurface(surface);
    const popup = xdg.getPopup(layered ? null : parent, positioner);
    if (layered) parent.getPopup(popup);
    if (serial) popup.grab(this.the('wl_seat'), serial);
    surface.draw(20, 20, paint);
    await this.roundtrip();
    return { surface, xdg, popup, positioner };
  }

  async devices() {
    const seat = this.the('wl_seat');
    const devices = { keyboard: seat.getKeyboard(), pointer: seat.getPointer(), touch: seat.getTouch() };
    await this.roundtrip();
    return devices;
  }

  /** The names of the events that have reached `proxy` since it was last asked. */
  async heard(proxy) {
    await this.roundtrip();
    return proxy.take().map(([name]) => name);
  }
}
