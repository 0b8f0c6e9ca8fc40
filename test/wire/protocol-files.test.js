import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';

const HEADER =
  /^<\?xml.*\n<!--\n {2}Source: [^]+?(\n {2}SPDX-FileCopyrightText: .+)+\n {2}SPDX-License-Identifier: (.+)\n-->/;
const page = readFileSync(packagePath('docs/protocol-sources.md'), 'utf8');

t.test(
  'each protocol names its source, its copyright holders, and a licence that the docs list',
  async (t) => {
    for (const file of readdirSync(packagePath('protocols'))) {
      const licence = HEADER.exec(readFileSync(packagePath(`protocols/${file}`), 'utf8'))?.[2];
      t.ok(licence && page.includes(`\`${licence}\``), `${file}: ${licence}`);
    }
  },
);
