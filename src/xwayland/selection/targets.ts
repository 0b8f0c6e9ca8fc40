/** X names the forms of a selection by atoms, its targets, and Wayland by MIME types. Only text is named differently. */

const UTF8_TEXT = 'text/plain;charset=utf-8';
/** The best first. */
const WAYLAND_TEXT = [UTF8_TEXT, 'UTF8_STRING', 'text/plain'];
const X_TEXT = ['UTF8_STRING', 'TEXT', 'STRING'];
/** Atoms are in Latin-1 and are never freed, so only what looks like a MIME type is passed on. */
const MIME_TYPE = /^(?=.*\/)[ -~]{3,255}$/;

/** For each MIME type that an X client's selection is offered as, the target to ask for. */
export function mimeTypesFor(targets: readonly string[]): Map<string, string> {
  const text = ['UTF8_STRING', UTF8_TEXT, 'STRING'].find((target) => targets.includes(target));
  return new Map([
    ...targets.filter((target) => MIME_TYPE.test(target)).map((target) => [target, target] as const),
    ...(text ? WAYLAND_TEXT.map((type) => [type, text] as const) : []),
  ]);
}

/** For each target that a Wayland client's selection is offered as, the MIME type to ask for. */
export function targetsFor(mimeTypes: ReadonlySet<string>): Map<string, string> {
  const text = WAYLAND_TEXT.find((type) => mimeTypes.has(type));
  return new Map([
    ...(text ? X_TEXT.map((target) => [target, text] as const) : []),
    ...[...mimeTypes].filter((type) => MIME_TYPE.test(type)).map((type) => [type, type] as const),
  ]);
}

/** For the target STRING. */
export async function* fromLatin1(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk.toString('latin1'));
}

export async function* toLatin1(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks)
    yield Buffer.from(
      decoder.decode(chunk, { stream: true }).replace(/[\u{100}-\u{10ffff}]/gu, '?'),
      'latin1',
    );
}
