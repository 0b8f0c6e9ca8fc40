/** zwp_linux_dmabuf_v1: tells clients which dma-bufs can be shown, and on which device to make them. */
import type { DmabufBuffer } from '../graphics/buffer.js';
import type { FormatTable } from '../graphics/format.js';
import type { Result } from '../sys/errors.js';
import { sealedFile } from '../sys/fd.js';
import { Scope } from '../sys/scope.js';
import { type ZwpLinuxDmabufFeedbackV1, ZwpLinuxDmabufV1 } from '../wire/generated/linux-dmabuf-v1.js';
import type { Server } from '../wire/server.js';
import { BufferParams } from './linux-dmabuf-params.js';

export interface DmabufImporter {
  readonly formats: FormatTable;
  /** The `dev_t` of a DRM node. Feedback has to name one, so without it the protocol stops at version 3. */
  readonly device: bigint | undefined;
  import(buffer: DmabufBuffer): Result<void>;
}

export function addLinuxDmabuf(server: Server, importer: DmabufImporter): Disposable {
  const { formats, device } = importer;
  const pairs = [...formats].flatMap(([{ fourcc }, modifiers]) =>
    modifiers.map((modifier) => ({ fourcc, modifier })),
  );
  const table = BigUint64Array.from(pairs.flatMap(({ fourcc, modifier }) => [BigInt(fourcc), modifier]));
  const scope = new Scope();
  const tableFile = scope.use(sealedFile(bytesOf(table)));

  /** The same for every surface, and for good. */
  function sendFeedback(feedback: ZwpLinuxDmabufFeedbackV1): void {
    const node = bytesOf(BigUint64Array.of(device!));
    feedback.sendFormatTable(tableFile, table.byteLength);
    feedback.sendMainDevice(node);
    feedback.sendTrancheTargetDevice(node);
    feedback.sendTrancheFlags(0);
    feedback.sendTrancheFormats(bytesOf(Uint16Array.from(pairs.keys())));
    feedback.sendTrancheDone();
    feedback.sendDone();
  }

  function bind(resource: ZwpLinuxDmabufV1): void {
    resource.implement({
      createParams: (params) => void new BufferParams(params, importer),
      getDefaultFeedback: sendFeedback,
      getSurfaceFeedback: sendFeedback,
    });
    if (resource.version >= 4) return;
    for (const { fourcc } of formats.keys()) resource.sendFormat(fourcc);
    for (const { fourcc, modifier } of pairs)
      resource.sendModifier(fourcc, Number(modifier >> 32n), Number(BigInt.asUintN(32, modifier)));
  }

  scope.use(server.addGlobal(ZwpLinuxDmabufV1, device === undefined ? 3 : 4, 'everyone', bind));
  return scope;
}

function bytesOf({ buffer }: BigUint64Array | Uint16Array): Uint8Array {
  return new Uint8Array(buffer);
}
