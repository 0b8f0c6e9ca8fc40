// For development: `shell.js COMMAND` runs a shell command in this checkout's guest, on a fresh copy of the build.
// The first one boots the guest, which then stays up, for `npm run test:vm` too, until `shell.js down`.
import { once } from 'node:events';
import { boot, copyProject, isUp, shutDown, spawnInGuest } from './machine.js';

const command = process.argv.slice(2).join(' ');
if (command === 'down') {
  shutDown();
} else {
  if (!isUp()) await boot({ detached: true });
  await copyProject();
  [process.exitCode] = await once(spawnInGuest(command || 'true', { stdio: 'inherit' }), 'close');
}
