/** A trace as one HTML file. It has no script and loads nothing, and all that programs have said is escaped. */
import { basename } from 'node:path';
import { printableOutput } from '../../sys/foreign-text.js';

/** A PNG. Calls that saw the same picture share one of these. */
export type TracePicture = Promise<Buffer>;

/** Times are milliseconds since the display was launched. */
export interface TracedCall {
  readonly title: string;
  readonly site: string;
  readonly time: number;
  end?: number;
  error?: string;
  /** By their captions. */
  readonly pictures: Record<string, TracePicture | undefined>;
}

export interface Line {
  readonly time: number;
  readonly source: string;
  text: string;
}

interface Kept<T> {
  readonly items: readonly T[];
  readonly dropped: number;
}

export interface TraceContent {
  readonly calls: Kept<TracedCall>;
  readonly output: Kept<Line>;
  readonly protocol: Kept<Line>;
  readonly last: TracePicture | undefined;
}

const STYLE = `
:root { color-scheme: light dark; --rule: #8884; --faint: #8881; --bad: #d92d20; font: 14px/1.45 system-ui, sans-serif }
body { margin: 0 auto; padding: 16px 24px 48px; max-width: 1500px }
h1 { font-size: 20px; margin: 0 0 12px }
code, pre, table { font: 12.5px/1.5 ui-monospace, monospace }
pre { margin: 12px 0; padding: 10px 12px; border-left: 3px solid var(--bad); background: var(--faint); white-space: pre-wrap; overflow-wrap: anywhere }
summary { cursor: pointer; padding: 6px 0 }
small, th, figcaption { color: GrayText; font-weight: normal }
.call { border-top: 1px solid var(--rule) }
.call > summary small { float: right; margin-left: 16px }
.call > div { padding: 0 0 12px 18px }
.failed > summary code { color: var(--bad); font-weight: bold }
.pictures { display: flex; flex-wrap: wrap; gap: 12px; margin: 8px 0 }
figure { margin: 0; flex: 1 1 30%; max-width: calc(50% - 6px) }
figure:focus { flex-basis: 100%; max-width: 100%; outline: none }
figure svg { display: block; width: 100%; outline: 1px solid var(--rule); cursor: zoom-in }
figure:focus svg { image-rendering: pixelated; cursor: default }
.lines { max-height: 420px; overflow: auto; background: var(--faint) }
th { padding: 0 8px; text-align: right; white-space: nowrap; vertical-align: top }
td { white-space: pre-wrap; overflow-wrap: anywhere }
`;

function escape(text: string): string {
  return printableOutput(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function seconds(time: number): string {
  return `${(time / 1000).toFixed(3)} s`;
}

function table(heading: string, lines: readonly Line[], open = false): string {
  if (lines.length === 0) return '';
  const rows = lines.map(
    ({ time, source, text }) => `<tr><th>${seconds(time)}<th>${escape(source)}<td>${escape(text)}`,
  );
  return `<details${open ? ' open' : ''}><summary>${heading} <small>${lines.length}</small></summary>
<div class="lines"><table>${rows.join('\n')}</table></div></details>`;
}

/** Each picture is in the file once, however many calls show it. */
class Gallery {
  readonly definitions: string[] = [];
  readonly #uses = new Map<TracePicture, string>();

  async row(pictures: TracedCall['pictures'], captions: readonly string[]): Promise<string> {
    let figures = '';
    for (const caption of captions) {
      const picture = pictures[caption];
      if (picture)
        figures += `<figure tabindex="0"><figcaption>${caption}</figcaption>${await this.#use(picture)}</figure>`;
    }
    return figures && `<div class="pictures">${figures}</div>`;
  }

  async #use(picture: TracePicture): Promise<string> {
    if (this.#uses.has(picture)) return this.#uses.get(picture)!;
    const png = await picture;
    const [id, width, height] = [`picture-${this.#uses.size}`, png.readUInt32BE(16), png.readUInt32BE(20)];
    const source = `data:image/png;base64,${png.toString('base64')}`;
    this.definitions.push(`<image id="${id}" width="${width}" height="${height}" href="${source}"/>`);
    const use = `<svg role="img" viewBox="0 0 ${width} ${height}"><use href="#${id}"/></svg>`;
    this.#uses.set(picture, use);
    return use;
  }
}

export async function tracePage({ calls, output, protocol, last }: TraceContent): Promise<string> {
  const gallery = new Gallery();
  const failure = calls.items.findLast(({ error }) => error);
  const sections: string[] = [];
  for (const [index, call] of calls.items.entries()) {
    const { title, site, time, end, error, pictures } = call;
    // A call's share of the lines lasts until the next call.
    const [from, to] = [index > 0 ? time : 0, calls.items[index + 1]?.time ?? Infinity];
    const during = ({ items }: Kept<Line>): Line[] =>
      items.filter((line) => line.time >= from && line.time < to);
    const took = end === undefined ? 'unfinished' : `${Math.round(end - time)} ms`;
    sections.push(`<details class="call${error ? ' failed' : ''}"${call === failure ? ' open' : ''}>
<summary><small title="${escape(site)}">${escape(basename(site))} · at ${seconds(time)} · ${took}</small><code>${escape(title)}</code></summary>
<div>${error ? `<pre>${escape(error)}</pre>` : ''}
${await gallery.row(pictures, ['expected', 'actual', 'diff'])}${await gallery.row(pictures, ['before', 'after'])}
${table('Output', during(output), true)}${table('Protocol messages', during(protocol))}</div></details>`);
  }

  const dropped = Object.entries({ calls, 'lines of output': output, 'protocol messages': protocol })
    .filter(([, list]) => list.dropped > 0)
    .map(([name, list]) => `${list.dropped} ${name}`);
  const heading = escape(failure ? `Failed: ${failure.title}` : 'Trace');
  const ending = await gallery.row({ 'at the end': last }, ['at the end']);
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${heading}</title><style>${STYLE}</style>
<h1>${heading}</h1>
${dropped.length > 0 ? `<p>The first ${dropped.join(', ')} are left out.</p>` : ''}
${sections.join('\n')}
<details class="call"${failure ? '' : ' open'}><summary>The whole run</summary><div>${ending}
${table('Output', output.items, true)}${calls.items.length === 0 ? table('Protocol messages', protocol.items) : ''}</div></details>
<svg width="0" height="0" aria-hidden="true"><defs>${gallery.definitions.join('\n')}</defs></svg>
</html>
`;
}
