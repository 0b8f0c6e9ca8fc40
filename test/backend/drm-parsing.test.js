// The kernel's structures as real cards fill them in, which the virtual cards of test/vm do not.
import t from 'tap';
import { modeName, parseEdid, parseModes } from '../../dist/backend/drm/connector.js';
import { parseFormats } from '../../dist/backend/drm/pipe.js';
import { ARGB8888, XRGB8888 } from '../../dist/graphics/format.js';

function timings(clock, [width, columns], [height, lines], { flags = 0, type = 0 } = {}) {
  const bytes = Buffer.alloc(68);
  Object.entries({ 4: width, 10: columns, 14: height, 20: lines }).forEach(([at, n]) =>
    bytes.writeUInt16LE(n, +at),
  );
  Object.entries({ 0: clock, 28: flags, 32: type }).forEach(([at, n]) => bytes.writeUInt32LE(n, +at));
  return new DataView(bytes.buffer, bytes.byteOffset, 68);
}

t.test('modes: the preferred one first, exact rates, no twins and nothing interlaced', async (t) => {
  const modes = parseModes([
    timings(74250, [1920, 2200], [1080, 1125], { flags: 0x10 }),
    timings(148352, [1920, 2200], [1080, 1125]),
    timings(74250, [1280, 1650], [720, 750]),
    timings(74250, [1280, 1650], [720, 750], { type: 0x48 }),
  ]);
  t.same(modes.map(modeName), ['1280x720@60', '1920x1080@59.94']);
  t.equal(modes[0].timings.getUint32(32, true), 0x48);
});

t.test('interlaced modes are taken if there are no others', async (t) => {
  t.same(parseModes([timings(13500, [720, 864], [576, 625], { flags: 0x10 })]).map(modeName), ['720x576@50']);
});

t.test('an EDID gives the maker and the name, or else the product code', async (t) => {
  const edid = Buffer.from(new ArrayBuffer(128));
  edid.set([0x04, 0x43, 0x2a, 0x00], 8);
  t.same(parseEdid(edid.buffer), { make: 'ABC', model: '0x002a' });
  edid.write('\0\0\0\xfc\0Sign 55\n     ', 90, 'latin1');
  t.same(parseEdid(edid.buffer), { make: 'ABC', model: 'Sign 55' });
  edid.writeUInt32LE(1234, 12);
  t.equal(parseEdid(edid.buffer).serial, '1234');
  edid.write('\0\0\0\xff\0XZ13\n        ', 72, 'latin1');
  t.equal(parseEdid(edid.buffer).serial, 'XZ13', 'the text comes before the number');
  t.same(parseEdid(new ArrayBuffer(20)), { make: 'Unknown', model: 'Unknown' });
});

t.test("a plane's modifiers go by masks of 64 formats each", async (t) => {
  const fourccs = Array.from({ length: 66 }, (_, i) => ({ 1: XRGB8888.fourcc, 65: ARGB8888.fourcc })[i] ?? i);
  const tiled = 0x0100000000000001n;
  const entries = [0b10n, 0n, 0n, 0b11n, 0n, tiled, 0b10n, 64n, 0n];
  const blob = new ArrayBuffer(288 + 8 * entries.length);
  new Uint32Array(blob).set([1, 0, fourccs.length, 24, 3, 288, ...fourccs]);
  new BigUint64Array(blob, 288).set(entries);
  const formats = parseFormats(fourccs, blob);
  t.same(formats.get(XRGB8888), [0n, tiled]);
  t.same(formats.get(ARGB8888), [0n]);
  t.equal(formats.size, 2);
  t.same([...parseFormats([XRGB8888.fourcc], undefined)], [[XRGB8888, [0n]]], 'linear, if it lists none');
});
