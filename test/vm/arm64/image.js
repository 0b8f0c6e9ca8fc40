// The arm64 guest's disk, kernel and initrd: Debian 13 with its own Node, made without running any arm64 code.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asRoot, cached, unpackedRoot } from '../../../scripts/debian-root.js';

const PACKAGES = `
  ?essential linux-image-arm64 busybox-static kmod udev mount openssh-server kbd procps nodejs
  seatd libseat1 libdrm2 libgbm1 libinput10 libpixman-1-0 libxkbcommon0 xkb-data
  libvulkan1 mesa-vulkan-drivers vulkan-tools libwayland-client0 wayland-utils
  gcc libc6-dev libwayland-dev libwayland-bin python3-minimal bubblewrap strace grim foot fonts-dejavu-core dbus`;

const here = (path) => join(import.meta.dirname, path);

/** The project's npm packages, with the native ones for arm64. */
function nodeModules() {
  const lock = readFileSync(here('../../../package-lock.json'), 'utf8');
  return cached('npm-arm64', JSON.parse(lock).packages, (cwd) => {
    for (const name of ['package.json', 'package-lock.json'])
      copyFileSync(here(`../../../${name}`), join(cwd, name));
    const flags = [
      '--cpu=arm64',
      '--libc=glibc',
      '--include=dev',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
    ];
    execFileSync('npm', ['ci', ...flags], { cwd, stdio: 'pipe' });
  });
}

/** A directory that holds disk, kernel and initrd. */
export function arm64Image() {
  const [tree, modules] = [unpackedRoot('arm64', PACKAGES.trim().split(/\s+/)), nodeModules()];
  const prepare = readFileSync(here('prepare.sh'), 'utf8');
  return cached('guest-arm64', [tree, modules, prepare], (directory) => {
    const root = `${directory}/root`;
    asRoot('cp', '-a', '--reflink=auto', tree, root);
    asRoot('mkdir', '-p', `${root}/opt/waygate`);
    asRoot('cp', '-r', '--reflink=auto', `${modules}/node_modules`, `${root}/opt/waygate`);
    asRoot('env', '-C', root, 'sh', '-euc', prepare);
    asRoot('mke2fs', '-q', '-t', 'ext4', '-O', '^has_journal', '-d', root, `${directory}/disk`, '4G');
    asRoot('rm', '-rf', root);
  });
}
