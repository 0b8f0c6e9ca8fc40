// Reads the examples out of the docs, so that tests run what users copy.
import { readFileSync } from 'node:fs';

export const page = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');

/** The first block in that language below a heading, with each key of `changes` replaced by its value. */
export function example(name, heading, changes = {}, language = 'toml') {
  const [, below] = page(name).split(`# ${heading}\n`);
  let [text] = below.split(`\`\`\`${language}\n`)[1].split('```');
  for (const [old, fresh] of Object.entries(changes)) {
    if (!text.includes(old)) throw new Error(`"${heading}" no longer has ${old}`);
    text = text.replaceAll(old, fresh);
  }
  return text;
}
