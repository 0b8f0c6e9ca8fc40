// For each protocols/NAME.xml that the source imports, writes the server's classes to
// src/wire/generated/NAME.ts and the client's, which share their specs, to src/client/generated/NAME.ts.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { camelCase, parseProtocol } from '../dist/wire/protocol-xml.js';

/** @import { ArgSpec, MessageSpec } from '../dist/wire/spec.js' */
/** @import { ParsedInterface } from '../dist/wire/protocol-xml.js' */

process.chdir(`${import.meta.dirname}/..`);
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

/** The interfaces of the side that is being written. An object of any other can only be named, so it needs no class. */
const generated = new Set();

/** @param {string} name */
const pascalCase = (name) => camelCase(`_${name}`);

/** @param {string} anyObject The side's base class. @returns {(arg: ArgSpec) => string} */
const parameterOf =
  (anyObject) =>
  ({ name, type, interface: of, nullable }) => {
    const object = of && generated.has(of) ? pascalCase(of) : type === 'object' ? anyObject : 'number';
    return `${parameterName(name)}: ${type === 'object' || type === 'new_id' ? object : PLAIN_TYPES[type]}${nullable ? ' | null' : ''}`;
  };
const parameter = parameterOf('Resource');
const proxyParameter = parameterOf('WaylandProxy');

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

/** The interfaces of the objects that these messages make. @param {readonly MessageSpec[]} messages */
const madeBy = (messages) =>
  new Set(
    messages.flatMap(({ args }) => args).flatMap((arg) => (arg.type === 'new_id' && arg.interface) || []),
  );

/** @param {ParsedInterface} parsed */
function resourceClass({ spec, enums }) {
  const name = pascalCase(spec.name);
  const children = madeBy(spec.requests);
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

/** A request returns the object that it makes. @param {MessageSpec} request @param {number} opcode */
function requester({ method, args }, opcode) {
  const made = args.find((arg) => arg.type === 'new_id');
  if (made && !made.interface)
    return `  ${method}<P extends WaylandProxy>(name: number, kind: ProxyClass<P>, version: number): P {\n    return this.construct(${opcode}, [name, kind.spec.name, version, null], kind, version);\n  }`;
  const parameters = args
    .filter((arg) => arg !== made)
    .map(proxyParameter)
    .join(', ');
  const values = `${opcode}, [${args.map((arg) => (arg === made ? 'null' : parameterName(arg.name))).join(', ')}]`;
  const child = made?.interface && pascalCase(made.interface);
  const call = child ? `return this.construct(${values}, ${child})` : `this.marshal(${values})`;
  return `  ${method}(${parameters}): ${child ?? 'void'} {\n    ${call};\n  }`;
}

/** @param {ParsedInterface} parsed */
function proxyClass({ spec, enums }) {
  const name = pascalCase(spec.name);
  const children = [...madeBy([...spec.requests, ...spec.events])].map(pascalCase);
  const fields = [
    ...['spec', ...[...enums.keys()].map(pascalCase)].map(
      (key) => `  static readonly ${key} = wire.${name}.${key};`,
    ),
    ...(children.length > 0
      ? [`  static readonly children = (): ProxyClass[] => [${children.join(', ')}];`]
      : []),
    `  declare private readonly brand: "${spec.name}";`,
  ];
  const listeners = spec.events.map(
    ({ method, args }) => `  ${method}?(${args.map(proxyParameter).join(', ')}): void;`,
  );
  const events =
    listeners.length > 0 ? `export interface ${name}Events {\n${listeners.join('\n')}\n}\n\n` : '';
  const members = [fields.join('\n'), ...spec.requests.map(requester)].join('\n\n');
  return `${events}export class ${name} extends WaylandProxy${events && `<${name}Events>`} {\n${members}\n}`;
}

/** The other protocols that this one refers to, with the classes that it needs of each. @param {string} protocol */
function dependencies(protocol) {
  const args = (protocols.get(protocol) ?? [])
    .flatMap(({ spec }) => [...spec.requests, ...spec.events])
    .flatMap(({ args }) => args);
  return [...protocols].flatMap(([name, interfaces]) => {
    const classes = interfaces
      .filter(({ spec }) => generated.has(spec.name) && args.some((arg) => arg.interface === spec.name))
      .map(({ spec }) => pascalCase(spec.name));
    return name !== protocol && classes.length > 0 ? { name, classes } : [];
  });
}

/**
 * @param {string} side The folder of src/.
 * @param {Set<string>} used
 * @param {(parsed: ParsedInterface) => string} declaration
 * @param {(protocol: string, body: string) => string[]} imports
 */
function write(side, used, declaration, imports) {
  const folder = `src/${side}/generated`;
  generated.clear();
  for (const protocol of used) for (const { spec } of protocols.get(protocol) ?? []) generated.add(spec.name);
  for (const file of readdirSync(folder)) rmSync(`${folder}/${file}`);
  for (const protocol of used) {
    const body = (protocols.get(protocol) ?? []).map(declaration).join('\n\n');
    const lines = [
      `// Generated from protocols/${protocol}.xml by scripts/generate-protocols.js. Do not edit.`,
      ...(body.includes(': UniqueFd') ? ['import type { UniqueFd } from "../../sys/fd.js";'] : []),
      ...imports(protocol, body),
      ...dependencies(protocol).map(
        ({ name, classes }) => `import { ${classes.join(', ')} } from "./${name}.js";`,
      ),
      `\n${body}\n`,
    ];
    writeFileSync(`${folder}/${protocol}.ts`, lines.join('\n'));
  }
}

/** The protocols that the source imports from a side's folder. @param {string} side */
function importedFrom(side) {
  const used = new Set();
  for (const file of readdirSync('src', { recursive: true, encoding: 'utf8' })) {
    if (!file.endsWith('.ts') || file.startsWith(`${side}/generated`)) continue;
    for (const [, path = ''] of readFileSync(`src/${file}`, 'utf8').matchAll(/["'](\.[^"']*)\.js["']/g)) {
      const { dir, base } = parse(join(file, '..', path));
      if (dir === `${side}/generated`) used.add(base);
    }
  }
  for (const protocol of used)
    if (!protocols.has(protocol))
      throw new Error(`The source imports ${protocol}, which is not in protocols/.`);
  return used;
}

// The client's classes come first, because they import the server's.
write('client', importedFrom('client'), proxyClass, (protocol, body) => [
  `import * as wire from "../../wire/generated/${protocol}.js";`,
  `import { ${body.includes(': ProxyClass') ? 'type ProxyClass, ' : ''}WaylandProxy } from "../proxy.js";`,
]);
write('wire', importedFrom('wire'), resourceClass, (_, body) => [
  `import { Resource${body.includes(': ResourceClass') ? ', type ResourceClass' : ''} } from "../resource.js";`,
  'import type { InterfaceSpec } from "../spec.js";',
]);
