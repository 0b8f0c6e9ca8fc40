// Builds build/waygate_VERSION_ARCH.deb from the compiled tree, for each architecture that is named, or else for both.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildAddon } from '../dist/sys/addon-build.js';

process.chdir(`${import.meta.dirname}/..`);
process.umask(0o022);

/** @type {Record<string, { cpu: string, triplet: string }>} */
const ARCHITECTURES = {
  amd64: { cpu: 'x64', triplet: 'x86_64-linux-gnu' },
  arm64: { cpu: 'arm64', triplet: 'aarch64-linux-gnu' },
};
/** The package holds the command. These are needed only by the libraries, or to compile the addon, or are in the bundle. */
const LEFT_OUT =
  '@gltf-transform/core commander earcut ffi-rs jpeg-js node-api-headers oled-font-5x7 toml-eslint-parser valibot wgpu-matrix'.split(
    ' ',
  );
/** What Node loads of a dependency. */
const LOADED = /\.([cm]?js|json|node)$/;
const NOT_LOADED = /^(node_modules|tests?|docs?|examples?|benchmarks?|vendor|bin|musl_\w+|\..*)$/;

/** @param {string} path */
const read = (path) => fs.readFileSync(path, 'utf8');
const { version, dependencies } = JSON.parse(read('package.json'));
const { packages: locked } = JSON.parse(read('package-lock.json'));
const date = new Date(Number(process.env.SOURCE_DATE_EPOCH ?? Date.now() / 1000) * 1000);

/** @param {string} program @param {string[]} args */
const run = (program, ...args) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

/** The folders of the lock file that the command needs on that CPU. @param {string} cpu */
function neededModules(cpu) {
  /** @type {(from: string, name: string) => string} */
  const resolve = (from, name) =>
    !from
      ? `node_modules/${name}`
      : locked[`${from}/node_modules/${name}`]
        ? `${from}/node_modules/${name}`
        : resolve(from.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ''), name);
  const names = Object.keys(dependencies).filter((name) => !LEFT_OUT.includes(name));
  const needed = new Set(names.map((name) => resolve('', name)));
  for (const path of needed) {
    const { dependencies, optionalDependencies = {} } = locked[path];
    for (const name of Object.keys(dependencies ?? {})) needed.add(resolve(path, name));
    for (const optional of Object.keys(optionalDependencies).map((name) => resolve(path, name)))
      if (locked[optional]?.os?.includes('linux') && locked[optional].cpu?.includes(cpu))
        needed.add(optional);
  }
  return [...needed];
}

/** Returns the folder of a module. npm has not installed one that is for another CPU. @param {string} path @param {string} scratch */
function sourceOf(path, scratch) {
  if (fs.existsSync(path)) return path;
  const { version, integrity } = locked[path];
  const folder = fs.mkdtempSync(`${scratch}/module-`);
  const wanted = `${path.split('node_modules/').at(-1)}@${version}`;
  const [packed] = JSON.parse(run('npm', 'pack', '--json', '--pack-destination', folder, wanted));
  if (packed.integrity !== integrity) throw new Error(`${wanted} does not match package-lock.json.`);
  run('tar', '-xf', `${folder}/${packed.filename}`, '-C', folder, '--strip-components=1');
  return folder;
}

/** @param {string} architecture @param {string} scratch */
function build(architecture, scratch) {
  const { cpu, triplet } = ARCHITECTURES[architecture] ?? {};
  if (!cpu) throw new Error(`There is no package for "${architecture}", only for amd64 and arm64.`);
  const root = `${scratch}/${architecture}`;
  const home = 'usr/lib/waygate';

  /** @param {string} path @param {string | Buffer} content */
  function put(path, content, mode = 0o644) {
    fs.mkdirSync(dirname(`${root}/${path}`), { recursive: true });
    fs.writeFileSync(`${root}/${path}`, path.endsWith('.gz') ? gzipSync(content, { level: 9 }) : content, {
      mode,
    });
  }

  /** @param {string} from @param {string} to @param {(name: string, isFolder: boolean) => boolean} wanted */
  function copy(from, to, wanted = () => true) {
    for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
      const [source, target] = [`${from}/${entry.name}`, `${to}/${entry.name}`];
      if (!wanted(entry.name, entry.isDirectory())) continue;
      if (entry.isDirectory()) copy(source, target, wanted);
      else put(target, fs.readFileSync(source));
      if (target.endsWith('.node')) run(`${triplet}-strip`, '--strip-unneeded', `${root}/${target}`);
    }
  }

  copy('bin', `${home}/bin`, (name) => !name.startsWith('waygate'));
  // V8's caches fit only the Node that has made them.
  copy('dist/bundle', `${home}/dist/bundle`, (name) => name.endsWith('.cjs'));
  for (const path of ['package.json', 'dist/default.xkb', 'dist/protocols.tsv'])
    put(`${home}/${path}`, read(path));
  const addon = `${root}/${home}/prebuilds/linux-${cpu}.node`;
  if (cpu === process.arch) copy('prebuilds', `${home}/prebuilds`, (name) => name === basename(addon));
  else buildAddon(addon, ['-s'], `${triplet}-gcc`);
  fs.chmodSync(addon, 0o644);

  const licences = [read('LICENSE'), read('dist/bundle/LICENSES')];
  for (const path of neededModules(cpu)) {
    const source = sourceOf(path, scratch);
    copy(source, `${home}/${path}`, (name, isFolder) =>
      isFolder ? !NOT_LOADED.test(name) : LOADED.test(name) && !name.startsWith('.'),
    );
    const texts = fs
      .readdirSync(source)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => read(`${source}/${name}`));
    const { license } = locked[path];
    // Debian keeps one copy of this text.
    const terms = license === 'Apache-2.0' ? ['See /usr/share/common-licenses/Apache-2.0.'] : texts;
    licences.push([`/${home}/${path} is under this licence: ${license}`, ...terms].join('\n\n'));
  }

  fs.mkdirSync(`${root}/usr/bin`);
  for (const name of ['waygate', 'waygate-xvfb-run']) {
    put(
      `${home}/bin/${name}.js`,
      read(`bin/${name}.js`).replace('/usr/bin/env node', '/usr/bin/node'),
      0o755,
    );
    fs.symlinkSync(`../lib/waygate/bin/${name}.js`, `${root}/usr/bin/${name}`);
  }
  for (const unit of ['system', 'user'].flatMap((kind) =>
    fs.readdirSync(`systemd/${kind}`).map((name) => `${kind}/${name}`),
  ))
    put(
      `usr/lib/systemd/${unit}`,
      read(`systemd/${unit}`).replace(/^(Exec\w+=\+?)waygate/gm, '$1/usr/bin/waygate'),
    );
  put('usr/lib/sysusers.d/waygate.conf', read('systemd/sysusers.conf'));
  put('etc/waygate/waygate.toml', read('systemd/waygate.toml'));
  copy('systemd/drop-ins', 'usr/share/waygate/drop-ins');

  put('usr/share/man/man1/waygate.1.gz', read('dist/waygate.1'));
  fs.symlinkSync('waygate.1.gz', `${root}/usr/share/man/man1/waygate-xvfb-run.1.gz`);
  for (const [page, name, section] of [
    ['policy', 'waygate.toml', 5],
    ['kiosk', 'waygate-kiosk', 7],
  ]) {
    const source = read(`docs/${page}.md`).replace(/^# (.*)/, `# ${name}(${section}) -- $1`);
    const roff = execFileSync('node_modules/.bin/marked-man', ['--manual', 'waygate'], { input: source });
    put(`usr/share/man/man${section}/${name}.${section}.gz`, roff);
  }
  const completion = (/** @type {string} */ shell) =>
    run(process.execPath, 'bin/waygate.js', 'completion', shell);
  put('usr/share/bash-completion/completions/waygate', completion('bash'));
  put('usr/share/zsh/vendor-completions/_waygate', `#compdef waygate\n${completion('zsh')}`);
  put('usr/share/fish/vendor_completions.d/waygate.fish', completion('fish'));

  const control = read('debian/control');
  const maintainer = /^Maintainer: (.*)/m.exec(control)?.[1];
  copy('docs', 'usr/share/doc/waygate', (name) => name.endsWith('.md'));
  put('usr/share/doc/waygate/copyright', licences.join('\n\n'));
  put(
    'usr/share/doc/waygate/changelog.gz',
    `waygate (${version}) stable; urgency=medium\n\n  * Release ${version}.\n\n -- ${maintainer}  ${date.toUTCString().replace('GMT', '+0000')}\n`,
  );

  const size = parseInt(run('du', '-sk', '--apparent-size', root));
  put('DEBIAN/md5sums', run('sh', '-c', 'cd "$0" && find usr -type f -exec md5sum {} +', root));
  put(
    'DEBIAN/control',
    control.replace('\n', `\nVersion: ${version}\nArchitecture: ${architecture}\nInstalled-Size: ${size}\n`),
  );
  put('DEBIAN/conffiles', '/etc/waygate/waygate.toml\n');
  for (const script of ['postinst', 'prerm', 'postrm'])
    put(`DEBIAN/${script}`, read(`debian/${script}`), 0o755);

  const file = `build/waygate_${version}_${architecture}.deb`;
  fs.mkdirSync('build', { recursive: true });
  run('dpkg-deb', '--root-owner-group', '-Zxz', '-z1', '--build', root, file);
  console.log(file);
}

const scratch = fs.mkdtempSync(`${tmpdir()}/waygate-deb-`);
try {
  const named = process.argv.slice(2);
  for (const architecture of named.length > 0 ? named : Object.keys(ARCHITECTURES))
    build(architecture, scratch);
} finally {
  fs.rmSync(scratch, { recursive: true });
}
