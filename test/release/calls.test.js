// The calls of the automation protocol that each release knew, sent again in the same order.
import t from 'tap';
import { WAYGATE } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { shapeOf, startAutomation } from './calls.js';
import { showGradient } from './picture.js';
import { RELEASES } from './releases.js';

for (const release of RELEASES.filter(({ has }) => has('calls.jsonl'))) {
  await t.test(`the calls of ${release.name} are answered in the same form`, async (t) => {
    const folder = scratch(t);
    folder.write(
      'waygate.toml',
      '[[start]]\nname = "idle"\ncommand = ["sleep", "600"]\ngrant = ["clipboard"]',
    );
    const ask = startAutomation(t, WAYGATE, folder.path);
    for (const { request, result } of release.lines('calls.jsonl').map((line) => JSON.parse(line))) {
      const reply = await ask(request);
      const name = JSON.stringify(request);
      // A call with no frozen result is about something that is not there. It has passed every check if it times out.
      if (result === undefined)
        t.equal(reply.error?.code ?? 'testing.timeout', 'testing.timeout', name, reply);
      else
        t.hasStrict(
          { error: reply.error, result: shapeOf(reply.result) },
          { error: undefined, result },
          name,
        );

      if (request.method !== 'env') continue;
      const { app } = await showGradient(reply.result);
      t.teardown(() => app.close());
      await app.devices();
    }
  });
}
