// A daemon in a process of its own, which fails its test unless it ends in good order.
import { mkdtempSync, rmSync } from 'node:fs';
import { App } from '../support/app.js';
import { BARE_ENV, WAYGATE } from '../support/cli.js';
import { spawnProcess } from '../support/processes.js';

export const times = (count, action) => Array.from({ length: count }, (_, index) => action(index));

/** `shell` comes before the daemon's command line. */
export async function serve(t, shell, ...flags) {
  const directory = mkdtempSync('/tmp/waygate-test-');
  const args = [
    process.execPath,
    WAYGATE,
    'serve',
    '--backend=headless',
    '--ready-fd=1',
    ...flags,
    `--socket=${directory}/socket`,
  ];
  const daemon = spawnProcess(['sh', '-c', `${shell} exec "$@"`, 'sh', ...args], { env: BARE_ENV });
  t.teardown(async () => {
    const { status } = await daemon.stop();
    rmSync(directory, { recursive: true });
    if (status !== 0) throw new Error(`the daemon ended with ${status}`);
  });
  await daemon.printed(/socket\n/);
  const join = async () => {
    const app = await App.connect(`${directory}/socket`);
    t.teardown(() => app.close());
    return app;
  };
  return { daemon, join, path: `${directory}/socket` };
}

export async function draws(app) {
  const { surface } = await app.window({ width: 4, height: 4 });
  const frame = surface.frame();
  surface.commit();
  return frame.next('done');
}
