// Coordinate spaces: in the types, and in the mappings between them.
import t from 'tap';
import { Mapping } from '../../dist/graphics/mapping.js';
import { packagePath } from '../../dist/sys/package.js';
import { tsc } from '../support/toolkit.js';

t.test('a point of another space, or a rectangle, is a type error', async (t) => {
  t.equal(await tsc('-p', packagePath('test/graphics/types')), '');
});

t.test('a mapping moves and zooms, and its inverse undoes that', async (t) => {
  const mapping = new Mapping({ x: 10, y: 20 }, { x: 100, y: 200 }, 0.5);
  const [inner, outer] = [
    { x: 30, y: 60, width: 8, height: 4 },
    { x: 110, y: 220, width: 4, height: 2 },
  ];
  t.same([mapping.rect(inner), mapping.inverse.rect(outer)], [outer, inner]);
  t.same(mapping.delta({ x: 2, y: -4 }), { x: 1, y: -2 });
});
