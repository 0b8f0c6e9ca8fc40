import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';
import { watchShaders } from '../support/shaders.js';
import { runNode, tsc } from '../support/toolkit.js';

watchShaders(t);

for (const page of ['gpu.md', 'vulkan.md'])
  t.test(
    `the code in ${page} compiles, runs under validation, and prints what its comments say`,
    async (t) => {
      const guide = readFileSync(packagePath(`docs/${page}`), 'utf8');
      const code = [...guide.matchAll(/^```ts\n(.*?)^```/gms)].map(([, block]) => block).join('\n');
      const folder = t.testdir({
        'guide.mts': code.replace('openGpu()', 'openGpu({ validate: true })'),
        'package.json': '{}',
        node_modules: { waygate: t.fixture('symlink', packagePath('.')) },
      });
      const flags =
        '--ignoreConfig --strict --target es2022 --module nodenext --lib esnext --types node --skipLibCheck';
      t.equal(await tsc(...flags.split(' '), join(folder, 'guide.mts')), '');
      const promised = [...code.matchAll(/^console\.log.*; \/\/ (.*\n)/gm)].map(([, line]) => line).join('');
      t.same(await runNode([join(folder, 'guide.mjs')]), { stdout: promised, stderr: '' });
    },
  );
