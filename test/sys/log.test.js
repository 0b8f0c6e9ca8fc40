import { fstatSync, readSync } from 'node:fs';
import t from 'tap';
import { pipe } from '../../dist/sys/fd.js';
import { LineWriter } from '../../dist/sys/line-writer.js';
import { detectLogForm, formatRecord } from '../../dist/sys/log-format.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose } from '../../dist/sys/scope.js';
import { readable } from '../support/wait.js';

function record(level, write) {
  const lines = [];
  write(createLogger(level, { write: (line) => lines.push(line) }).child('Exec'));
  return lines;
}

t.test('each form', async (t) => {
  const [json, ...rest] = record('info', (log) => {
    log.debug('hidden');
    log.info('launched 100%s', { pid: 7 });
  });
  t.same(rest, []);
  t.match(JSON.parse(formatRecord(json, 'json')), { level: 'info', component: 'Exec', pid: 7 });
  t.match(
    formatRecord(json, 'plain'),
    /^\[\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3}\] info {2}Exec {2}launched 100%s pid=7\n$/,
  );
  t.ok(formatRecord(json, 'color').includes('\x1b[32minfo \x1b[0m'));
  t.equal(formatRecord(json, 'journal'), '<6>Exec  launched 100%s pid=7\n');
});

t.test("a client's text cannot forge a line or reach the terminal", async (t) => {
  const hostile = 'a\n<3>forged\x1b[2J\x9b\u2028\u202e';
  const [json] = record('info', (log) => log.warn(hostile, { title: hostile }));
  for (const form of ['plain', 'json', 'journal']) t.match(formatRecord(json, form), /^[ -~]+\n$/, form);
  t.equal(JSON.parse(formatRecord(json, 'json')).title, hostile);
});

t.test('no line is long enough for journald to split', async (t) => {
  const [json] = record('info', (log) => log.warn('long', { title: 'é'.repeat(40_000) }));
  t.ok(Buffer.byteLength(formatRecord(json, 'journal')) < 48 << 10);
});

t.test('the form follows where the fd leads', async (t) => {
  const ends = pipe();
  const { dev, ino } = fstatSync(ends[1].get());
  t.equal(detectLogForm(ends[1].get(), { JOURNAL_STREAM: '1:2' }), 'json');
  t.equal(detectLogForm(ends[1].get(), { JOURNAL_STREAM: `${dev}:${ino}` }), 'journal');
  ends.forEach(dispose);
});

t.test('a full pipe loses lines and says how many; a closed one is harmless', async (t) => {
  const [read, write] = pipe();
  const writer = new LineWriter(write.get(), (lines) => `lost ${lines}\n`);
  for (let i = 0; i < 3000; i++) writer.write(`${'x'.repeat(999)}\n`);
  t.ok(writer.dropping);

  let text = '';
  const chunk = Buffer.alloc(65536);
  while (!/lost \d+\n$/.test(text)) {
    await readable(read.get());
    text += chunk.toString('latin1', 0, readSync(read.get(), chunk));
  }
  const lines = text.trimEnd().split('\n');
  t.equal(lines.length - 1 + Number(lines.at(-1).slice(5)), 3000);
  t.notOk(writer.dropping);

  dispose(read);
  t.doesNotThrow(() => writer.write('nobody listens\n'));
  dispose(write);
});
