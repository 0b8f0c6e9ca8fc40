import t from 'tap';
import { describeCommands } from '../../dist/cli/main.js';
import { RELEASES } from './releases.js';
import { describeSurface } from './surface.js';

const current = new Set(await describeSurface());

for (const { name, lines } of RELEASES) {
  t.test(`the exports, error codes, globals and exec messages of ${name} are all still there`, async (t) => {
    t.same(
      lines('surface.txt').filter((fact) => !current.has(fact)),
      [],
    );
  });

  t.test(`the commands, flags and values of ${name} are all still accepted`, async (t) => {
    for (const line of lines('command-lines.txt')) {
      const program = describeCommands(() => {});
      let reached;
      (function disarm(command) {
        if (command.commands.length === 0) command.action(() => void (reached = command.name()));
        command.commands.forEach(disarm);
      })(program);
      await program.parseAsync(line.split(' '), { from: 'user' }).catch(() => {});
      t.ok(line.split(' ').includes(reached), line);
    }
  });
}
