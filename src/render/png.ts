/**
 * Writes PNG files. The image is cut into bands, which Node's thread pool compresses side by side while the loop goes
 * on. The npm encoders compress in one piece and filter in JavaScript, which takes several times as long.
 */
import { once } from 'node:events';
import type * as Zlib from 'node:zlib';
import type { Pixels } from '../graphics/canvas.js';
import { type Rect, rectOf, sameRect, type Size } from '../graphics/geometry.js';
import { type Rows, rowsAt } from '../graphics/rows.js';
import { addon } from '../sys/addon.js';
import { SpareMemory } from './heap-buffer.js';
import type { RgbaImage } from './rgba.js';

const native = addon as {
  filterUp(
    image: Uint8Array,
    stride: number,
    rowBytes: number,
    xrgb: number,
    firstRow: number,
    to: Uint8Array,
  ): void;
};

const zlib = (): typeof Zlib => process.getBuiltinModule('node:zlib');

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** The bit depth and the colour type, and then the default compression, filter method and interlacing. */
const RGBA_8 = Buffer.of(8, 6, 0, 0, 0);
const [ZLIB_HEADER, LAST_BLOCK] = [Buffer.of(0x78, 0x5e), Buffer.of(3, 0)];
/** How many bytes of a file come before its compressed stream, and after it. */
const [STREAM_START, STREAM_END] = [41, 16];
const ADLER_MODULUS = 65521;

/** It does not depend on the number of cores, so that every machine makes the same file of the same image. */
const BAND_BYTES = 1 << 20;
/** For windows, which are flat colour and text, the next level takes nearly three times as long and saves a fifth. */
const LEVEL = 3;

interface Band {
  /** Deflate blocks that end on a byte, and of which none is marked as the last. Another band's can follow them. */
  readonly blocks: Buffer;
  /** The Adler-32 and the length of what was compressed. */
  readonly checksum: number;
  readonly length: number;
}

/** An image of four bytes a pixel: opaque XRGB as in a frame, or else RGBA. */
interface Source extends Size, Rows {
  readonly xrgb: boolean;
}

const filtered = new SpareMemory();
const lastFiles = new WeakMap<Pixels, { readonly rect: Rect; readonly png: Promise<Buffer> }>();

/** Part of a canvas's frame. While that stays the same, callers share one file, so none may change it. */
export function encodeFrame(pixels: Pixels, rect = rectOf(pixels.size)): Promise<Buffer> {
  const last = lastFiles.get(pixels);
  if (last && sameRect(last.rect, rect)) return last.png;
  const png = encode(partOf(pixels, rect));
  lastFiles.set(pixels, { rect, png });
  return png;
}

/** Reads the image before it returns. */
export function encodePng({ width, height, data }: RgbaImage): Promise<Buffer> {
  return encode({ width, height, bytes: data, stride: 4 * width, xrgb: false });
}

/**
 * Whether `file` is what `encodeFrame` makes of that part of a frame, with any version of zlib. It reads the frame before
 * it returns, and takes a fraction of the time that encoding or decoding would.
 */
export async function isPngOf(file: Buffer, pixels: Pixels, rect: Rect): Promise<boolean> {
  const stream = file.subarray(STREAM_START, -STREAM_END);
  if (!fileOf(rect, stream).equals(file)) return false;
  const length = (1 + 4 * rect.width) * rect.height;
  const limits = { maxOutputLength: length, chunkSize: Math.max(length + 1, zlib().constants.Z_MIN_CHUNK) };
  const stored = new Promise<Buffer | undefined>((resolve) =>
    zlib().inflate(stream, limits, (_error, bytes) => resolve(bytes)),
  );
  const scanlines = filter(partOf(pixels, rect), 0, filtered.take(length));
  const same = (await stored)?.equals(scanlines) ?? false;
  filtered.keep(scanlines);
  return same;
}

function partOf(pixels: Pixels, rect: Rect): Source {
  return { width: rect.width, height: rect.height, ...rowsAt(pixels, rect, 4), xrgb: true };
}

/** Fills `scanlines` from that row on, and returns them. */
function filter({ bytes, stride, width, xrgb }: Source, firstRow: number, scanlines: Uint8Array): Uint8Array {
  native.filterUp(bytes, stride, 4 * width, Number(xrgb), firstRow, scanlines);
  return scanlines;
}

async function encode(source: Source): Promise<Buffer> {
  const line = 1 + 4 * source.width;
  const scanlines = filtered.take(line * source.height);
  const rows = Math.ceil(BAND_BYTES / line);
  const bands = await Promise.all(
    Array.from({ length: Math.ceil(source.height / rows) }, (_, index) =>
      compress(
        filter(source, index * rows, scanlines.subarray(index * rows * line, (index + 1) * rows * line)),
      ),
    ),
  );
  filtered.keep(scanlines);
  return fileOf(source, ZLIB_HEADER, ...bands.map(({ blocks }) => blocks), LAST_BLOCK, checksumOf(bands));
}

function fileOf({ width, height }: Size, ...stream: Buffer[]): Buffer {
  return Buffer.concat([
    SIGNATURE,
    ...chunk('IHDR', word(width), word(height), RGBA_8),
    ...chunk('IDAT', ...stream),
    ...chunk('IEND'),
  ]);
}

async function compress(bytes: Uint8Array): Promise<Band> {
  const parts: Buffer[] = [];
  const { constants, createDeflate } = zlib();
  const stream = createDeflate({ level: LEVEL, flush: constants.Z_SYNC_FLUSH, chunkSize: 1 << 16 });
  let flushed = 0;
  stream.write(bytes, () => {
    flushed = parts.reduce((sum, { length }) => sum + length, stream.readableLength);
    stream.end();
  });
  await once(
    stream.on('data', (part: Buffer) => parts.push(part)),
    'end',
  );
  const whole = Buffer.concat(parts);
  const checksum = whole.readUInt32BE(whole.length - 4);
  return { blocks: whole.subarray(ZLIB_HEADER.length, flushed), checksum, length: bytes.length };
}

/** The Adler-32 of all bands together. Its low half is 1 plus the bytes, and its high half adds up those sums. */
function checksumOf(bands: readonly Band[]): Buffer {
  let [bytes, sums] = [0, 0];
  for (const { checksum, length } of bands) {
    sums = (sums + (checksum >>> 16) + length * bytes) % ADLER_MODULUS;
    bytes = (bytes + (checksum & 0xffff) + ADLER_MODULUS - 1) % ADLER_MODULUS;
  }
  return word(sums * 0x10000 + ((bytes + 1) % ADLER_MODULUS));
}

function chunk(type: string, ...content: Buffer[]): Buffer[] {
  const body = Buffer.concat([Buffer.from(type), ...content]);
  return [word(body.length - type.length), body, word(zlib().crc32(body))];
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
