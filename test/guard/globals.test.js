// Which of the host's globals a client is shown, and can bind.
import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { AUDIENCES, NEVER_RELAYED, SECOND_GRANTS } from '../../dist/guard/audiences.js';
import { dispose } from '../../dist/sys/scope.js';
import { admits } from '../../dist/wire/access.js';
import { parseProtocol } from '../../dist/wire/protocol-xml.js';
import { openDisplay } from '../support/display.js';
import { specOf, TestClient } from '../support/wayland-client.js';
import { classOf, scriptedHost, startGuard } from './guard.js';

const OWN = ['zwlr_exec_manager_v1', 'waygate_exec_manager_v1', 'wp_security_context_manager_v1'];

const protocol = (body) => `<protocol name="test">${body}</protocol>`;
const PANEL = protocol(`<interface name="test_panel" version="2">
  <request name="title"><arg name="text" type="string"/></request>
</interface>`);
const [{ spec: panelSpec }] = parseProtocol(PANEL, 'panel.xml');

/** A guard in front of a host with these globals, each an interface's name or its spec. */
async function start(t, globals, toml) {
  const host = scriptedHost(t);
  const requests = [];
  const binds = [];
  function add(global, version) {
    const kind = classOf(global, (_target, _request, args) => requests.push(args));
    return host.server.addGlobal(kind, version ?? kind.spec.version, 'everyone', (made) => binds.push(made));
  }
  for (const global of globals) add(global);
  const guard = await startGuard(t, host, toml);
  return { host, guard, add, requests, binds };
}

const relayed = (client) => client.interfaces.filter((name) => !OWN.includes(name));

t.test('every global in protocols/ has an audience', async (t) => {
  const folder = new URL('../../protocols/', import.meta.url);
  const specs = readdirSync(folder).flatMap((file) =>
    parseProtocol(readFileSync(new URL(file, folder), 'utf8'), file).map(({ spec }) => spec),
  );
  const args = specs.flatMap((spec) => [...spec.requests, ...spec.events]).flatMap(({ args }) => args);
  const made = new Set(args.filter(({ type }) => type === 'new_id').map((arg) => arg.interface));
  const globals = specs.map(({ name }) => name).filter((name) => !made.has(name) && !NEVER_RELAYED.has(name));
  t.same([...AUDIENCES.keys()].sort(), globals.sort());
});

t.test(
  'a hidden global can be neither seen nor bound, and the host never hears of the attempt',
  async (t) => {
    const hidden = ['zwlr_screencopy_manager_v1', 'xwayland_shell_v1', ...OWN];
    const { host, guard, binds } = await start(t, ['wl_shm', ...hidden]);
    t.same((await guard.connect()).interfaces.sort(), ['wl_shm', ...OWN].sort());

    for (const { name, interface: kind } of [
      ...(await TestClient.connect(host.socket)).globals.values(),
    ].slice(1)) {
      for (const claimed of [kind, 'wl_shm']) {
        const client = await guard.connect();
        client.bind(claimed, { name });
        const message = `there is no global ${name} of interface ${claimed}`;
        t.match(await client.error(), { interface: 'wl_registry', code: 0, message });
      }
    }
    t.same(binds, []);
    t.same(host.complaints, []);
  },
);

t.test('a grant means the same behind the guard as on a display of our own', async (t) => {
  const { display } = await openDisplay(t);
  for (const { kind, audience } of display.server.globals) {
    const { name } = kind.spec;
    const needed = [AUDIENCES.get(name), SECOND_GRANTS.get(name)];
    const admitted = (grants) => admits(audience, { grants: new Set(grants) });
    if (SECOND_GRANTS.has(name))
      t.same([[needed[0]], [needed[1]], needed].map(admitted), [false, false, true], name);
    else if (!NEVER_RELAYED.has(name)) t.equal(needed[0], audience, name);
  }
});

t.test('an unknown global is logged once, whenever it comes', async (t) => {
  const { guard, add } = await start(t, [panelSpec, panelSpec, 'zwlr_screencopy_manager_v1']);
  t.same(relayed(await guard.connect()), []);
  add(panelSpec);
  add({ ...panelSpec, name: 'test_dock' });
  t.same(relayed(await guard.connect()), []);
  t.match(await guard.line(/^hidden/, 2), { interface: 'test_dock', needs: /its XML/ });
  t.same(
    guard.lines(/^hidden/).map((line) => line.interface),
    ['test_panel', 'test_dock'],
  );
});

t.test('a version is the lower of what the host has and what the guard knows', async (t) => {
  const { guard, add, binds } = await start(t, []);
  const known = specOf('wl_seat').version;
  add('wl_seat', known + 1);
  add('wl_output', 2);
  for (const [kind, version] of [
    ['wl_seat', known],
    ['wl_output', 2],
  ]) {
    const client = await guard.connect();
    client.bind(kind);
    await client.roundtrip();
    t.equal(binds.at(-1).version, version);
    client.bind(kind, { version: version + 1 });
    t.match(await client.error(), { message: `${kind} has versions 1 to ${version}, not ${version + 1}` });
  }
});

t.test("globals come and go under the host's names, in every registry", async (t) => {
  const { guard, add } = await start(t, ['wl_shm']);
  const client = await guard.connect();
  const registries = [client.registry, client.display.getRegistry()];
  await client.roundtrip();
  for (const registry of registries) registry.take();

  dispose(add('zwlr_layer_shell_v1'));
  dispose(add('wl_output'));
  await client.roundtrip();
  for (const registry of registries)
    t.same(registry.take(), [
      ['global', 3, 'wl_output', 4],
      ['global_remove', 3],
    ]);

  client.bind('wl_output', { name: 3, version: 4 }).release();
  t.equal(await client.error(), undefined, 'a bind that comes too late is for the host to judge');
});

t.test('the config loads more XML and moves interfaces, and a reload tells the clients', async (t) => {
  const { guard, requests } = await start(t, [panelSpec, 'wl_shm', 'zwlr_layer_shell_v1']);
  const client = await guard.connect();
  const load = `[guard]\nprotocols = ["${guard.files.write('panel.xml', PANEL)}"]\n[guard.globals]\n`;
  async function shownWith(toml) {
    await guard.reload(toml);
    await client.roundtrip();
    return relayed(client).sort();
  }
  t.same(await shownWith(load), ['wl_shm'], 'signatures alone show nothing');
  t.same(await shownWith(`${load}test_panel = "layer-shell"\nwl_shm = "nobody"`), []);
  t.same(await shownWith(`${load}test_panel = "everyone"\nzwlr_layer_shell_v1 = "everyone"`), [
    'test_panel',
    'wl_shm',
    'zwlr_layer_shell_v1',
  ]);

  // The client has no signatures for the panel, so the panel takes over the id of an object that the host has ended.
  const { id } = client.display.sync();
  await client.roundtrip();
  client.connection.send(client.registry.id, 0, client.registry.spec.requests[0], [1, 'test_panel', 2, id]);
  client.connection.send(id, 0, panelSpec.requests[0], ['Hello']);
  await client.roundtrip();
  t.same(requests, [['Hello']]);
});

t.test('a config that cannot be relayed is refused, with the reason', async (t) => {
  const { guard } = await start(t, ['wl_shm']);
  const making = (what) =>
    protocol(`<interface name="test_maker" version="1">
      <request name="make"><arg name="id" type="new_id" ${what}/></request>
    </interface>`);
  for (const [xml, global, reason] of [
    [PANEL, 'wl_seet', /no XML defines wl_seet.*nearest known name is wl_seat/],
    [PANEL, 'wp_security_context_manager_v1', /serves wp_security_context_manager_v1 itself/],
    [making('interface="wl_registry"'), 'test_maker', /serves wl_registry itself/],
    [making('interface="test_thing"'), 'test_maker', /no XML defines test_thing/],
    [making(''), 'test_maker', /test_maker.make can make an object of any interface/],
    ['<protocol>', 'test_maker', /more.xml is not a Wayland protocol/],
  ]) {
    const path = guard.files.write('more.xml', xml);
    const toml = `[guard]\nprotocols = ["${path}"]\nglobals = { wl_shm = "nobody", ${global} = "everyone" }`;
    t.match((await guard.reload(toml)).msg, reason);
    t.same(relayed(await guard.connect()), ['wl_shm'], 'the old config stays');
  }
});
