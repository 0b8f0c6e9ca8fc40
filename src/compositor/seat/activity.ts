/** What the user does on any device, physical or virtual: each key, button, scroll, touch and movement. */
import { Signal } from '../../sys/signal.js';

export class Activity {
  readonly occurred = new Signal();
  /** While this is set, a press, a scroll or a touch counts as activity but reaches no client, and nor does its release. */
  swallowing = false;

  /** Returns whether to deliver the event. That is decided before `occurred`, whose listeners may end the swallowing. */
  report(): boolean {
    const deliver = !this.swallowing;
    this.occurred.emit();
    return deliver;
  }
}
