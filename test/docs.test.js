import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { packagePath } from '../dist/sys/package.js';

const pages = ['README.md', ...readdirSync(packagePath('docs')).map((name) => `docs/${name}`)];
const prose = (page) => readFileSync(packagePath(page), 'utf8').replace(/^```[^]*?^```/gm, '');
const anchors = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

t.test('every link in the docs leads somewhere', async (t) => {
  for (const page of pages.filter((name) => name.endsWith('.md'))) {
    for (const [link, path, anchor] of prose(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      t.ok(
        existsSync(packagePath(target)) && (!anchor || anchors(target).includes(anchor)),
        `${page}: ${link}`,
      );
    }
  }
});
