// The guest's disk, kernel and initrd: Debian 13 with this machine's Node.
import { readFileSync } from 'node:fs';
import { asRoot, cached, debianRoot } from '../../scripts/debian-root.js';

const PACKAGES = `
  linux-image-amd64 initramfs-tools zstd systemd systemd-sysv udev dbus libpam-systemd openssh-server kbd procps
  seatd libseat1 libdrm2 libgbm1 libinput10 libpixman-1-0 libxkbcommon0 xkb-data dmz-cursor-theme
  libvulkan1 mesa-vulkan-drivers vulkan-validationlayers libshaderc1 libatomic1
  nodejs libxcursor1 libegl1 libgles2
  libwayland-client0 wayland-utils grim strace bubblewrap
  linux-headers-amd64 linux-source make xz-utils
  weston sway wlsunset drm-info v4l-utils libgl1-mesa-dri
  chromium wvkbd foot fonts-dejavu-core xwayland xterm x11-utils`;

/** A directory that holds disk, kernel and initrd. */
export function guestImage() {
  const tree = debianRoot(PACKAGES.trim().split(/\s+/));
  const prepare = readFileSync(`${import.meta.dirname}/guest/prepare.sh`, 'utf8');
  return cached('guest', [tree, prepare, process.version], (directory) => {
    const root = `${directory}/root`;
    asRoot('cp', '-a', '--reflink=auto', tree, root);
    asRoot('install', process.execPath, `${root}/usr/local/bin/node`);
    asRoot('chroot', root, 'sh', '-euc', prepare);
    asRoot('mke2fs', '-q', '-t', 'ext4', '-O', '^has_journal', '-d', root, `${directory}/disk`, '6G');
    asRoot('install', '-m', '644', `${root}/vmlinuz`, `${directory}/kernel`);
    asRoot('install', '-m', '644', `${root}/initrd`, `${directory}/initrd`);
    asRoot('rm', '-rf', root);
  });
}
