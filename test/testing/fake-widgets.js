// A program that says whatever a test likes on the accessibility bus. Its window is a real one of this process.
import * as dbus from '@jellybrick/dbus-next';
import { nextEvent, waitFor } from '../support/wait.js';
import { join } from './support.js';

const ROOT = '/org/a11y/atspi/accessible/root';
/** Visible, showing and sensitive. */
export const SHOWN = (1 << 30) | (1 << 25) | (1 << 24);
export const MANAGES_DESCENDANTS = 2 ** 31;

async function connect(t, busAddress) {
  const bus = dbus.sessionBus({ busAddress }).on('error', () => {});
  await nextEvent(bus, 'connect');
  t.teardown(() => bus.disconnect());
  return bus;
}

const ask = (bus, message) => waitFor(message.member, bus.call(new dbus.Message(message)));

/**
 * `widgetAt(id)` describes a widget: `{ role, name, states, rect, children, count }`, where `children` are ids. Widget 0 is
 * the window. `forge(message)` may return the `[signature, value]` of any reply. `calls` counts what the program is asked.
 */
export async function fakeWidgets(t, display, widgetAt, forge = () => {}) {
  const session = await connect(t, display.env.DBUS_SESSION_BUS_ADDRESS);
  const launcher = { destination: 'org.a11y.Bus', path: '/org/a11y/bus', interface: 'org.a11y.Bus' };
  const bus = await connect(t, (await ask(session, { ...launcher, member: 'GetAddress' })).body[0]);
  const refOf = (id) => [bus.name, `/w/${id}`];
  const program = { bus, calls: 0 };

  function answer({ path, member, body }) {
    const id = path.split('/').at(-1);
    const widget = path === ROOT ? { children: [0] } : widgetAt(id);
    const { role = 39, name = '', states = SHOWN, rect = [0, 0, 200, 100], children = [] } = widget;
    const properties = { Name: ['s', name], ChildCount: ['i', widget.count ?? children.length] };
    return {
      GetRole: () => ['u', role],
      GetState: () => ['au', [states >>> 0, 0]],
      GetChildren: () => ['a(so)', children.map(refOf)],
      GetChildAtIndex: () => ['(so)', refOf(children[body[0]] ?? `${id}_${body[0]}`)],
      GetExtents: () => ['(iiii)', rect],
      Get: () => properties[body[1]] && ['v', new dbus.Variant(...properties[body[1]])],
    }[member]?.();
  }

  bus.addMethodHandler((message) => {
    program.calls++;
    const [signature, value] = forge(message) ?? answer(message) ?? [];
    if (signature) bus.send(dbus.Message.newMethodReturn(message, signature, [value]));
    else bus.send(dbus.Message.newError(message, 'org.freedesktop.DBus.Error.UnknownMethod', 'no'));
    return true;
  });
  const registry = { destination: 'org.a11y.atspi.Registry', path: ROOT, interface: 'org.a11y.atspi.Socket' };
  await ask(bus, { ...registry, member: 'Embed', signature: '(so)', body: [[bus.name, ROOT]] });
  program.app = await join(display);
  program.window = await program.app.open();
  return program;
}
