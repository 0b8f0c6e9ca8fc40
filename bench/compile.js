// Builds the programs of c/.
import { execFileSync } from 'node:child_process';

/**
 * Builds one in `directory`, with client bindings for the `protocols` that it speaks. Returns its path.
 * @param {string} directory
 * @param {string} name
 * @param {{ protocols?: string[], libraries?: string[] }} [needs]
 */
export function compile(directory, name, { protocols = [], libraries = [] } = {}) {
  /** @type {(program: string, ...args: string[]) => void} */
  const run = (program, ...args) => void execFileSync(program, args, { cwd: directory, stdio: 'inherit' });
  for (const protocol of protocols) {
    const xml = `${import.meta.dirname}/../protocols/${protocol}.xml`;
    run('wayland-scanner', 'client-header', xml, `${protocol}.h`);
    run('wayland-scanner', 'private-code', xml, `${protocol}.c`);
  }
  const sources = [`${import.meta.dirname}/c/${name}.c`, ...protocols.map((protocol) => `${protocol}.c`)];
  run(
    'cc',
    '-O2',
    '-Wall',
    '-D_GNU_SOURCE',
    '-I.',
    '-o',
    name,
    ...sources,
    ...libraries.map((it) => `-l${it}`),
  );
  return `${directory}/${name}`;
}
