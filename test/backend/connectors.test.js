// Connectors, CRTCs and cards as real machines have them, and the virtual ones of test/vm do not.
import t from 'tap';
import { listCards } from '../../dist/backend/drm/cards.js';
import { worthLighting } from '../../dist/backend/drm/connector.js';
import { assignPipes, screenOn } from '../../dist/backend/drm/crtcs.js';
import { Device } from '../../dist/backend/drm/device.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { CONNECTOR, CRTC, kmsObject, openSimulated } from './simulated-card.js';

t.test('a screen whose first modeset fails is lit once the card takes it', async (t) => {
  const { card, clock, outputs, logs } = await openSimulated(t, {
    prepare: (card) => (card.accepts = () => false),
  });
  const warnings = logs.length;
  for (let second = 0; second < 3; second++) clock.advance(1000);
  t.same([outputs.enabled.length, logs.length], [0, warnings], 'it stays dark, and says so only at first');
  card.accepts = () => true;
  clock.advance(1000);
  t.same([outputs.enabled.length, card.state[CRTC].ACTIVE], [1, 1]);

  outputs.setBlanked(true);
  card.accepts = () => false;
  outputs.setBlanked(false);
  card.accepts = () => true;
  clock.advance(1000);
  t.equal(card.state[CRTC].ACTIVE, 1, 'and so is one that fails to wake');
});

t.test('panel orientation is the default transform', async (t) => {
  for (const [orientation, transform] of [0, 2, 1, 3].entries()) {
    const { outputs } = await openSimulated(t, { properties: { 'panel orientation': orientation } });
    t.equal(outputs.first.transform, transform);
    outputs.prefer('SIM-1', { transform: 0 });
    t.equal(outputs.first.transform, 0, 'a setting replaces it');
  }
});

t.test('max bpc is set to 8, within its range', async (t) => {
  for (const [range, wanted] of [
    [[6, 16], 8],
    [[10, 12], 10],
    [[6, 6], 6],
  ]) {
    const { card } = await openSimulated(t, { properties: { 'max bpc': { value: range[1], range } } });
    t.equal(card.state[CONNECTOR]['max bpc'], wanted);
  }
});

t.test('settings follow a display to another connector by its make, model and serial number', async (t) => {
  const { outputs, screen } = await openSimulated(t);
  const identity = 'waygate simulated 42';
  outputs.prefer(identity, { scale: 2 });
  t.equal(outputs.first.scale, 1, 'not on a display with another serial number');
  const { context, connector, pipe } = screen;
  for (const name of ['DP-5', 'DP-7']) {
    const docked = screenOn(context, { ...connector, name, serial: '42' }, [pipe]);
    const plugged = outputs.plug(docked);
    t.match(outputs.named(identity), { name, scale: 2 });
    [plugged, docked].forEach(dispose);
  }
});

t.test('CRTCs are shared out so that as many screens as possible are lit', async (t) => {
  const pipes = [0, 1, 2].map((index) => ({ crtc: { id: index + 1 }, bit: 1 << index }));
  function assigned(masks, current = []) {
    const connectors = masks.map((possibleCrtcs, index) => ({ possibleCrtcs, index }));
    const found = assignPipes(connectors, pipes, ({ index }) => current[index] ?? 0);
    return connectors.map((connector) => found.get(connector)?.crtc.id);
  }
  t.same(assigned([0b011, 0b001]), [2, 1]);
  t.same(assigned([0b011, 0b110, 0b001]), [2, 3, 1], 'through a chain of moves');
  t.same(assigned([0b111, 0b111], [3]), [3, 1], 'a lit screen stays where it is');
  t.same(assigned([0b011, 0b001], [1]), [2, 1], 'unless it is in the way');
  t.same(assigned([0b001, 0b001], [1]), [1, undefined], 'and never goes dark for another');
});

t.test('another CRTC is tried before a lower mode', async (t) => {
  const { card, screen } = await openSimulated(t);
  const { context, connector, pipe } = screen;
  const [slow, fast] = [5, 6].map((id) => ({ ...pipe, crtc: kmsObject(id) }));
  const crtcTaken = () => {
    const other = screenOn(context, connector, [slow, fast]);
    dispose(other);
    return other.pipe.crtc.id;
  };
  card.accepts = (state) => !state[5]?.ACTIVE;
  t.equal(crtcTaken(), 6);
  card.accepts = () => false;
  t.equal(crtcTaken(), 5, 'if none takes it, the first is kept');
  card.accepts = () => true;
});

t.test('a connector that cannot sense a display is the last resort', async (t) => {
  const [composite, hdmi] = [{ status: 'unknown' }, { status: 'connected' }];
  t.same(worthLighting([composite], false), [composite]);
  t.same(worthLighting([composite, hdmi], false), [hdmi]);
  t.same(worthLighting([composite], true), []);
});

t.test('of the cards with a display, the one that the firmware booted on comes first', async (t) => {
  const sysfs = t.testdir({
    card0: { device: { boot_vga: '0\n' } },
    card1: { device: { boot_vga: '1\n' } },
    card2: {},
    'card0-DP-1': { status: 'connected\n' },
    'card1-DP-2': { status: 'connected\n' },
    'card2-DP-3': { status: 'disconnected\n' },
  });
  t.same(
    listCards(sysfs).map(({ path }) => path.slice(-5)),
    ['card1', 'card0', 'card2'],
  );
});

t.test('a card with no atomic mode setting is named, with the remedy for nouveau', async (t) => {
  const fd = memoryFile(0);
  t.throws(() => new Device('/dev/dri/card7', fd), {
    code: 'backend.no-atomic',
    message: /card7.*nouveau\.atomic=1/,
  });
  dispose(fd);
});
