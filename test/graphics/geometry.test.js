import t from 'tap';
import { compose, contains, inverse, transformRect, transformSize } from '../../dist/graphics/geometry.js';
import { Region } from '../../dist/graphics/region.js';
import { fc } from '../support/properties.js';

const small = fc.integer({ min: 0, max: 12 });
const rect = fc.record({ x: small, y: small, width: small, height: small }, { noNullPrototype: true });
const transform = fc.integer({ min: 0, max: 7 });

t.test('a quarter turn is anticlockwise', async (t) => {
  const topRight = { x: 30, y: 0, width: 10, height: 5 };
  t.same(transformRect(topRight, 1, { width: 40, height: 20 }), { x: 0, y: 0, width: 5, height: 10 });
});

t.test('transforms compose and invert', async (t) => {
  const space = { width: 40, height: 30 };
  const holds = fc.property(rect, transform, transform, (rect, a, b) => {
    const twice = transformRect(transformRect(rect, a, space), b, transformSize(space, a));
    const once = transformRect(rect, compose(a, b), space);
    return JSON.stringify(twice) === JSON.stringify(once) && compose(a, inverse(a)) === 0;
  });
  t.doesNotThrow(() => fc.assert(holds));
});

t.test('a region holds each point of its set exactly once', async (t) => {
  const meaning = { union: (a, b) => a || b, subtract: (a, b) => a && !b, intersect: (a, b) => a && b };
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(meaning)), rect));
  const holds = fc.property(steps, (steps) => {
    const region = steps.reduce((region, [operation, rect]) => region[operation](rect), Region.EMPTY);
    return Array.from({ length: 25 * 25 }, (_, i) => ({ x: i % 25, y: Math.floor(i / 25) })).every(
      (point) => {
        const inside = steps.reduce(
          (was, [operation, rect]) => meaning[operation](was, contains(rect, point)),
          false,
        );
        return region.rects.filter((rect) => contains(rect, point)).length === Number(inside);
      },
    );
  });
  t.doesNotThrow(() => fc.assert(holds));
});
