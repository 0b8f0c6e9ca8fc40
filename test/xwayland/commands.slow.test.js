// Commands that people run under xvfb-run. The real xvfb-run is the control.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { BARE_ENV, WAYGATE } from '../support/cli.js';
import { complete } from '../support/processes.js';
import { program, xvfbRun } from './support.js';

const home = mkdtempSync('/tmp/waygate-test-');
t.teardown(() => rmSync(home, { recursive: true }));
writeFileSync(`${home}/letter.txt`, 'Dear reader\n');
execFileSync('javac', ['-d', home, program('Swing.java')]);
const options = { cwd: home, env: { ...BARE_ENV, HOME: home, LANG: 'C.UTF-8' } };

const sh = (script) => ['sh', '-c', script];
const python = (name, ...args) => ['/usr/bin/python3', program(name), ...args];
const swing = (mode) => ['java', '-XX:TieredStopAtLevel=1', '-cp', home, 'Swing', mode];

/** `grabs` reads the root window, which has no pixels under --x11. `floats` reports a size that a kiosk would change. */
const COMMANDS = {
  Tk: { argv: ['wish', program('menu.tcl'), 'once'], prints: /^300x200\n$/, floats: true },
  'Swing with Robot': { argv: swing('robot'), prints: /^typed hi\n$/ },
  "Robot's screen grab": { argv: swing('grab'), prints: /r=255,g=255,b=255/, grabs: true },
  GLFW: { argv: python('glfw_window.py'), prints: /^ff00ff\n$/ },
  xdotool: {
    argv: sh(`mkfifo typed$$; xterm -T target -e sh -c "head -n 1 > typed$$" &
      window=$(xdotool search --sync --onlyvisible --name target)
      xdotool mousemove --window $window 20 20 windowfocus --sync $window type 'Hello, X!
'; cat typed$$`),
    prints: /^Hello, X!\n$/,
  },
  glxinfo: { argv: sh('glxinfo -B | grep -e "direct rendering" -e "OpenGL renderer"'), prints: /Yes\n.+/ },
  xclip: {
    argv: sh(
      'echo copied | xclip -selection clipboard 2>&-; until xclip -o -selection clipboard 2>&-; do :; done',
    ),
    prints: /^copied\n$/,
  },
  PyQt5: { argv: python('qt.py', 'PyQt5'), prints: /^xcb hi\n$/ },
  PyQt6: { argv: python('qt.py', 'PyQt6'), prints: /^xcb hi\n$/ },
  "PyQt's resize and grabWindow": {
    argv: python('qt.py', 'PyQt5', 'grab'),
    prints: /^300 200 1280 1024 #ff8000$/m,
    grabs: true,
  },
  LibreOffice: {
    argv: sh(
      'rm -f letter.pdf; SAL_USE_VCLPLUGIN=gen soffice --convert-to pdf letter.txt >&2 && head -c 5 letter.pdf',
    ),
    prints: /^%PDF-$/,
  },
};

for (const [name, { argv, prints, grabs, floats }] of Object.entries(COMMANDS)) {
  t.test(name, async (t) => {
    const control = await xvfbRun(argv, options);
    t.match(control, { status: 0, stdout: prints }, 'xvfb-run');
    const ways = [
      ['xvfb-run', '-a'],
      ...(grabs ? [] : [['run', '--x11', '--layout', floats ? 'floating' : 'kiosk', '--']]),
    ];
    for (const way of ways) {
      const { status, stdout, stderr } = await complete(
        [process.execPath, WAYGATE, ...way, ...argv],
        options,
      );
      t.same({ status, stdout }, { status: 0, stdout: control.stdout }, `waygate ${way[0]}`, { stderr });
    }
  });
}
