import t from 'tap';
import { parseSize } from '../../dist/sys/size.js';

t.test('a size is read as people write it', async (t) => {
  for (const text of ['1920x1080', '1920X1080', '1920 x 1080', ' 1920×1080 '])
    t.same(parseSize(text), { width: 1920, height: 1080 }, text);
  for (const text of ['', '1920', '0x5', '5x0', '-1x5', '1.5x5', '16385x5', '5x5x5'])
    t.equal(parseSize(text), undefined, text);
});
