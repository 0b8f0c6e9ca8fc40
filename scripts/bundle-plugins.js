// What scripts/bundle.js changes in the code, so that it starts sooner.
import * as table from '../dist/automation/api/calls.js';

/** @import { Plugin } from 'rolldown' */

/** @type {Plugin} commander loads child_process for a kind of subcommand that we do not have. */
export const leanCommander = {
  name: 'lean commander',
  resolveId: (id, importer) =>
    id.includes('child_process') && importer?.includes('/commander/') ? '\0unused' : null,
  load: (id) => (id === '\0unused' ? '' : null),
};

/** @type {Plugin} The TOML parser imports this package only to tell ESLint how to walk its trees. */
export const leanToml = {
  name: 'lean TOML',
  resolveId: (id) => (id === 'eslint-visitor-keys' ? '\0keys' : null),
  load: (id) => (id === '\0keys' ? 'export const unionWith = (keys) => keys;' : null),
};

/** @type {Plugin} One other character would double the memory that a chunk's source takes. */
export const asciiOnly = {
  name: 'ASCII only',
  generateBundle(_options, files) {
    const escape = (/** @type {string} */ character) =>
      `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const file of Object.values(files))
      if (file.type === 'chunk') file.code = file.code.replace(/[\x80-\uffff]/g, escape);
  },
};

/** @type {Plugin} Making the whole table of calls would cost each start 2 ms, so a call's parameters are parsed when it is used. */
export const lazyTable = {
  name: 'lazy table',
  load(id) {
    if (!id.endsWith('automation/api/calls.js')) return null;
    const { CALLS, SELECTORS, ...groups } = table;
    const json = (/** @type {unknown} */ value) =>
      JSON.stringify(JSON.stringify(value, (key, part) => (key === 'bases' ? undefined : part)));
    const signatures = CALLS.map(({ args, options }) => json({ args, options }));
    const distinct = [...new Set(signatures)];
    const entries = CALLS.map(({ method, kind, targets, help, verb, library }, index) => ({
      method,
      kind,
      targets,
      help,
      verb,
      library,
      signature: distinct.indexOf(signatures[index] ?? ''),
    }));
    const members = (/** @type {object} */ group) =>
      Object.values(group).map((call) => `'${call.method}': CALLS[${CALLS.indexOf(call)}]`);
    return `
      const signatures = [${distinct}], parsed = [];
      const signatureOf = ({ signature }) => (parsed[signature] ??= JSON.parse(signatures[signature]));
      const lazy = { get args() { return signatureOf(this).args; }, get options() { return signatureOf(this).options; } };
      export const CALLS = JSON.parse(${json(entries)}).map((call) => Object.setPrototypeOf(call, lazy));
      export const SELECTORS = JSON.parse(${json(SELECTORS)});
      ${Object.entries(groups)
        .map(([name, group]) => `export const ${name} = { ${members(group)} };`)
        .join('\n')}`;
  },
};

/** @type {Plugin} A start needs the name of every Wayland interface, and the messages of only those that a client uses. */
export const lazySpecs = {
  name: 'lazy specs',
  resolveId: (id) => (id === '\0spec' ? id : null),
  load: (id) =>
    id === '\0spec'
      ? `export class LazySpec {
          constructor(name, version, text) { this.name = name; this.version = version; this.text = text; }
          parse() {
            const [requests, events] = JSON.parse(this.text);
            return Object.defineProperties(this, { requests: { value: requests }, events: { value: events } });
          }
          get requests() { return this.parse().requests; }
          get events() { return this.parse().events; }
        }`
      : null,
  async transform(code, id) {
    if (!id.includes('dist/wire/generated/')) return null;
    const classes = await import(id);
    const lazy = (/** @type {string} */ _all, /** @type {string} */ head, /** @type {string} */ kind) => {
      const { name, version, requests, events } = classes[kind].spec;
      return `${head}new LazySpec('${name}', ${version}, '${JSON.stringify([requests, events])}');`;
    };
    return `import { LazySpec } from '\0spec';${code.replace(/(class (\w+) .*\s+static spec = )\{[^;]*;/g, lazy)}`;
  },
};

/** @type {Plugin} Between chunks, rolldown calls a getter at each use of a name. One that never changes can be copied instead. */
export const copiedImports = {
  name: 'copied imports',
  generateBundle(_options, files) {
    const chunks = Object.values(files).filter((file) => file.type === 'chunk');
    const GETTER =
      /^Object\.defineProperty\(exports, "(.+)", \{\s+enumerable: true,\s+get: function\(\) \{\s+return (.+);\s+\}\s+\}\);$/gm;
    /** The exports that may change, each as `file.name`. */
    const variables = new Set();
    for (const chunk of chunks)
      chunk.code = chunk.code.replace(GETTER, (getter, name, local) => {
        if (!new RegExp(`^let .*(?<![\\w$])${local.replaceAll('$', '\\$')}(?![\\w$])`, 'm').test(chunk.code))
          return `exports.${name} = ${local};`;
        variables.add(`${chunk.fileName}.${name}`);
        return getter;
      });
    for (const chunk of chunks) {
      for (const [line, from = '', file] of chunk.code.matchAll(/^const (\S+) = require\("\.\/(.+)"\);$/gm)) {
        const copies = new Set();
        const code = chunk.code.replace(/(?<![\w$])(require_[\w$]+)\.([\w$]+)/g, (use, object, name) => {
          if (object !== from || variables.has(`${file}.${name}`)) return use;
          copies.add(`${name}: ${from}$${name}`);
          return `${from}$${name}`;
        });
        chunk.code = code.replace(line, () => `${line} const { ${[...copies]} } = ${from};`);
      }
    }
  },
};

/** @type {Plugin} To import a module of Node's, rather than to require it, loads everything that it would load late. */
export const requiredBuiltins = {
  name: 'required builtins',
  renderChunk: (code) =>
    code.replace(/^import (.+) from ("node:.+");$/gm, (_line, /** @type {string} */ names, id) => {
      const patterns = names
        .replace('* as ', '')
        .replaceAll(' as ', ': ')
        .split(/, (?=\{)/);
      return `const ${patterns.map((pattern) => `${pattern} = process.getBuiltinModule(${id})`).join()};`;
    }),
};
