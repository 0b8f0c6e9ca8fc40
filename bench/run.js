// `npm run bench`: runs main.js in a Debian 13 tree, so that waygate and its peers stand on the same libraries.
import { spawnSync } from 'node:child_process';
import { userInfo } from 'node:os';
import { debianRoot } from '../scripts/debian-root.js';

const PACKAGES = [
  ...['weston', 'sway', 'cage', 'grim', 'xvfb', 'xauth', 'x11-utils', 'wayland-utils', 'vulkan-tools'],
  'bubblewrap',
  ...['xdotool', 'gtk-3-examples', 'dbus-daemon', 'at-spi2-core', 'python3-pyatspi'],
  ...['mesa-vulkan-drivers', 'libgl1-mesa-dri', 'libegl1', 'libgles2', 'libshaderc1'],
  ...['xwayland', 'xwayland-run', 'ffmpeg'],
  ...['gcc', 'libc6-dev', 'libwayland-dev', 'libvulkan-dev', 'wayland-protocols'],
];
const NOBODY = '65534:65534';

/** These rows need a kernel with vkms, so they run in the tests' virtual machine. */
const IN_GUEST = ['latency', 'kiosk', 'scanout', 'service'];

/**
 * @param {string[]} argv
 * @param {NodeJS.ProcessEnv} [env]
 */
function run([program = '', ...args], env) {
  const { status, error } = spawnSync(program, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  if (error) throw error;
  if (status !== 0) process.exitCode = status ?? 1;
}

const named = process.argv.slice(2);
const others = named.filter((name) => !IN_GUEST.includes(name));
const { uid, gid } = userInfo();
if (named.length === 0 || others.length > 0) {
  run([
    ...(uid === 0 ? [] : ['sudo']),
    // Every mount and every process ends with these namespaces, however the run ends.
    ...['unshare', '--mount', '--pid', '--net', '--ipc', '--fork', '--kill-child'],
    ...['sh', `${import.meta.dirname}/enter.sh`, debianRoot(PACKAGES), process.execPath],
    uid === 0 ? NOBODY : `${uid}:${gid}`,
    ...others,
  ]);
}
const inGuest = IN_GUEST.filter((name) => named.length === 0 || named.includes(name));
if (inGuest.length > 0)
  run([process.execPath, `${import.meta.dirname}/../test/vm/bench.js`, ...inGuest], {
    WAYGATE_VM: 'counted',
  });
