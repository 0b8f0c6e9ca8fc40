/** zwp_linux_dmabuf_v1: tells clients which dma-bufs can be shown, and on which device to make them. */
import type { Compositor } from '../compositor/compositor.js';
import { scanoutFor } from '../compositor/scanout.js';
import { Surface } from '../compositor/surface.js';
import type { PixelFormat } from '../graphics/format.js';
import { sealedFile, type UniqueFd } from '../sys/fd.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import { ZwpLinuxDmabufFeedbackV1, ZwpLinuxDmabufV1 } from '../wire/generated/linux-dmabuf-v1.js';
import type { Server } from '../wire/server.js';
import { BufferParams, type DmabufImporter } from './linux-dmabuf-params.js';

/** Some of the table's pairs, by their indices, that suit a device. */
interface Tranche {
  readonly device: bigint;
  readonly flags: number;
  readonly indices: readonly number[];
}

/** The feedback objects of one surface, or the default ones, and the scanout tranche that they were sent. */
interface Subscribers {
  readonly objects: Set<ZwpLinuxDmabufFeedbackV1>;
  scanout: Tranche | undefined;
}

export class LinuxDmabuf implements Disposable {
  readonly #scope = new Scope();
  readonly #global = this.#scope.use(new Slot());
  readonly #table = this.#scope.use(new Slot<UniqueFd>());
  readonly #subscribers = new Map<Surface | undefined, Subscribers>();
  #version = 0;

  /** Without a `compositor`, no surface is sent a scanout tranche. */
  constructor(
    private readonly server: Server,
    private importer: DmabufImporter,
    private readonly compositor?: Compositor,
  ) {
    this.update(importer);
    if (compositor) this.#scope.use(compositor.pacing.moved.on((surface) => this.#reconsider(surface)));
  }

  /** Takes another renderer or main device, and tells the clients that asked for feedback. */
  update(importer: DmabufImporter): void {
    this.importer = importer;
    const entries = this.#pairs().flatMap(({ format, modifier }) => [BigInt(format.fourcc), modifier]);
    this.#table.set(sealedFile(bytesOf(BigUint64Array.from(entries))));
    const version = importer.device === undefined ? 3 : 4;
    if (version !== this.#version) {
      dispose(this.#global);
      this.#global.set(this.server.addGlobal(ZwpLinuxDmabufV1, version, 'everyone', (it) => this.#bind(it)));
      this.#version = version;
    }
    for (const [surface, subscribers] of this.#subscribers) {
      subscribers.scanout = this.#scanoutTranche(surface);
      for (const feedback of subscribers.objects)
        feedback.client.tell(() => this.#send(feedback, subscribers.scanout));
    }
  }

  #pairs(): { format: PixelFormat; modifier: bigint }[] {
    return [...this.importer.formats].flatMap(([format, modifiers]) =>
      modifiers.map((modifier) => ({ format, modifier })),
    );
  }

  #bind(resource: ZwpLinuxDmabufV1): void {
    resource.implement({
      createParams: (params) => void new BufferParams(params, this.importer),
      getDefaultFeedback: (feedback) => this.#subscribe(feedback, undefined),
      getSurfaceFeedback: (feedback, surface) => this.#subscribe(feedback, Surface.of(surface)),
    });
    if (resource.version >= 4) return;
    for (const { fourcc } of this.importer.formats.keys()) resource.sendFormat(fourcc);
    for (const { format, modifier } of this.#pairs())
      resource.sendModifier(format.fourcc, Number(modifier >> 32n), Number(BigInt.asUintN(32, modifier)));
  }

  #subscribe(feedback: ZwpLinuxDmabufFeedbackV1, surface: Surface | undefined): void {
    const subscribers = this.#subscribers.get(surface) ?? {
      objects: new Set(),
      scanout: this.#scanoutTranche(surface),
    };
    this.#subscribers.set(surface, subscribers);
    subscribers.objects.add(feedback);
    feedback.scope.defer(() => {
      subscribers.objects.delete(feedback);
      if (subscribers.objects.size === 0) this.#subscribers.delete(surface);
    });
    this.#send(feedback, subscribers.scanout);
  }

  /** Clients allocate all their buffers again after new feedback, so it is sent only if it differs. */
  #reconsider(surface: Surface): void {
    const subscribers = this.#subscribers.get(surface);
    if (!subscribers || !surface.resource.alive) return;
    const [before, now] = [subscribers.scanout, this.#scanoutTranche(surface)];
    if (before?.device === now?.device && before?.indices.join() === now?.indices.join()) return;
    subscribers.scanout = now;
    for (const feedback of subscribers.objects) feedback.client.tell(() => this.#send(feedback, now));
  }

  /** It lists only pairs that the renderer takes too, since any frame may have to be composed after all. */
  #scanoutTranche(surface: Surface | undefined): Tranche | undefined {
    const scanout = surface && this.compositor && scanoutFor(this.compositor, surface);
    if (!scanout) return undefined;
    const indices = this.#pairs().flatMap(({ format, modifier }, index) =>
      scanout.planes.some((formats) => formats.get(format)?.includes(modifier)) ? index : [],
    );
    const flags = ZwpLinuxDmabufFeedbackV1.TrancheFlags.scanout;
    return indices.length > 0 ? { device: scanout.device, flags, indices } : undefined;
  }

  #send(feedback: ZwpLinuxDmabufFeedbackV1, scanout: Tranche | undefined): void {
    const { device } = this.importer;
    // The last node has gone since this client bound version 4.
    if (device === undefined) return;
    const all = { device, flags: 0, indices: [...this.#pairs().keys()] };
    feedback.sendFormatTable(this.#table.value!, 16 * all.indices.length);
    feedback.sendMainDevice(bytesOf(BigUint64Array.of(device)));
    for (const tranche of scanout ? [scanout, all] : [all]) {
      feedback.sendTrancheTargetDevice(bytesOf(BigUint64Array.of(tranche.device)));
      feedback.sendTrancheFlags(tranche.flags);
      feedback.sendTrancheFormats(bytesOf(Uint16Array.from(tranche.indices)));
      feedback.sendTrancheDone();
    }
    feedback.sendDone();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function bytesOf({ buffer }: BigUint64Array | Uint16Array): Uint8Array {
  return new Uint8Array(buffer);
}
