// Starts and stops the virtual machine. QEMU runs as the transport of one ssh connection, which all commands share.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, openSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { arm64Image } from './arm64/image.js';
import { guestImage } from './image.js';

export const PROJECT = resolve(import.meta.dirname, '../..');

const AMD64 = {
  image: guestImage,
  console: 'ttyS0',
  // One CPU, because two spin waiting for each other on a busy host. No AVX, which QEMU emulates slowly.
  qemu: `qemu-system-x86_64 -machine pc,i8042=off,vmport=off -cpu Westmere
    -device bochs-display,id=bochs,xres=640,yres=480 -device qemu-xhci`,
};

const MACHINES = {
  amd64: AMD64,
  // Its clock counts instructions, one to the nanosecond, so timings repeat whatever else the host is doing.
  counted: { ...AMD64, qemu: `${AMD64.qemu} -icount shift=0,sleep=off` },
  arm64: { image: arm64Image, console: 'ttyAMA0', qemu: 'qemu-system-aarch64 -machine virt -cpu cortex-a72' },
};

const NAME = process.env.WAYGATE_VM ?? 'amd64';
const machine = MACHINES[NAME];
if (!machine)
  throw new Error(`WAYGATE_VM must be one of ${Object.keys(MACHINES).join(', ')}, not "${NAME}".`);

/** Holds the sockets and logs of this checkout's guest. QEMU and ssh run in it, so no path needs quoting. */
export const STATE = join(
  tmpdir(),
  `waygate-vm-${createHash('sha256').update(PROJECT).digest('hex').slice(0, 8)}${NAME === 'amd64' ? '' : `-${NAME}`}`,
);

const BOOT_TIMEOUT = 600_000;

const KERNEL_OPTIONS = `root=/dev/vda rootfstype=ext4 rw console=${machine.console} quiet mitigations=off no_timer_check
  vt.global_cursor_default=0 systemd.show_status=1 systemd.default_timeout_start_sec=600 systemd.default_device_timeout_sec=600 panic=-1`;

const QEMU = `${machine.qemu} -nodefaults -no-reboot -accel tcg -m 2048 -nic none -display none
  -kernel image/kernel -initrd image/initrd -append '${KERNEL_OPTIONS}'
  -drive file=image/disk,format=raw,if=virtio,snapshot=on
  -virtfs local,path=node_modules,mount_tag=modules,security_model=none,readonly=on
  -device virtio-gpu-pci,id=virtio,max_outputs=2,xres=640,yres=480
  -device virtio-serial-pci -chardev stdio,id=host,signal=off -device virtserialport,chardev=host,name=host
  -serial file:console.log -qmp unix:qmp,server=on,wait=off`.replace(/\s+/g, ' ');

const SSH = ['-F', 'none', '-S', 'ssh', '-o', 'BatchMode=yes', '-o', 'LogLevel=error', 'root@guest'];
const DIE_WITH_PARENT = ['setpriv', '--pdeathsig', 'TERM'];

/** Starts a shell command in the guest, as root, in the project's copy there. */
export function spawnInGuest(command, options = {}) {
  const args = ['-o', 'ProxyCommand=false', ...SSH, `cd /opt/waygate; ${command}`];
  return spawn('ssh', args, { cwd: STATE, ...options });
}

export function isUp() {
  return existsSync(STATE) && spawnSync('ssh', ['-O', 'check', ...SSH], { cwd: STATE }).status === 0;
}

/** Resolves once the guest takes commands. It ends with this process, unless it is `detached`. */
export async function boot({ detached = false } = {}) {
  const image = machine.image();
  rmSync(STATE, { recursive: true, force: true });
  mkdirSync(STATE, { mode: 0o700 });
  symlinkSync(image, join(STATE, 'image'));
  symlinkSync(realpathSync(join(PROJECT, 'node_modules')), join(STATE, 'node_modules'));

  const options = [
    `ProxyCommand=${DIE_WITH_PARENT.join(' ')} ${QEMU}`,
    // About one command in 500 sits in the virtual serial port until more bytes follow it. These are such bytes.
    'ServerAliveInterval=1',
    `ServerAliveCountMax=${BOOT_TIMEOUT / 1000}`,
    'StrictHostKeyChecking=no',
    'UserKnownHostsFile=/dev/null',
  ].flatMap((option) => ['-o', option]);
  const ssh = ['ssh', '-M', ...options, ...SSH, 'echo up; exec sleep infinity'];
  const [program, ...args] = detached ? ssh : [...DIE_WITH_PARENT, ...ssh];
  const stdio = ['ignore', 'pipe', openSync(join(STATE, 'qemu.log'), 'w')];
  const master = spawn(program, args, { cwd: STATE, detached, stdio });

  const timer = setTimeout(() => master.kill(), BOOT_TIMEOUT);
  const up = await Promise.race([
    once(master.stdout, 'data').then(() => true),
    once(master, 'exit').then(() => false),
  ]);
  clearTimeout(timer);
  if (!up) {
    const logs = ['console.log', 'qemu.log'].map((name) => join(STATE, name)).filter(existsSync);
    throw new Error(`The guest did not boot.\n${logs.map((log) => readFileSync(log, 'utf8')).join('\n')}`);
  }
  master.stdout.destroy();
  master.unref();
}

export function shutDown() {
  if (isUp()) execFileSync('ssh', ['-O', 'exit', ...SSH], { cwd: STATE, stdio: 'pipe' });
  rmSync(STATE, { recursive: true, force: true });
}

/** Replaces the guest's copy of the project with what is built here. */
export async function copyProject() {
  const parts = 'package.json bin dist prebuilds protocols systemd build/examples test'.split(' ');
  const present = parts.filter((part) => existsSync(join(PROJECT, part)));
  const archive = execFileSync('tar', ['-c', '--mode=go=rX', ...present], {
    cwd: PROJECT,
    maxBuffer: 1 << 28,
  });
  const untar = spawnInGuest(`rm -rf ${parts.join(' ')}; tar -xm --no-same-owner`, {
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  untar.stdin.end(archive);
  const [status] = await once(untar, 'close');
  if (status !== 0) throw new Error('The project could not be copied into the guest.');
}
