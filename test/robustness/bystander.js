// The well-behaved Wayland client that every fuzzer must leave unharmed.
import { dispose } from '../../dist/sys/scope.js';
import { holdings } from './work.js';

/** Undoes what a fuzzer may rightly have done to the session and the outputs. */
export function restore({ scene, outputs, seat }) {
  // A dead locker leaves the session locked, as it must.
  scene.locked = false;
  seat.input({ type: 'release-all' });
  for (const output of outputs.connected) outputs.configure(output, { enabled: true, powered: true });
}

/** Returns a check that disconnects all other clients, and shows this one to be as well off as at the start. */
export async function addBystander(t, world) {
  const { server, scene, desktop, clock } = world;
  const bystander = await world.join();
  const { surface } = await bystander.window();
  await bystander.devices();
  bystander.the('wl_data_device_manager').getDataDevice(bystander.the('wl_seat'));

  return async () => {
    for (const client of server.clients) if (client !== bystander.peer) dispose(client);
    restore(world);
    desktop.focus(desktop.windows[0], 'controller');
    const done = surface.frame().next('done');
    surface.commit();
    await bystander.roundtrip();
    clock.advance?.(2e6);
    await t.resolves(done, 'the bystander still gets frames');
    const shown = scene.nodes.filter(({ content }) => content.client);
    t.same([shown.length, desktop.windows.length], [1, 1], 'and nothing else is left');
    const others = holdings(server).filter(([name, sum]) => sum !== bystander.peer.account.held(name));
    t.same(others, [], 'or charged for');
  };
}
