// The Debian packages that each npm script needs, on Debian 12 and 13. "a|b" takes the first that exists.

/** @param {string} names */
const list = (names) => names.trim().split(/\s+/);

const start = list(`
  gcc libc6-dev libwayland-client0 libxkbcommon0 xkb-data libpixman-1-0 libxcursor1
  libegl1 libegl-mesa0 libgles2 libgl1-mesa-dri libvulkan1 mesa-vulkan-drivers vulkan-tools
`);

const test = [
  ...start,
  // Shaders, validation, and the headers that the bindings are checked against
  ...list('glslc spirv-tools vulkan-validationlayers libvulkan-dev libwayland-dev libwayland-bin'),
  // Pictures as another encoder writes them
  'libjpeg-turbo-progs',
  // The DRM backend and its units
  ...list('libdrm2 libseat1 libinput10 libgbm1 systemd'),
  // Hosts and tools
  ...list('sway weston bubblewrap util-linux bsdutils strace ffmpeg zsh fish python3'),
  // Clients
  ...list('wayland-utils foot gtk-3-examples gtk-4-examples chromium fonts-dejavu-core adwaita-icon-theme'),
  ...list('grim wtype wl-clipboard swaybg wvkbd wlr-randr swaylock wf-recorder wlsunset'),
  ...list('python3-pyqt6 qt6-wayland qtwayland5'),
  // Accessibility, and the example forms
  ...list('at-spi2-core python3-gi gir1.2-gtk-3.0 gir1.2-gtk-4.0 python3-pytest'),
  // The Python package
  ...list(
    'python3-pytest-xdist python3-venv python3-pip python3-setuptools python3-wheel python3-mypy mousepad',
  ),
  // A kiosk's tools
  ...list(
    'fcitx5 fcitx5-modules slurp wayvnc squeekboard waybar mako-notifier fuzzel swayidle kanshi waypipe mpv',
  ),
  ...list('dbus-daemon dbus-bin libglib2.0-bin xdg-desktop-portal-wlr pipewire'),
  // X11 programs, and xvfb-run to compare with
  ...list(
    'xwayland xvfb xauth xterm xdotool xclip x11-utils mesa-utils tk default-jdk libreoffice-writer suckless-tools x11-xkb-utils x11-xserver-utils',
  ),
  ...list(
    'python3-pyqt5 python3-pyqt6 libglfw3 procps python3-tk libpython3.13-testsuite|libpython3.11-testsuite',
  ),
];

const programs = [
  ...test,
  ...list(
    'kcalc qtwayland5 libatk-wrapper-java-jni libreoffice-calc libreoffice-gtk3 firefox-esr gir1.2-webkit2-4.1',
  ),
  ...list(
    'mousepad geany galculator gnome-text-editor gnome-calculator featherpad speedcrunch linguist-qt6 poedit jedit',
  ),
];

const deb = [
  ...start,
  ...list('xz-utils binutils'),
  ...list(
    process.arch === 'arm64'
      ? 'gcc-x86-64-linux-gnu libc6-dev-amd64-cross'
      : 'gcc-aarch64-linux-gnu libc6-dev-arm64-cross',
  ),
];

const vm = [
  ...deb,
  'lintian',
  ...list('glslc spirv-tools qemu-system-x86 debootstrap debian-archive-keyring e2fsprogs openssh-client'),
];

const arm64 = [
  ...vm,
  ...list('qemu-system-arm mmdebstrap kmod cpio xz-utils gcc-aarch64-linux-gnu libc6-dev-arm64-cross'),
];

const wlcs = [...start, ...list('wlcs libwayland-dev pkgconf')];

const bench = [...test, ...vm, 'mount'];

/** @type {Record<string, string[]>} */
export const PACKAGES = { start, test, programs, deb, vm, arm64, wlcs, bench };
