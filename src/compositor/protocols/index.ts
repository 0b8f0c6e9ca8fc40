/** Every protocol that the compositor offers. docs/protocols.md has the table. */
import type { Compositor } from '../compositor.js';
import { offerFractionalScale } from './fractional-scale.js';
import { offerPresentationTime } from './presentation-time.js';
import { offerScreencopy } from './screencopy.js';
import { offerShm } from './shm.js';
import { offerSinglePixelBuffers } from './single-pixel-buffer.js';
import { offerSubsurfaces } from './subsurface.js';
import { offerViewporter } from './viewporter.js';
import { offerCompositor } from './wl-compositor.js';
import { offerOutputs } from './wl-output.js';
import { offerSeat } from './wl-seat.js';
import { offerDecorations, offerXdgShell } from './xdg-shell.js';

/** Call it before any screen is plugged in. */
export function offerProtocols(compositor: Compositor): void {
  offerCompositor(compositor);
  offerSubsurfaces(compositor);
  offerShm(compositor);
  offerSinglePixelBuffers(compositor);
  offerViewporter(compositor);
  offerOutputs(compositor);
  offerFractionalScale(compositor);
  offerPresentationTime(compositor);
  offerSeat(compositor);
  offerXdgShell(compositor);
  offerDecorations(compositor);
  offerScreencopy(compositor);
}
