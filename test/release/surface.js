// Describes the public surface of this checkout as a list of facts. A later release must still have each of them.
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../dist/sys/package.js';
import { GRANTS } from '../../dist/wire/access.js';
import { parseProtocol } from '../../dist/wire/protocol-xml.js';
import { startDisplay } from '../support/display.js';

const read = (path) => readFileSync(packagePath(path), 'utf8');

/** Each has the name to import, the name of its API report, and the path of its declarations. */
export const ENTRY_POINTS = Object.entries(JSON.parse(read('package.json')).exports)
  .filter(([key]) => key !== './package.json')
  .map(([key, target]) => ({
    specifier: `waygate${key.slice(1)}`,
    report: `${key.slice(2) || 'waygate'}.api.md`,
    declarations: packagePath(target.types ?? target.replace(/\.js$/, '.d.ts')),
  }));

async function* exportedValues() {
  for (const { specifier } of ENTRY_POINTS)
    for (const name of Object.keys(await import(specifier))) yield `${specifier} exports ${name}`;
}

function* errorCodes() {
  const code =
    /'((?:backend|cli|client|compositor|config|daemon|exec|gpu|guard|render|sys|testing|wire)\.[a-z-]+)'/g;
  for (const file of readdirSync(packagePath('src'), { recursive: true }))
    if (file.endsWith('.ts'))
      for (const [, name] of read(`src/${file}`).matchAll(code)) yield `error ${name}`;
}

async function* globals() {
  const display = await startDisplay();
  try {
    const common = await display.join();
    for (const grant of [undefined, ...GRANTS]) {
      const app = await display.join({ grants: grant && [grant] });
      for (const { interface: name, version } of app.globals.values()) {
        // linux-dmabuf depends on the machine, so test/vm checks it.
        if (name === 'zwp_linux_dmabuf_v1' || (grant && common.interfaces.includes(name))) continue;
        for (let v = 1; v <= version; v++) yield `global ${name} version ${v} for ${grant ?? 'everyone'}`;
      }
    }
  } finally {
    display[Symbol.dispose]();
  }
}

/** Other protocols are fixed by their own specifications. These two are fixed by what waygate has released. */
function* execMessages() {
  const signature = ({ type, interface: kind, nullable }) => `${kind ?? type}${nullable ? '?' : ''}`;
  for (const file of ['waygate-exec-v1.xml', 'wlr-exec-secure-unstable-v1.xml']) {
    for (const { spec, enums } of parseProtocol(read(`protocols/${file}`), file)) {
      for (const kind of ['requests', 'events'])
        for (const [opcode, { name, args, since }] of spec[kind].entries())
          yield `protocol ${spec.name} ${kind}[${opcode}] ${name}(${args.map(signature)}) since ${since}`;
      for (const [name, entries] of enums)
        for (const [entry, value] of entries) yield `protocol ${spec.name} ${name}.${entry} = ${value}`;
    }
  }
}

export async function describeSurface() {
  const facts = new Set();
  for (const source of [exportedValues, errorCodes, globals, execMessages])
    for await (const fact of source()) facts.add(fact);
  return [...facts].sort();
}
