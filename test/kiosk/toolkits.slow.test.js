// Real toolkits in the kiosk layout: title bars, and on-screen keyboards.
import t from 'tap';
import { RED } from '../support/app.js';
import { scratch } from '../support/gate.js';
import { startProcess } from '../support/processes.js';
import { until } from '../support/wait.js';
import { openKiosk } from './support.js';

const GTK = `
import gi
gi.require_version('Gtk', '3.0')
from gi.repository import Gtk
window, area = Gtk.Window(), Gtk.DrawingArea()
style = Gtk.CssProvider()
style.load_from_data(b'* { background: #f00; }')
window.get_style_context().add_provider(style, 800)
window.add(area)
window.show_all()
Gtk.main()`;

const qt = (version) => `
from PyQt${version}.QtWidgets import *
app, window = QApplication(['till']), QWidget()
button, field = QPushButton(), QLineEdit()
field.textChanged.connect(lambda text: print('text:', text, flush=True))
layout = QHBoxLayout(window)
layout.addWidget(button, 1)
layout.addWidget(field, 3)
button.setFocus()
window.show()
app.exec()`;

t.test('a plain GTK 3 window has no title bar', async (t) => {
  const kiosk = await openKiosk(t, '', { screens: { A: [300, 200] } });
  startProcess(t, ['/usr/bin/python3', '-c', GTK], { env: { ...kiosk.env, NO_AT_BRIDGE: '1' } });
  await until(async () => (await kiosk.shot()).at(150, 150) === RED);
  t.equal((await kiosk.shot()).at(280, 15), RED);
});

for (const version of [5, 6])
  t.test(`a tap on a text field of Qt ${version} reaches an input method that starts later`, async (t) => {
    const kiosk = await openKiosk(t, '', { screens: { A: [400, 300] } });
    const env = { ...kiosk.env, HOME: scratch(t).path };
    const program = startProcess(t, ['/usr/bin/python3', '-c', qt(version)], { env });
    await until(() => kiosk.desktop.active);
    const app = await kiosk.join({ grants: ['input-method'] });
    const method = app.the('zwp_input_method_manager_v2').getInputMethod(app.the('wl_seat'));
    await app.roundtrip();
    t.equal(method.all('activate').length, 0);
    await until(async () => {
      kiosk.host.input({ type: 'touch-down', id: 0, at: { x: 0.7, y: 0.5 } });
      kiosk.host.input({ type: 'touch-up', id: 0 });
      await app.roundtrip();
      return method.last('activate');
    });
    await until(async () => {
      method.commitString('é');
      method.commit(method.all('done').length);
      await app.roundtrip();
      return program.output.stdout.includes('text: é');
    });
    t.match(program.output.stdout, /^text: é/);
  });
