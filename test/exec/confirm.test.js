// Asking the user before a launch. The question's program is a script that waits for the test's answer.
import { readFileSync, rmSync } from 'node:fs';
import t from 'tap';
import { QUESTION_LIMITS } from '../../dist/exec/questions.js';
import { entryOf } from '../../dist/sys/proc.js';
import { dispose } from '../../dist/sys/scope.js';
import { ManualClock } from '../support/clock.js';
import { scratch, startGate } from '../support/gate.js';
import { until } from '../support/wait.js';

/** `answer(command)` makes the open question, or the next one, end with that shell command. */
function startAsking(t, more = '') {
  const files = scratch(t);
  const body = `trap 'exit 0' TERM; cd ${files.path}; printf %s "$1" >text
    until mv answer taken 2>&-; do sleep 0.01; done; . ./taken`;
  const config = `[[allow]]\nprogram = "/usr/bin/echo"\nargs = "any"\nenv = ["MODE"]\ngrant = ["clipboard"]
    confirm = ["${files.script('ask', body)}"]\n${more}`;
  const clock = new ManualClock();
  const host = startGate(t, config, { clock });
  const text = files.write('text', '');
  return {
    ...host,
    clock,
    config,
    answer: (command) => files.write('answer', command),
    answers: () => host.lines('answered').map(({ answer }) => answer),
    async question() {
      const found = await until(() => readFileSync(text, 'utf8'));
      rmSync(text);
      files.write('text', '');
      return found;
    },
  };
}

/** Asks for a launch. `outcome` resolves with the reason of a refusal, or with the exit status. */
function request(caller, argv = ['echo'], env = {}) {
  const { handle, control } = caller.controlled(argv);
  for (const [name, value] of Object.entries(env)) handle.environment(name, value);
  handle.exec();
  async function outcome() {
    const [status] = handle.last('exit') ?? (await handle.next('exit'));
    return control.last('refused')?.[1] ?? status;
  }
  return { control, outcome };
}

t.test(
  'the question shows the caller, the grants and the exact command, and only status 0 allows it',
  async (t) => {
    const host = startAsking(t);
    const caller = await host.connect();
    const odd = ['a b', '', '\nGrants: none', '<b>\\n"', '\u202e\u200b\u3164é', Buffer.of(0xff)];
    const asked = request(caller, ['echo', '-n', ...odd], { MODE: 'x y' });
    t.match((await host.question()).split('\n'), [
      'Allow this program to run?',
      new RegExp(`^Asked by: \\S+ \\(pid ${process.pid}, user \\w+\\)$`),
      'Grants: clipboard',
      String.raw`Command: /usr/bin/echo -n "a b" "" "\u000aGrants: none" "\u003cb\u003e\u005cn\u0022" "\u202e\u200b\u3164é" "\xff"`,
      'Variables: "MODE=x y"',
    ]);
    t.same(host.lines('allowed'), []);
    host.answer('exit 0');
    t.equal(await asked.outcome(), 0);

    host.answer('exit 1');
    t.equal(await request(caller).outcome(), 'the user did not allow it');
    host.answer('kill -SEGV $$');
    t.equal(await request(caller).outcome(), 'the question ended without an answer');
    host.answer('exit 1');
    await t.rejects(caller.run(['echo']), /the user did not allow it/, 'also with the published protocol');
    t.same(host.answers(), ['yes', 'no', 'failed', 'no']);
    t.equal(host.lines('allowed').length, 1);
  },
);

t.test('no answer denies it, even if the program exits with 0 as it is ended', async (t) => {
  const host = startAsking(t);
  const ends = {
    'the user did not answer within 30 s': () => host.clock.advance(1000 * QUESTION_LIMITS.seconds),
    'the caller gave up while the user was being asked': ({ control }) => control.signal(2),
    'the caller left while the user was being asked': (_, caller) => dispose(caller),
    'the question ended without an answer': () => host.gate.revocation.stop('ask'),
    'the config was reloaded while the user was being asked': () => [
      host.reload(host.config),
      host.answer('exit 0'),
    ],
  };
  for (const [index, [reason, end]] of Object.entries(ends).entries()) {
    const caller = await host.connect();
    const asked = request(caller);
    await host.question();
    const [{ pid, trigger }] = host.gate.children;
    t.equal(trigger, 'confirm');
    end(asked, caller);
    t.has(await host.line('denied', index + 1), { reason });
    await until(() => !entryOf(pid) && host.gate.children.length === 0);
  }
  t.same(host.lines('allowed'), []);
});

t.test('remember keeps a yes for that command and those variables', async (t) => {
  const host = startAsking(t, 'remember = 300');
  const caller = await host.connect();
  async function ask(answer, ...what) {
    if (answer !== undefined) host.answer(`exit ${answer}`);
    await request(caller, ...what).outcome();
  }
  await ask(1);
  await ask(0);
  await ask();
  await ask(1, ['echo', 'other']);
  await ask(1, ['echo'], { MODE: 'other' });
  host.clock.advance(300_000);
  await ask(1);
  t.same(host.answers(), ['no', 'yes', 'remembered', 'no', 'no', 'no']);
});

t.test('a caller cannot flood the screen with questions', async (t) => {
  const host = startAsking(t);
  const first = request(await host.connect());
  await host.question();
  const caller = await host.connect();
  t.match(await request(caller).outcome(), /has yet to answer another question/);
  host.answer('exit 1');
  await first.outcome();
  for (let count = 1; count < QUESTION_LIMITS.refusalsPerMinute; count++) {
    host.answer('exit 1');
    await request(caller).outcome();
  }
  t.match(await request(caller).outcome(), /over the limit of 5 questions a minute/);
  t.equal(host.lines('started').length, 5);
  host.clock.advance(60_000);
  host.answer('exit 0');
  t.equal(await request(caller).outcome(), 0);
});
