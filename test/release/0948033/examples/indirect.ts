/** One program picks out the primes, and so decides on the device how much work the next one has. */
import { bool, openGpu, repeatWhile, storage, u32, variable, when } from 'waygate/gpu';

using gpu = await openGpu();
const layout = { primes: storage(u32), count: storage(u32) };
const GROUP = 8;

const findPrimes = gpu.program({
  layout: { ...layout, groups: storage(u32) },
  main({ primes, count, groups }, { index }) {
    const prime = variable(bool, index.ge(2));
    const divisor = variable(u32, 2);
    repeatWhile(
      () => prime.and(divisor.mul(divisor).le(index)),
      () => {
        prime.set(index.rem(divisor).ne(0));
        divisor.set(divisor.add(1));
      },
    );
    when(prime, () => {
      const slot = count.at(0).atomicAdd(1);
      primes.at(slot).set(index);
      groups.at(0).atomicMax(slot.div(GROUP).add(1));
    });
  },
});

const square = gpu.program({
  layout,
  workgroupSize: GROUP,
  main({ primes, count }, { index }) {
    const prime = primes.at(index);
    when(index.lt(count.at(0)), () => prime.set(prime.mul(prime)));
  },
});

using primes = gpu.buffer(u32, 30);
using count = gpu.buffer(u32, 1);
using groups = gpu.buffer(u32, [0, 1, 1]);
await gpu.submit((commands) => {
  commands.dispatch(findPrimes, { primes, count, groups }, { invocations: primes.length });
  commands.dispatch(square, { primes, count }, { indirect: groups });
});

const [length] = await count.read();
const squares = await primes.read({ length });
console.log(`${(await groups.read())[0]} workgroups: ${squares.sort().join(', ')}`);
