// Writes src/wire/generated/NAME.ts for each protocols/NAME.xml that the source imports.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { camelCase, parseProtocol } from '../dist/wire/protocol-xml.js';

/** @import { ArgSpec, MessageSpec } from '../dist/wire/spec.js' */
/** @import { ParsedInterface } from '../dist/wire/protocol-xml.js' */

process.chdir(`${import.meta.dirname}/..`);
const OUTPUT = 'src/wire/generated';
const PLAIN_TYPES = {
  int: 'number',
  uint: 'number',
  fixed: 'number',
  string: 'string',
  array: 'Uint8Array',
  fd: 'UniqueFd',
};

const protocols = new Map(
  readdirSync('protocols').map((file) => [
    file.replace(/\.xml$/, ''),
    parseProtocol(readFileSync(`protocols/${file}`, 'utf8'), file),
  ]),
);

/** @param {string} name */
const pascalCase = (name) => camelCase(`_${name}`);

/** @param {ArgSpec} arg */
function parameter({ name, type, interface: of, nullable }) {
  const object = of ? pascalCase(of) : type === 'object' ? 'Resource' : 'number';
  return `${parameterName(name)}: ${type === 'object' || type === 'new_id' ? object : PLAIN_TYPES[type]}${nullable ? ' | null' : ''}`;
}

/** @param {string} name */
const parameterName = (name) =>
  ['interface', 'class', 'default'].includes(name) ? `${name}Name` : camelCase(name);

/** @param {unknown} value */
const literal = (value) =>
  JSON.stringify(value)
    .replace(/"(\w+)":/g, '$1: ')
    .replaceAll(',', ', ');

/** @param {readonly MessageSpec[]} messages */
const table = (messages) => `[${messages.map((message) => `\n      ${literal(message)},`).join('')}\n    ]`;

/** A handler for a destructor is optional, because the object goes either way. @param {MessageSpec} request */
const handler = ({ method, destructor, args }) =>
  `  ${method}${destructor ? '?' : ''}(${args.map(parameter).join(', ')}): void;`;

/** @param {MessageSpec} event @param {number} opcode */
function sender({ name, args }, opcode) {
  const values = args.map((arg) => parameterName(arg.name)).join(', ');
  return `  send${pascalCase(name)}(${args.map(parameter).join(', ')}): void {\n    this.post(${opcode}, [${values}]);\n  }`;
}

/** @param {ParsedInterface} parsed */
function declaration({ spec, enums }) {
  const name = pascalCase(spec.name);
  const children = new Set(
    spec.requests
      .flatMap(({ args }) => args)
      .flatMap((arg) => (arg.type === 'new_id' && arg.interface) || []),
  );
  const members = [
    `  static readonly spec: InterfaceSpec = {\n    name: "${spec.name}",\n    version: ${spec.version},\n    requests: ${table(spec.requests)},\n    events: ${table(spec.events)},\n  };`,
    ...[...enums].map(([enumName, entries]) => {
      const values = Object.fromEntries([...entries].map(([key, value]) => [camelCase(key), value]));
      return `  static readonly ${pascalCase(enumName)} = ${literal(values)} as const;`;
    }),
    `  declare private readonly brand: "${spec.name}";`,
    ...spec.events.map(sender),
  ];
  if (children.size > 0) {
    const cases = [...children].map((child) => `    if (name === "${child}") return ${pascalCase(child)};\n`);
    members.push(
      `  override childClass(name: string): ResourceClass {\n${cases.join('')}    return super.childClass(name);\n  }`,
    );
  }
  const requests = spec.requests.length > 0 ? `${name}Requests` : 'object';
  const handlers =
    spec.requests.length > 0
      ? `export interface ${requests} {\n${spec.requests.map(handler).join('\n')}\n}\n\n`
      : '';
  return `${handlers}export class ${name} extends Resource<${requests}> {\n${members.join('\n\n')}\n}`;
}

/** The other protocols that this one refers to, with the classes that it needs of each. @param {string} protocol */
function dependencies(protocol) {
  const args = (protocols.get(protocol) ?? [])
    .flatMap(({ spec }) => [...spec.requests, ...spec.events])
    .flatMap(({ args }) => args);
  return [...protocols].flatMap(([name, interfaces]) => {
    const classes = interfaces
      .filter(({ spec }) => args.some((arg) => arg.interface === spec.name))
      .map(({ spec }) => pascalCase(spec.name));
    return name !== protocol && classes.length > 0 ? { name, classes } : [];
  });
}

/** @param {string} protocol */
function source(protocol) {
  const body = (protocols.get(protocol) ?? []).map(declaration).join('\n\n');
  return [
    `// Generated from protocols/${protocol}.xml by scripts/generate-protocols.js. Do not edit.`,
    ...(body.includes(': UniqueFd') ? ['import type { UniqueFd } from "../../sys/fd.js";'] : []),
    `import { Resource${body.includes(': ResourceClass') ? ', type ResourceClass' : ''} } from "../resource.js";`,
    'import type { InterfaceSpec } from "../spec.js";',
    ...dependencies(protocol).map(
      ({ name, classes }) => `import { ${classes.join(', ')} } from "./${name}.js";`,
    ),
    `\n${body}\n`,
  ].join('\n');
}

const used = new Set(['wayland']);
for (const file of readdirSync('src', { recursive: true, encoding: 'utf8' })) {
  if (!file.endsWith('.ts') || file.startsWith('wire/generated')) continue;
  for (const [, name = ''] of readFileSync(`src/${file}`, 'utf8').matchAll(/wire\/generated\/([\w-]+)\.js/g))
    used.add(name);
}
for (const protocol of used) {
  if (!protocols.has(protocol))
    throw new Error(`The source imports ${protocol}, which is not in protocols/.`);
  for (const { name } of dependencies(protocol)) used.add(name);
}
for (const file of readdirSync(OUTPUT)) rmSync(`${OUTPUT}/${file}`);
for (const protocol of used) writeFileSync(`${OUTPUT}/${protocol}.ts`, source(protocol));
