import t from 'tap';
import { startDaemon } from './daemon.js';
import { ROWS, tryTool } from './tools.js';

const SERVE = ['serve', '--backend', 'headless', '--renderer', 'pixman', '--size', '640x480'];

t.setTimeout(230_000);
for (const row of ROWS) {
  t.test(row.tool, async (t) => {
    t.match(row.serve, /^Works/);
    await tryTool(t, await startDaemon(t, SERVE, { WAYLAND_DEBUG: 'server' }), row);
  });
}
