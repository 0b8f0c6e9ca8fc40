import { readFileSync, realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { decode } from '../support/hosts.js';
import { readTrustedFrame } from '../support/trusted-pattern.js';

const NODE = realpathSync(process.execPath);
const EXAMPLE = fileURLToPath(new URL('../../build/examples/trusted-client.js', import.meta.url));

t.test('the example has itself launched, and its pixels are exact', async (t) => {
  const folder = scratch(t);
  const [onScreen, own] = [`${folder.path}/screen.png`, `${folder.path}/own.png`];
  async function run(flags, ...args) {
    const config = folder.write(
      'waygate.toml',
      `[[allow]]\nprogram = "${NODE}"\nargs = ${JSON.stringify([EXAMPLE, ...args])}`,
    );
    return waygate(['run', '--config', config, '--size', '333x99', ...flags, '--', NODE, EXAMPLE, ...args]);
  }

  const result = await run(['--screenshot', onScreen, '--delay', '0'], '--validate');
  t.match(result, { status: 0, stdout: /^Presenting by (shm|dma-buf) from /, stderr: /^$/ });
  t.equal(readTrustedFrame(decode(readFileSync(onScreen))).wrong, 0);

  t.match(await run([], '--frames', '12', '--screenshot', own), { status: 0 });
  t.same(readTrustedFrame(decode(readFileSync(own))), { frame: 11, wrong: 0 });
});
