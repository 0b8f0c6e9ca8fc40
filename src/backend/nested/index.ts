/** The display as a window on another compositor. */
import { DisplayConnection } from '../../client/connection.js';
import { displaySocket } from '../../client/display-socket.js';
import { WlShm } from '../../client/generated/wayland.js';
import { Seats } from '../../client/seat.js';
import { ShmImage } from '../../client/shm-image.js';
import { WindowSwapchain } from '../../client/swapchain.js';
import { ClientWindow } from '../../client/window.js';
import type { Canvas } from '../../graphics/canvas.js';
import type { Mode } from '../../graphics/screen.js';
import { WaygateError } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import { peerCredentials } from '../../sys/socket.js';
import type { BackendHost } from '../backend.js';
import { logicalSize, NestedScreen } from './screen.js';

export interface NestedOptions {
  readonly renderers: { createCanvas(): Canvas };
  /** The mode that the window asks for. The host compositor may give it another size. */
  readonly mode: Mode;
  /** How many of the display's pixels make up one logical pixel of the host. */
  readonly scale: number;
}

export async function startNested(
  host: BackendHost,
  { renderers, mode, scale }: NestedOptions,
): Promise<Disposable> {
  using scope = new Scope();
  using socket = displaySocket();
  if (peerCredentials(socket).pid === process.pid) {
    const problem = "WAYLAND_DISPLAY, or its default, names this display's own socket.";
    throw new WaygateError('backend.no-host', `A nested display needs another to run on. ${problem}`);
  }
  const connection = scope.use(await DisplayConnection.open(socket));
  const shm = connection.bind(WlShm, 1);
  const swapchain = scope.use(new WindowSwapchain((size) => new ShmImage(shm, size)));
  const canvas = scope.use(renderers.createCanvas());
  const size = logicalSize(mode, scale);
  const window = scope.use(
    await ClientWindow.open(connection, { title: 'waygate', appId: 'waygate', size, scale }),
  );
  const screen = scope.use(new NestedScreen(host, { window, swapchain, canvas }, mode.refresh));
  scope.use(host.addScreen(screen, window.state.scale));

  // This display draws its own cursor into the frames.
  const seats = new Seats(connection, window, { cursor: 'hidden', input: (event) => host.input(event) });
  scope.use(seats);
  scope.use(window.closeRequested.on(() => host.stop()));
  scope.use(connection.ended.on((error) => host.stop(error)));
  return scope.move();
}
