// Builds Debian 13 root trees, for a virtual machine or a chroot, and keeps them in the user's cache.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const RELEASE = 'trixie';

/**
 * Runs a command as root, and shows its output only if it fails.
 * @param {string[]} argv
 */
export function asRoot(...argv) {
  const command = ['env', 'PATH=/usr/sbin:/usr/bin:/sbin:/bin', 'LC_ALL=C', ...argv];
  const [program = '', ...args] = process.getuid?.() === 0 ? command : ['sudo', ...command];
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0)
    throw new Error(
      `This failed: ${argv.join(' ')}\n${error?.message ?? stdout.slice(-2000) + stderr.slice(-2000)}`,
    );
}

/**
 * A directory in the cache, which `fill` makes unless one was made from the same `recipe` before.
 * @param {string} name
 * @param {unknown} recipe
 * @param {(directory: string) => void} fill
 */
export function cached(name, recipe, fill) {
  const digest = createHash('sha256').update(JSON.stringify(recipe)).digest('hex').slice(0, 12);
  const path = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'waygate', `${name}-${digest}`);
  if (existsSync(path)) return path;

  console.error(`Building ${path}. This takes a few minutes, once.`);
  const partial = `${path}.${process.pid}`;
  mkdirSync(partial, { recursive: true });
  try {
    fill(partial);
    // Another run may have got there first.
    if (!existsSync(path)) asRoot('mv', '-T', partial, path);
  } finally {
    asRoot('rm', '-rf', '--one-file-system', partial);
  }
  return path;
}

/** Where this machine's apt gets Debian from. */
function mirror() {
  const list = () => execFileSync('apt-get', ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian']);
  if (list().length === 0) asRoot('apt-get', 'update');
  const [uri] = list().toString().split('\n');
  if (!uri) throw new Error("None of apt's sources is a Debian mirror: add one to /etc/apt/sources.list.d.");
  return uri;
}

/** apt's proxies, as variables that debootstrap and the new tree's apt both follow. */
function proxies() {
  return ['http', 'https'].flatMap((scheme) => {
    const setting = execFileSync('apt-config', ['shell', 'proxy', `Acquire::${scheme}::Proxy`]).toString();
    const proxy = /'(\w+:.+)'/.exec(setting)?.[1] ?? process.env[`${scheme}_proxy`];
    return proxy ? [`${scheme}_proxy=${proxy}`] : [];
  });
}

/**
 * The path of a minimal Debian 13 tree with `packages` in it. It belongs to root, and is shared: copy it to change it.
 * @param {string[]} packages
 */
export function debianRoot(packages) {
  return cached(RELEASE, packages.toSorted(), (root) => {
    const env = [...proxies(), 'DEBIAN_FRONTEND=noninteractive', 'INITRD=No'];
    asRoot('chown', 'root:root', root);
    asRoot(...env, 'debootstrap', '--variant=minbase', RELEASE, root, mirror());
    const install = ['install', '-y', '--no-install-recommends', '-o', 'Dpkg::Options::=--force-unsafe-io'];
    asRoot(...env, 'chroot', root, 'apt-get', ...install, ...packages);
    asRoot('chroot', root, 'apt-get', 'clean');
  });
}

/**
 * Like `debianRoot`, for another architecture. The packages are only unpacked: none of their programs runs, so nothing
 * is emulated, and nothing that their installation scripts would set up is there.
 * @param {string} architecture
 * @param {string[]} packages
 */
export function unpackedRoot(architecture, packages) {
  return cached(`${RELEASE}-${architecture}`, packages.toSorted(), (root) => {
    const options = [
      '--variant=extract',
      `--architectures=${architecture}`,
      ...packages.map((name) => `--include=${name}`),
    ];
    asRoot('chown', 'root:root', root);
    asRoot(...proxies(), 'mmdebstrap', ...options, RELEASE, root, mirror());
  });
}
