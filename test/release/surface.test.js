import { readFileSync } from 'node:fs';
import t from 'tap';
import { describeCommands } from '../../dist/cli/main.js';
import { describeSurface, pinned } from './surface.js';

const linesOf = (name) => readFileSync(pinned(name), 'utf8').trimEnd().split('\n');

t.test("the release's exports, error codes, globals and exec messages are all still there", async (t) => {
  const current = new Set(await describeSurface());
  t.same(
    linesOf('surface.txt').filter((fact) => !current.has(fact)),
    [],
  );
});

t.test("the release's commands, flags and values are all still accepted", async (t) => {
  for (const line of linesOf('command-lines.txt')) {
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
