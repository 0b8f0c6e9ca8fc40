/** Records the first output through ffmpeg. Frames go with their times, so a slow encoder loses frames but not time. */
import { Socket } from 'node:net';
import { resolve } from 'node:path';
import type { DisplayServer } from '../../daemon/display.js';
import { type Child, startCommand } from '../../exec/child.js';
import type { Size } from '../../graphics/geometry.js';
import { type RgbaImage, toRgba } from '../../render/rgba.js';
import { systemClock } from '../../sys/clock.js';
import { missing, WaygateError } from '../../sys/errors.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { socketPair } from '../../sys/socket.js';
import { type Draft, prepare } from '../files.js';
import { Transcript } from '../programs/transcript.js';
import { FrameSampler } from './frame-sampler.js';

const RATE = 30;
/** A picture that stays is sent again after this many frames, so that ffmpeg never has a long pause to fill at once. */
const REPEAT = RATE;

/** ffmpeg may exit with 0 after it has said one of these. */
const LOST_DATA = /av_interleaved_write_frame|Error (writing|closing|muxing)/;

export class Recording implements Disposable {
  readonly #scope: Scope;
  readonly #timer = new Slot();
  readonly #draft: Draft | undefined;
  readonly #ffmpeg: Child;
  readonly #complaints: Transcript;
  readonly #stream: Socket;
  readonly #sampler: FrameSampler;
  #start = 0;
  #last: { readonly image: RgbaImage; readonly frame: number } | undefined;
  #taking: Promise<void>;
  #finishing = false;

  /** Resolves once the first frame is taken. That loads the renderer, and what happened meanwhile would be lost. */
  static async start(display: DisplayServer, path: string): Promise<Recording> {
    const recording = new Recording(display, path);
    await recording.#taking;
    return recording;
  }

  private constructor(
    display: DisplayServer,
    private readonly path: string,
  ) {
    const size = display.compositor.outputs.first?.resolution;
    if (!size) throw new WaygateError('daemon.no-output', 'There is no output to record.');
    using scope = new Scope();
    this.#draft = prepare(path);
    if (this.#draft) scope.use(this.#draft);
    this.#complaints = scope.use(new Transcript());
    using stderr = this.#complaints.writeEnd;
    const ends = socketPair();
    using near = ends[0];
    using far = ends[1];
    // In a session of its own, so that Ctrl+C does not cut the file short.
    const fds = new Map([[0, far.get()]]).set(2, stderr.get());
    const started = startCommand(command(this.#draft?.path ?? path, size), {
      env: process.env,
      fds,
      newSession: true,
    });
    if (!started.ok) throw missing('ffmpeg, which writes videos,', 'ffmpeg');
    this.#ffmpeg = scope.use(started.value);
    // If ffmpeg has gone, `finish` says why.
    this.#stream = new Socket({ fd: near.release(), readable: false }).on('error', () => {});
    scope.defer(() => this.#stream.destroy());
    scope.defer(() => (this.#finishing = true));
    scope.use(this.#timer);
    this.#stream.write(streamHeader(size));
    this.#sampler = new FrameSampler(display);
    this.#scope = scope.move();
    this.#taking = this.#tick();
  }

  /** Resolves once the file is whole. */
  async finish(): Promise<void> {
    this.#finishing = true;
    dispose(this.#timer);
    await this.#taking;
    await this.#take(true);
    this.#stream.end();
    const { status } = await this.#ffmpeg.exited;
    this.#complaints.catchUp();
    if (status === 0 && !LOST_DATA.test(this.#complaints.text)) return this.#draft?.commit();
    const reason = this.#complaints.lastLines(5).join('\n') || `It exited with status ${status}.`;
    throw new WaygateError('testing.video-failed', `ffmpeg could not write ${this.path}. ${reason}`);
  }

  async #tick(): Promise<void> {
    // A renderer that fails now fails again in `finish`, where someone can be told.
    if (!this.#stream.writableNeedDrain) await this.#take(false).catch(() => {});
    if (this.#finishing || !this.#ffmpeg.running) return;
    this.#timer.set(systemClock.after(1000 / RATE, () => void (this.#taking = this.#tick())));
  }

  async #take(final: boolean): Promise<void> {
    const last = this.#last;
    const now = Math.round(((systemClock.now() - this.#start) * RATE) / 1000);
    const frame = last ? Math.max(now, last.frame + 1) : 0;
    const image =
      (await this.#sampler.next(toRgba)) ?? (last && (final || frame - last.frame >= REPEAT) && last.image);
    if (!image) return;
    if (!last) this.#start = systemClock.now();
    this.#last = { image, frame };
    this.#stream.write(frameHeader(image, frame));
    this.#stream.write(image.data);
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function command(path: string, size: Size): string[] {
  // Most codecs need even sides. An output that changes its size is fitted into the one that it had first.
  const even = `${size.width + (size.width % 2)}:${size.height + (size.height % 2)}`;
  const fit = `scale=${size.width}:${size.height}:force_original_aspect_ratio=decrease,format=rgb24,pad=${even}:-1:-1`;
  const input = '-v error -xerror -y -probesize 32 -f ivf -c:v pam -i pipe:0';
  const encoding = `-vf ${fit},format=yuv420p -r ${RATE} -preset veryfast -deadline realtime -cpu-used 8`;
  return ['ffmpeg', ...`${input} ${encoding}`.split(' '), `file:${resolve(path)}`];
}

/** IVF is the simplest container that has timestamps. Each frame in it is a PAM image, which carries its own size. */
function streamHeader({ width, height }: Size): Buffer {
  const header = Buffer.alloc(32);
  header.write('DKIF');
  header.writeUInt16LE(header.length, 6);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt32LE(RATE, 16);
  header.writeUInt32LE(1, 20);
  return header;
}

function frameHeader({ width, height, data }: RgbaImage, frame: number): Buffer {
  const pam = `P7\nWIDTH ${width}\nHEIGHT ${height}\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n`;
  const header = Buffer.alloc(12 + pam.length);
  header.writeUInt32LE(pam.length + data.length);
  header.writeUInt32LE(frame, 4);
  header.write(pam, 12);
  return header;
}
