/** The sum of an array of any length. Each workgroup adds up its part in shared memory, until one is left. */
import { array, barrier, openGpu, shared, storage, u32, when } from 'waygate/gpu';

using gpu = await openGpu();
const layout = { input: storage(u32), output: storage(u32) };
const GROUP = 128;

const sumGroups = gpu.program({
  layout,
  workgroupSize: GROUP,
  main({ input, output }, { index, localIndex, groupId }) {
    const sums = shared(array(u32, GROUP));
    const mine = sums.at(localIndex);
    mine.set(0);
    when(index.lt(input.length), () => mine.set(input.at(index)));
    // JavaScript's own loop runs now, so the shader gets its seven turns one after another.
    for (let half = GROUP / 2; half >= 1; half /= 2) {
      barrier();
      when(localIndex.lt(half), () => mine.set(mine.add(sums.at(localIndex.add(half)))));
    }
    when(localIndex.eq(0), () => output.at(groupId.x).set(mine));
  },
});

const sum = gpu.pipeline(layout, ({ input, output }, commands) => {
  let rest = input;
  while (rest.length > 1) {
    const groups = Math.ceil(rest.length / GROUP);
    const sums = commands.buffer(u32, groups);
    commands.dispatch(sumGroups, { input: rest, output: sums }, { groups });
    rest = sums;
  }
  commands.copy(rest, output);
});

using input = gpu.buffer(
  u32,
  Uint32Array.from({ length: 50_000 }, (_, i) => i + 1),
);
using output = gpu.buffer(u32, 1);
await sum.run({ input, output });
console.log(`1 + 2 + ... + ${input.length} = ${(await output.read())[0]}`);
