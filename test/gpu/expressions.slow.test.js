// Random expression trees are traced into shaders, and must give what the same trees give in JavaScript.
import t from 'tap';
import { array, f32, i32, struct, u32, variable, vec3, when } from '../../dist/gpu/index.js';
import { fc } from '../support/properties.js';
import { openToolkit } from '../support/toolkit.js';

const gpu = openToolkit(t);
const Inputs = struct({ f: array(f32, 2), i: array(i32, 2), u: array(u32, 2), v: array(vec3, 2) });
const Outputs = struct({ f: array(f32, 8), i: array(i32, 8), u: array(u32, 8), v: array(vec3, 4) });

/**
 * Devices may round, fuse and approximate, so a float on the CPU is an interval that must hold the device's result.
 * A comparison that the interval cannot decide makes the case unsure, and it is left out.
 */
const UNSURE = Symbol('unsure');
const widen = (values, error = 1e-6, floor = 1e-30) => {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const size = Math.max(-low, high);
  if (!(size < 1e30)) throw UNSURE;
  return [low - size * error - floor, high + size * error + floor];
};
const corners = (op, error) => (a, b) =>
  widen(
    a.flatMap((x) => b.map((y) => op(x, y))),
    error,
  );
const rising = (op, error, floor) => (a) => widen(a.map(op), error, floor);
const wave = (op) => (a) => widen([op(a[0])], 0, a[1] - a[0] + 1e-3);
// Mesa computes step() as 1 minus a comparison, and may fold that 1 into a sum around it. It is 0 for other sums.
let foldedTerm = 0;
const usesStep = ({ name, args = [] }) => name === 'step' || args.some(usesStep);
const sized = (a, b) => 1e-6 * Math.max(foldedTerm, ...[...a, ...b].map(Math.abs));
const add = (a, b) => widen([a[0] + b[0], a[1] + b[1]], 0, sized(a, b));
const neg = (a) => [-a[1], -a[0]];
const sub = (a, b) => add(a, neg(b));
const mul = corners((x, y) => x * y);
const abs = (a) => [Math.max(a[0], -a[1], 0), Math.max(-a[0], a[1])];
const min = (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])];
const max = (a, b) => neg(min(neg(a), neg(b)));
const exactly = (x) => [x, x];
const clamp = (a, side) => min(max(a, exactly(-side)), exactly(side));
const positive = (a) => add(abs(a), exactly(1));
const sure = ([low, high]) => {
  if (low !== high) throw UNSURE;
  return low;
};
const dot = (a, b) => a.map((x, lane) => mul(x, b[lane])).reduce(add);
const lanes = (op) => (a, b) => a.map((x, lane) => op(x, b[lane]));
const method =
  (name) =>
  (x, ...rest) =>
    x[name](...rest);

function integerRules(type, wrap) {
  const divisor = (x) => (x & 0xff) | 1;
  const binary = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: Math.imul,
    min: Math.min,
    max: Math.max,
    and: (a, b) => a & b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    shl: (a, b) => a << b,
    shr: (a, b) => (type === 'i' ? a >> b : a >>> b),
  };
  const tests = { eq: (a, b) => a === b, ne: (a, b) => a !== b, lt: (a, b) => a < b, ge: (a, b) => a >= b };
  const both = type + type;
  return [
    ...Object.entries(binary).map(([name, op]) => [type, both, name, (a, b) => wrap(op(a, b))]),
    ...Object.entries(tests).map(([name, op]) => ['b', both, name, op]),
    [type, type, 'not', (a) => wrap(~a)],
    [type, both, 'div', (a, b) => wrap(a / divisor(b)), (a, b) => a.div(b.and(0xff).or(1))],
    [type, both, 'rem', (a, b) => wrap(a % divisor(b)), (a, b) => a.rem(b.and(0xff).or(1))],
    ['f', type, 'f32', (a) => widen([a % 1000]), (a) => f32(a.rem(1000))],
  ];
}

const pick = (test, yes, no) => (test ? yes : no);
const branch = (schema) => (test, yes, no) => {
  const result = variable(schema, no);
  when(test, () => result.set(yes));
  return result;
};

/** The result's type, the operands' types, a name, the rule on the CPU, and on the GPU if not the named method. */
const RULES = [
  ...integerRules('i', (x) => x | 0),
  ...integerRules('u', (x) => x >>> 0),
  ['i', 'i', 'neg', (a) => -a | 0],
  ['i', 'i', 'sign', Math.sign],
  ['i', 'u', 'i32', (a) => a | 0, i32],
  ['u', 'i', 'u32', (a) => a >>> 0, u32],
  ['u', 'b', 'u32', Number, u32],
  ['i', 'f', 'i32', (a) => sure(clamp(a, 1e6).map((x) => x | 0)), (a) => i32(a.clamp(-1e6, 1e6))],
  ['f', 'ff', 'add', add],
  ['f', 'ff', 'sub', sub],
  ['f', 'ff', 'mul', mul],
  ['f', 'ff', 'min', min],
  ['f', 'ff', 'max', max],
  ['f', 'f', 'neg', neg],
  ['f', 'f', 'abs', abs],
  ['f', 'f', 'floor', (a) => a.map(Math.floor)],
  ['f', 'f', 'ceil', (a) => a.map(Math.ceil)],
  ['f', 'f', 'trunc', (a) => a.map(Math.trunc)],
  ['f', 'ff', 'step', (a, edge) => [Number(a[0] >= edge[1]), Number(a[1] >= edge[0])]],
  ['f', 'ff', 'div', (a, b) => corners((x, y) => x / y)(a, positive(b)), (a, b) => a.div(b.abs().add(1))],
  ['f', 'f', 'sqrt', (a) => rising(Math.sqrt, 1e-5)(positive(a)), (a) => a.abs().add(1).sqrt()],
  ['f', 'f', 'log2', (a) => rising(Math.log2, 1e-4, 1e-4)(positive(a)), (a) => a.abs().add(1).log2()],
  ['f', 'f', 'exp', (a) => rising(Math.exp, 1e-4)(clamp(a, 4)), (a) => a.clamp(-4, 4).exp()],
  ['f', 'f', 'sin', (a) => wave(Math.sin)(clamp(a, 3)), (a) => a.clamp(-3, 3).sin()],
  ['f', 'f', 'cos', (a) => wave(Math.cos)(clamp(a, 3)), (a) => a.clamp(-3, 3).cos()],
  ['f', 'vv', 'dot', dot],
  ['f', 'v', 'y', (a) => a[1], (a) => a.y],
  ['v', 'fff', 'vec3', (...parts) => parts, vec3],
  ['v', 'v', 'zxx', (a) => [a[2], a[0], a[0]], (a) => a.zxx],
  ['v', 'vv', 'sub', lanes(sub)],
  ['v', 'vv', 'max', lanes(max)],
  ['v', 'vf', 'mul', (a, b) => a.map((x) => mul(x, b))],
  ['v', 'fv', 'sub', (a, b) => b.map((x) => sub(a, x))],
  [
    'v',
    'vv',
    'cross',
    (a, b) => [1, 2, 0].map((p) => sub(mul(a[p], b[(p + 1) % 3]), mul(a[(p + 1) % 3], b[p]))),
  ],
  ['b', 'ff', 'gt', (a, b) => sure([a[0] > b[1], a[1] > b[0]])],
  ['b', 'ff', 'le', (a, b) => sure([a[0] <= b[1], a[1] <= b[0]])],
  ['b', 'bb', 'and', (a, b) => a && b],
  ['b', 'bb', 'or', (a, b) => a || b],
  ['b', 'b', 'not', (a) => !a],
  ...Object.entries({ f: f32, i: i32, u: u32, v: vec3 }).flatMap(([type, schema]) => [
    [type, `b${type}${type}`, 'select', pick],
    [type, `b${type}${type}`, 'when', pick, branch(schema)],
  ]),
];

const float = fc.integer({ min: -8000, max: 8000 }).map((n) => Math.fround(n / 999));
const VALUES = {
  f: float,
  i: fc.integer(),
  u: fc.integer({ min: 0, max: 0xffffffff }),
  v: fc.tuple(float, float, float),
};
const onCpu = { f: exactly, i: Number, u: Number, v: (v) => v.map(exactly) };
const onGpu = { f: f32, i: i32, u: u32, v: vec3 };

const trees = new Map();
function tree(type, depth) {
  const key = type + depth;
  if (!trees.has(key)) {
    const leaf = () =>
      fc.oneof(
        { weight: 3, arbitrary: fc.record({ type: fc.constant(type), input: fc.nat(1) }) },
        { weight: 1, arbitrary: fc.record({ type: fc.constant(type), constant: VALUES[type] }) },
      );
    const nodes = () =>
      RULES.flatMap(([result, operands, name], rule) => {
        if (result !== type || (depth <= 0 && operands.includes('b'))) return [];
        const args = fc.tuple(...[...operands].map((operand) => tree(operand, depth - 1)));
        return args.map((args) => ({ name, rule, args }));
      });
    trees.set(key, depth <= 0 && type !== 'b' ? leaf() : fc.oneof(...nodes()));
  }
  return trees.get(key);
}

function evaluate(node, inputs, device) {
  if (node.args) {
    const [, , name, cpu, traced = method(name)] = RULES[node.rule];
    const operands = node.args.map((arg) => evaluate(arg, inputs, device));
    foldedTerm = node.args.some(usesStep) ? 1 : 0;
    return (device ? traced : cpu)(...operands);
  }
  if ('constant' in node) return (device ? onGpu : onCpu)[node.type](node.constant);
  return device ? inputs[node.type].at(node.input) : onCpu[node.type](inputs[node.type][node.input]);
}

const holds = ([low, high], x) => low <= x && x <= high;
const agrees = {
  f: holds,
  i: (a, b) => a === b,
  u: (a, b) => a === b,
  v: (a, b) => a.every((x, i) => holds(x, b[i])),
};
const forEachType = (make) => Object.fromEntries(Object.keys(VALUES).map((type) => [type, make(type)]));
const exactlyN = (arbitrary, length) => fc.array(arbitrary, { minLength: length, maxLength: length });

t.test('random expressions give what they give on the CPU', async (t) => {
  const forests = fc.record(forEachType((type) => exactlyN(tree(type, 3), Outputs.fields[type].count)));
  const rows = exactlyN(fc.record(forEachType((type) => exactlyN(VALUES[type], 2))), 32);
  let [compared, unsure] = [0, 0];
  const property = fc.asyncProperty(forests, rows, async (forest, inputs) => {
    const traced = gpu.fn(Inputs, Outputs, (input) =>
      forEachType((type) => forest[type].map((node) => evaluate(node, input, true))),
    );
    for (const [row, output] of (await traced.run(inputs)).entries()) {
      for (const [type, nodes] of Object.entries(forest)) {
        for (const [at, node] of nodes.entries()) {
          try {
            const expected = evaluate(node, inputs[row], false);
            const found = output[type][at];
            compared++;
            if (!agrees[type](expected, found)) {
              throw new Error(JSON.stringify({ node, inputs: inputs[row], expected, found }));
            }
          } catch (error) {
            if (error !== UNSURE) throw error;
            unsure++;
          }
        }
      }
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 12), endOnFailure: true });
  t.ok(compared > 20 * unsure, `${compared} values agree; rounding left ${unsure} undecided`);
});
