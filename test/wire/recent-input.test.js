import t from 'tap';
import { INPUT_LASTS, RecentInput } from '../../dist/wire/recent-input.js';
import { ManualClock } from '../support/clock.js';

t.test('what lets a client read a selection', async (t) => {
  /** A step is a method, or a number of milliseconds. */
  function allowsAfter(...steps) {
    const clock = new ManualClock();
    const input = Object.assign(new RecentInput(clock), { required: true });
    const client = { access: { grants: new Set() } };
    for (const step of steps) {
      if (typeof step === 'number') clock.advance(step);
      else input[step](client);
    }
    return input.allows(client);
  }
  t.ok(allowsAfter('entered', 'pressed', INPUT_LASTS));
  t.notOk(allowsAfter('entered', 'pressed', INPUT_LASTS + 1));
  t.notOk(allowsAfter('entered', 'released'), 'the release of a press in another window');
  t.ok(allowsAfter('entered', 'pressed', 10_000, 'released'), 'a menu that is held open');
  t.ok(allowsAfter('entered', 'pressed', 1000, 'left', 'entered'), 'a menu that closes');
  t.ok(allowsAfter('pressed', 'entered'), 'a click that gives the focus');
  t.notOk(allowsAfter('entered', 'pressed', 'left', 1000, 'entered'), 'the focus is taken back');
  t.notOk(allowsAfter('entered', 'pressed', 'left', 1000, 'entered', 'released'));
});
