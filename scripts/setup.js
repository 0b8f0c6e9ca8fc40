// Readies a clone for an npm script: installs the Debian and npm packages that are missing, and builds.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { PACKAGES } from './debian-packages.js';

process.chdir(`${import.meta.dirname}/..`);

/** @param {string[]} argv */
function run([program = '', ...args]) {
  const { status } = spawnSync(program, args, { stdio: 'inherit' });
  if (status === 0) return;
  console.error(`Set-up stopped, because this failed: ${program} ${args.join(' ')}`);
  process.exit(status ?? 1);
}

/** @param {string[]} wanted */
function installDebianPackages(wanted) {
  if (!existsSync('/etc/debian_version')) {
    console.log(`This is not Debian. Make sure that you have the equivalents of: ${wanted.join(' ')}`);
    return;
  }
  const format = '${db:Status-Status} ${Package}\n';
  const known = spawnSync('dpkg-query', ['-W', '-f', format], { encoding: 'utf8' }).stdout.split('\n');
  const absent = wanted.filter(
    (entry) => !entry.split('|').some((name) => known.includes(`installed ${name}`)),
  );
  if (absent.length === 0) return;

  console.log(`Installing Debian packages: ${absent.join(' ')}`);
  const apt = [
    ...(process.getuid?.() === 0 ? [] : ['sudo']),
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
  ];
  run([...apt, 'update', '-qq']);
  run([...apt, 'satisfy', '-qq', '--no-install-recommends', ...absent]);
}

const wanted = PACKAGES[process.argv[2] ?? ''];
if (!wanted) throw new Error(`Usage: setup.js ${Object.keys(PACKAGES).join('|')}`);
installDebianPackages([...new Set(wanted)]);

const installed = statSync('node_modules/.package-lock.json', { throwIfNoEntry: false });
if (!installed || installed.mtimeMs < statSync('package-lock.json').mtimeMs)
  run(['npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);

await import('./build.js');
