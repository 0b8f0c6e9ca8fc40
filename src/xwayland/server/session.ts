/** A running X server with our connection to it, and how to wait until it has caught up with the compositor. */
import type { Compositor } from '../../compositor/compositor.js';
import type { Output } from '../../compositor/output.js';
import type { XConnection } from '../x11/connection.js';
import type { XServer } from './server.js';

export interface XSession {
  readonly compositor: Compositor;
  readonly server: XServer;
  readonly x: XConnection;
}

/** Resolves once the X server has handled all that we have sent on both of its connections, input included. */
export async function serverCaughtUp({ server, x }: XSession): Promise<void> {
  await x.finished();
  do await x.roundTrip();
  while (!server.caughtUp);
  await x.roundTrip();
}

/** Resolves once what has been drawn so far has reached the compositor. Xwayland commits only after a frame callback. */
export async function drawingCommitted(session: XSession, output: Output | undefined): Promise<void> {
  await serverCaughtUp(session);
  if (output?.screen.state.on) await new Promise<void>((resolve) => output.afterNextFrame(resolve));
  await serverCaughtUp(session);
}
