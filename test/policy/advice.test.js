// What a mistake in a kiosk's config is answered with.
import t from 'tap';
import { parseConfig } from '../../dist/policy/config.js';
import { waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';

const [OUTPUT, START] = ['[[output]]\nname = "A"\n', '[[start]]\ncommand = ["true"]\n'];

t.test('each error points the right way', async (t) => {
  for (const [toml, message] of [
    [`${OUTPUT}transform = "rotate-90"`, /did you mean "90"/],
    [`${OUTPUT}resolution = "1920x1080"`, /did you mean "mode"/],
    [`${OUTPUT}rotate = 90`, /did you mean "transform"/],
    [`${OUTPUT}brightness = 1`, /is not a key here: there are name, /],
    [`${START}hide_cursor = true`, /:3: .*it belongs in \[kiosk\]/],
    ['[kiosk]\nbackground = #102040\nx11 = true', /:2: this value needs quotes/],
    ['[kiosk]\noff_between = ["22:00", "22:00"]', /two different times/],
    ['[kiosk]\noff_between = ["22:00", "7pm"]', /a time like/],
    ['[keyboard]\nshortcuts = ["ctrl+nope"]', /"shortcuts" is not a chord/],
    ['[[window]]\narea = [0, 0, 0, 5]', /\[x, y, width, height\]/],
    ['[[window]]\napp_id = "a"', /needs "output", "area"/],
  ])
    t.match(parseConfig(Buffer.from(toml), 'a.toml', process.getuid()).error?.message, message);
});

t.test('--strict fails on a warning', async (t) => {
  const files = scratch(t);
  const check = (toml, ...flags) =>
    waygate(['policy', 'check', ...flags, '--config', files.write('a.toml', toml)]);
  const bare = `[[start]]\ncommand = ["${files.write('script', 'true\n', 0o755)}"]`;
  t.match(await check(bare), { status: 0, stderr: /needs a #! line/ });
  t.match(await check(bare, '--strict'), { status: 125, stderr: /needs a #! line[^]*--strict/ });
  t.has(await check(START, '--strict'), { status: 0 });
});
