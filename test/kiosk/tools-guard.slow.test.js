import t from 'tap';
import { startSway } from '../support/hosts.js';
import { startDaemon } from './daemon.js';
import { ROWS, tryTool } from './tools.js';

t.setTimeout(230_000);
for (const row of ROWS) {
  t.test(row.tool, async (t) => {
    t.match(row.guard, /^Works/);
    const sway = await startSway(t);
    const guard = await startDaemon(t, ['guard', '--upstream', sway.socket], { WAYLAND_DEBUG: 'server' });
    // As the note below the table says.
    const overlay = row.tool === 'swaylock' && !(await sway.run('wayland-info')).includes('ext_session_lock');
    await tryTool(t, guard, overlay ? { ...row, grants: [...row.grants, 'layer-shell'] } : row);
  });
}
