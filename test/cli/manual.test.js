import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { describeCommands } from '../../dist/cli/main.js';
import { packagePath } from '../../dist/sys/package.js';
import { waygate } from '../support/cli.js';

const read = (path) => readFileSync(packagePath(path), 'utf8');

t.test('the man page names every command and option', async (t) => {
  const page = read('dist/waygate.1').replaceAll('\\-', '-');
  // The options of ctl's verbs are in testing.md.
  const names = (command) => [
    command.name(),
    ...(command.parent.name() === 'ctl' ? [] : command.options.map(({ long }) => long)),
    ...command.commands.flatMap(names),
  ];
  t.same(
    describeCommands()
      .commands.flatMap(names)
      .filter((name) => !page.includes(name)),
    [],
  );
});

const COMPLETE = {
  bash: `eval "$(<script)"; read -ra COMP_WORDS <<<"$LINE"; COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _waygate; printf '%s\\n' "\${COMPREPLY[@]}"`,
  zsh: `autoload compinit; compinit -Du; eval "$(<script)"; emulate ksh; COMP_WORDS=($LINE); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _waygate; printf '%s\\n' "\${COMPREPLY[@]}" | grep -e "^\${COMP_WORDS[COMP_CWORD]}"`,
  fish: 'cat script | source; complete -C $LINE | cut -f 1',
};

for (const [shell, complete] of Object.entries(COMPLETE)) {
  t.test(`completion in ${shell}`, async (t) => {
    const cwd = t.testdir({ script: (await waygate(['completion', shell])).stdout });
    const env = { PATH: process.env.PATH, HOME: cwd };
    const after = (LINE) =>
      execFileSync(shell, ['-c', complete], { cwd, env: { ...env, LINE }, encoding: 'utf8' }).trim();
    t.equal(after('waygate gu'), 'guard');
    t.equal(after('waygate run --scr'), '--screenshot');
    t.equal(after('waygate serve --size 9x9 --backend he'), 'headless');
    t.equal(after('waygate ctl click --bu'), '--button');
  });
}
