// xwayland.cjs COMMAND: the least that xvfb-run in Node could do, given a running display. It starts Xwayland, waits for it,
// and runs the command. It makes no cookie, and does not wait for Xwayland to end.
const { spawn, spawnSync } = require('node:child_process');

const args = ['-displayfd', '1', '-noreset', '-shm', '-nolisten', 'tcp', '-geometry', '1280x1024'];
const xwayland = spawn('Xwayland', args, { stdio: ['ignore', 'pipe', 'ignore'] });
process.exitCode = 1;
xwayland.stdout.once('data', (/** @type {Buffer} */ number) => {
  const env = { ...process.env, DISPLAY: `:${parseInt(number.toString())}` };
  const { status } = spawnSync(String(process.argv[2]), { env, stdio: 'inherit' });
  xwayland.kill();
  process.exit(status ?? 1);
});
