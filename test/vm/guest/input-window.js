// A window that writes the input that it gets to stdout as JSON: `input-window.js SOCKET`.
import { App } from '../../support/app.js';

const report = (...event) =>
  console.log(JSON.stringify(event, (_, value) => (value?.spec ? value.id : value)));
const app = await App.connect(process.argv[2]);
const { keyboard, pointer, touch } = await app.devices();
const objects = { keyboard, pointer, touch };
if (app.interfaces.includes('zwp_pointer_gestures_v1')) {
  const gestures = app.the('zwp_pointer_gestures_v1');
  objects.swipe = gestures.getSwipeGesture(pointer);
  objects.pinch = gestures.getPinchGesture(pointer);
  objects.hold = gestures.getHoldGesture(pointer);
}
if (app.interfaces.includes('ext_idle_notifier_v1'))
  objects.idle = app.the('ext_idle_notifier_v1').getIdleNotification(0, app.the('wl_seat'));
for (const [kind, object] of Object.entries(objects))
  for (const { name } of object.spec.events)
    object.listen(name, (...args) => report(`${kind}.${name}`, ...args));
await app.window();
