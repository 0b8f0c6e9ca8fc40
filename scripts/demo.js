// `npm start`: the main path, once. A daemon launches vkcube through the exec protocol and composes it with Vulkan.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { exec } from '../dist/client/index.js';
import { backend } from '../dist/daemon/backends.js';
import { DisplayServer } from '../dist/daemon/display.js';
import { readConfig } from '../dist/daemon/lifecycle.js';
import { PrivateDirectory } from '../dist/daemon/session.js';
import { encodePng } from '../dist/render/png.js';
import { toRgba } from '../dist/render/rgba.js';
import { systemClock } from '../dist/sys/clock.js';
import { messageOf } from '../dist/sys/errors.js';
import { createLogger } from '../dist/sys/log.js';
import { dispose, Scope } from '../dist/sys/scope.js';
import { claimSocket } from '../dist/wire/listener.js';

const picture = resolve(process.argv[2] ?? 'build/vkcube.png');
// Debian 13 has folded the one into the other.
const command = existsSync('/usr/bin/vkcube-wayland')
  ? ['/usr/bin/vkcube-wayland']
  : ['/usr/bin/vkcube', '--wsi', 'wayland'];

const scope = new Scope();
try {
  const directory = scope.use(new PrivateDirectory(process.env)).path;
  const rule = `[[allow]]\nprogram = "${command[0]}"\nargs = ${JSON.stringify(command.slice(1))}\n`;
  writeFileSync(`${directory}/waygate.toml`, rule, { mode: 0o600 });
  const socket = scope.use(claimSocket('wayland-0', directory));
  const display = scope.use(
    await DisplayServer.open({
      socket,
      config: await readConfig(`${directory}/waygate.toml`),
      backend: backend('headless', { mode: { width: 800, height: 600, refresh: 60_000 }, scale: 1 }),
      layout: 'kiosk',
      renderer: 'vulkan',
      clock: systemClock,
      log: createLogger('warn'),
    }),
  );
  console.log(`The daemon listens on ${socket.path}, with one rule:\n\n${rule}`);

  const shown = display.compositor.desktop.mapped.next().then(() => true);
  const cube = await exec(command, { display: socket.path });
  console.log(`event: pid ${cube.pid}`);
  if ((await Promise.race([shown, cube.exit])) !== true)
    throw new Error(`${command[0]} ended with status ${await cube.exit} before it showed a window.`);

  mkdirSync(resolve(picture, '..'), { recursive: true });
  writeFileSync(picture, await encodePng(await display.capture(toRgba)));
  display.compositor.desktop.active?.close();
  console.log(`event: exit ${await cube.exit}\n\nComposed with Vulkan: ${picture}`);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  dispose(scope);
}
