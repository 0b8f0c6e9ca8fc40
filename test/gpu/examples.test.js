import t from 'tap';
import { watchShaders } from '../support/shaders.js';
import { example, runNode } from '../support/toolkit.js';

watchShaders(t);

const PRINTED = {
  devices: /^0: .+ \(\w+\).*\n(.*\n)*Opened device \d+\. A buffer holds up to \d+ bytes\.\n$/,
  double: /^0, 2, 4, 6, 8\n$/,
  'multiply-add': /^100, 103, 106\n$/,
  indirect: /^2 workgroups: 4, 9, 25, 49, 121, 169, 289, 361, 529, 841\n$/,
  reduce: /^1 \+ 2 \+ \.\.\. \+ 50000 = 1250025000\n$/,
};

t.test('the compute examples print their results, and the validation layer nothing', async (t) => {
  const instance = new URL('../../dist/vulkan/device/instance.js', import.meta.url);
  const validate = `data:text/javascript,import { validation } from '${instance}';
    validation.forced = true;
    validation.message.on(console.error);`;
  for (const [name, printed] of Object.entries(PRINTED)) {
    t.match(await runNode(['--import', validate, example(name)]), { stdout: printed, stderr: /^$/ }, name);
  }
});
