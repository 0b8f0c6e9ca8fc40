// Unmodified programs from Debian, for what only a real toolkit or terminal can show.
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import t from 'tap';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { BTN_LEFT } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { startProcess } from '../support/processes.js';
import { nextEvent, until, waitFor } from '../support/wait.js';

/** Runs a program on a display until the test ends. `line()` resolves with the next line that it writes to $REPORT. */
async function start(t, options, argv) {
  const world = await openDisplay(t, { width: 640, height: 480, refresh: 60, ...options });
  const [read, write] = pipe();
  const report = new Socket({ fd: read.release(), writable: false });
  // By path, because a terminal closes the fds that it was given.
  const REPORT = `/proc/${process.pid}/fd/${write.get()}`;
  const env = { ...world.env, REPORT, LC_ALL: 'C.UTF-8', QT_QPA_PLATFORM: 'wayland' };
  t.teardown(async () => {
    dispose(write);
    const closed = nextEvent(report, 'close');
    report.destroy();
    await closed;
  });
  const child = startProcess(t, argv, { env });
  const lines = createInterface(report)[Symbol.asyncIterator]();
  const from = (what) => () => `${what} from ${argv[0]}, which printed:\n${child.output.stderr}`;
  const window = await until(() => world.desktop.windows[0], {
    on: world.desktop.mapped,
    what: from('a window'),
  });
  return { ...world, window, line: async () => (await waitFor(from('a line'), lines.next())).value };
}

const QT_WINDOW = `
import os
from PyQt6.QtWidgets import QApplication, QWidget

class Window(QWidget):
    def mousePressEvent(self, event):
        os.write(os.open(os.environ["REPORT"], os.O_WRONLY), f"{self.width()}x{self.height()}\\n".encode())

app = QApplication([])
window = Window()
window.resize(300, 200)
window.show()
app.exec()
`;

t.test('a Qt window has the size that it asks for under the floating layout', async (t) => {
  const { window, seat, line } = await start(t, { layout: 'floating' }, [
    '/usr/bin/python3',
    '-c',
    QT_WINDOW,
  ]);
  seat.pointer.moveTo({ x: 320, y: 240 });
  for (const pressed of [true, false]) seat.pointer.button(BTN_LEFT, pressed);
  t.same([await line(), window.geometry], ['300x200', { x: 0, y: 0, width: 300, height: 200 }]);
});

/** Asks for mouse reports, and for each Enter writes how many steps of the wheel came before it. */
const COUNT_STEPS = `
import os, tty
tty.setraw(0)
out = os.open(os.environ["REPORT"], os.O_WRONLY)
os.write(1, b"\\x1b[?1000h\\x1b[?1006h\\x1b[c")
typed = b""
while not typed.endswith(b"c"):
    typed = os.read(0, 4096)
os.write(out, b"ready\\n")
while True:
    typed += os.read(0, 1)
    if typed.endswith(b"\\r"):
        os.write(out, b"%d\\n" % typed.count(b"[<65;"))
        typed = b""
`;

t.test('foot scrolls as far by eighths of a click as by whole clicks', async (t) => {
  const { seat, line } = await start(t, {}, ['foot', '--config=/dev/null', 'python3', '-c', COUNT_STEPS]);
  const KEY_ENTER = 28;
  await line();
  seat.pointer.moveTo({ x: 100, y: 100 });
  for (const y120 of [120, 15]) {
    for (let turned = 0; turned < 1200; turned += y120)
      seat.pointer.scroll({ source: 'wheel', y: y120 / 8, y120 });
    for (const pressed of [true, false]) seat.input({ type: 'key', key: KEY_ENTER, pressed });
    t.equal(await line(), '30');
  }
});
