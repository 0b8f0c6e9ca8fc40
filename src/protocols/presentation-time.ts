/** wp_presentation: when a commit's content reached the screen. */
import type { Feedback } from '../compositor/commit.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Outputs } from '../compositor/outputs.js';
import { Surface } from '../compositor/surface.js';
import { timespec } from '../wire/codec.js';
import { WpPresentation, WpPresentationFeedback } from '../wire/generated/presentation-time.js';
import { outputResources } from './wl-output.js';

const CLOCK_MONOTONIC = 1;

function feedbackTo(resource: WpPresentationFeedback, surface: Surface, outputs: Outputs): Feedback {
  const send: Feedback = (shown) => {
    if (!shown) return resource.sendDiscarded();
    const { screen, presentation } = shown;
    const { time, hardware, scannedOut } = presentation;
    const zeroCopy = surface.appearance && scannedOut?.has(surface.appearance.picture);
    // Only the hardware counts vertical blanks. A count of frames would look like one, and be wrong after a pause.
    const sequence = hardware ? presentation.sequence : 0;
    const { Kind } = WpPresentationFeedback;
    const flags =
      (hardware ? Kind.vsync | Kind.hwClock | Kind.hwCompletion : 0) | (zeroCopy ? Kind.zeroCopy : 0);
    const output = outputs.enabled.find((one) => one.screen === screen);
    if (output) for (const known of outputResources(output, resource.client)) resource.sendSyncOutput(known);
    const period = Math.round(1e12 / screen.state.mode.refresh);
    resource.sendPresented(...timespec(time), period, Math.floor(sequence / 2 ** 32), sequence, flags);
  };
  return (shown) => resource.client.tell(() => send(shown));
}

export function offerPresentationTime({ server, outputs }: Compositor): void {
  server.addGlobal(WpPresentation, 2, 'everyone', (presentation) => {
    presentation.implement({
      feedback: (surface, resource) =>
        Surface.of(surface).pending.addFeedback(feedbackTo(resource, Surface.of(surface), outputs)),
    });
    presentation.sendClockId(CLOCK_MONOTONIC);
  });
}
