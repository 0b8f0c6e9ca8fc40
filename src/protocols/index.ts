/** Every protocol that the compositor offers. docs/protocols.md has the table. */
import type { Compositor } from '../compositor/compositor.js';
import { offerAlphaModifier } from './alpha-modifier.js';
import { offerImageCopyCapture } from './capture/image-copy.js';
import { offerScreencopy } from './capture/screencopy.js';
import { offerCaptureSources } from './capture/sources.js';
import { offerColorRepresentation } from './color-representation.js';
import { offerCommitTiming } from './commit-timing.js';
import { offerDataControl } from './data-control.js';
import { offerDataDevices, offerPrimarySelection } from './data-device.js';
import { offerFifo } from './fifo.js';
import { offerForeignToplevelList } from './foreign-toplevel-list.js';
import { offerForeignToplevels } from './foreign-toplevel.js';
import { offerFractionalScale } from './fractional-scale.js';
import { offerGammaControl } from './gamma-control.js';
import { offerIdle } from './idle.js';
import { offerInputMethod } from './input-method.js';
import { offerLayerShell } from './layer-shell/index.js';
import { offerOutputManagement } from './output-management.js';
import { offerOutputPower } from './output-power.js';
import { offerPointerConstraints } from './pointer-constraints.js';
import { offerPointerGestures } from './pointer-gestures.js';
import { offerPresentationTime } from './presentation-time.js';
import { offerRelativePointer } from './relative-pointer.js';
import { offerSessionLock } from './session-lock.js';
import { offerShm } from './shm.js';
import { offerShortcutsInhibit } from './shortcuts-inhibit.js';
import { offerSinglePixelBuffers } from './single-pixel-buffer.js';
import { offerSubsurfaces } from './subsurface.js';
import { offerTextInput } from './text-input.js';
import { offerViewporter } from './viewporter.js';
import { offerVirtualKeyboard } from './virtual-keyboard.js';
import { offerVirtualPointer } from './virtual-pointer.js';
import { offerCompositor } from './wl-compositor.js';
import { offerOutputs } from './wl-output.js';
import { offerSeat } from './wl-seat.js';
import { offerActivation } from './xdg-activation.js';
import { offerDecorations } from './xdg-decoration.js';
import { offerDialogs } from './xdg-dialog.js';
import { offerForeign } from './xdg-foreign.js';
import { offerXdgShell } from './xdg-shell/index.js';

/** Call it before any screen is plugged in. */
export function offerProtocols(compositor: Compositor): void {
  offerCompositor(compositor);
  offerSubsurfaces(compositor);
  offerShm(compositor);
  offerSinglePixelBuffers(compositor);
  offerViewporter(compositor);
  offerAlphaModifier(compositor);
  offerColorRepresentation(compositor);
  offerOutputs(compositor);
  offerFractionalScale(compositor);
  offerPresentationTime(compositor);
  offerFifo(compositor);
  offerCommitTiming(compositor);

  offerXdgShell(compositor);
  offerDecorations(compositor);
  offerActivation(compositor);
  offerDialogs(compositor);
  offerForeign(compositor);
  offerLayerShell(compositor);
  offerSessionLock(compositor);
  offerForeignToplevels(compositor);
  offerForeignToplevelList(compositor);

  offerSeat(compositor);
  offerRelativePointer(compositor);
  offerPointerConstraints(compositor);
  offerPointerGestures(compositor);
  offerVirtualKeyboard(compositor);
  offerVirtualPointer(compositor);
  offerShortcutsInhibit(compositor);
  offerTextInput(compositor);
  offerInputMethod(compositor);
  offerDataDevices(compositor);
  offerPrimarySelection(compositor);
  offerDataControl(compositor);

  offerScreencopy(compositor);
  offerCaptureSources(compositor);
  offerImageCopyCapture(compositor);
  offerOutputManagement(compositor);
  offerOutputPower(compositor);
  offerGammaControl(compositor);
  offerIdle(compositor);
}
