/** zwp_pointer_gestures_v1: swipes, pinches and holds on a touchpad, for the surface that has the pointer. */
import type { Compositor } from '../compositor/compositor.js';
import type { Gesture } from '../graphics/input.js';
import {
  type ZwpPointerGestureHoldV1,
  ZwpPointerGesturePinchV1,
  ZwpPointerGesturesV1,
  ZwpPointerGestureSwipeV1,
} from '../wire/generated/pointer-gestures-unstable-v1.js';
import { ResourceSet } from '../wire/resource.js';

type Receiver = ZwpPointerGestureSwipeV1 | ZwpPointerGesturePinchV1 | ZwpPointerGestureHoldV1;

export function offerPointerGestures({ server, seat: { pointer, serials } }: Compositor): void {
  const resources = {
    swipe: new ResourceSet<Receiver>(),
    pinch: new ResourceSet<Receiver>(),
    hold: new ResourceSet<Receiver>(),
  };
  /** The objects that were told of the start of the gesture that is under way. */
  let receivers: Receiver[] = [];

  function end(cancelled: boolean): void {
    for (const resource of receivers.splice(0))
      resource.sendEnd(serials.serial(), serials.time(), Number(cancelled));
  }

  function deliver(gesture: Gesture): void {
    const time = serials.time();
    if (gesture.phase === 'end') return end(gesture.cancelled);
    if (gesture.phase === 'begin') {
      const surface = pointer.focus?.surface;
      end(true);
      receivers = [...resources[gesture.kind].of(surface?.client)];
      for (const resource of receivers)
        resource.sendBegin(serials.serial(), time, surface!.resource, gesture.fingers);
      return;
    }
    const { delta, scale = 1, rotation = 0 } = gesture;
    for (const resource of receivers) {
      if (resource instanceof ZwpPointerGestureSwipeV1) resource.sendUpdate(time, delta.x, delta.y);
      else if (resource instanceof ZwpPointerGesturePinchV1)
        resource.sendUpdate(time, delta.x, delta.y, scale, rotation);
    }
  }

  const add = (kind: keyof typeof resources) => (resource: Receiver) => resources[kind].add(resource);

  pointer.gestured.on(deliver);
  pointer.focusChanged.on(() => end(true));
  server.addGlobal(ZwpPointerGesturesV1, 3, 'everyone', (manager) =>
    manager.implement({
      getSwipeGesture: add('swipe'),
      getPinchGesture: add('pinch'),
      getHoldGesture: add('hold'),
    }),
  );
}
