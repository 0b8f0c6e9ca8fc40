// Fills in the manual's tables from the table of calls. A table stands below a comment that says what it lists.
import { optionsOf } from '../../dist/automation/api/schema.js';
import { CALLS, SELECTORS } from '../../dist/automation/api/calls.js';
import { describeCommands } from '../../dist/cli/main.js';
import { helpOf } from './table.js';

/** @typedef {import('../../dist/automation/api/call.js').Signature} Signature */

const code = (/** @type {string} */ text) => `\`${text}\``;
const ctl = describeCommands(() => {}).commands.find((command) => command.name() === 'ctl');
const verbs = ctl?.commands ?? [];

/** @param {string[]} headings @param {string[][]} rows */
function table(headings, rows) {
  const line = (/** @type {string[]} */ cells) =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`;
  return [headings, headings.map(() => '---'), ...rows].map(line).join('');
}

/** Every call with a deadline takes `timeout`, so the tables leave it out. @param {Signature} signature */
const shownOptions = (signature) => optionsOf(signature).filter(([name]) => name !== 'timeout');

/** @param {string} name @param {Signature} signature */
function spell(name, signature) {
  const options = shownOptions(signature).map(([option]) => option);
  const braces = options.length > 0 ? [`{ ${options.join(', ')} }`] : [];
  return code(`${name}(${[...Object.keys(signature.args ?? {}), ...braces].join(', ')})`);
}

/** @param {[string, import('../../dist/automation/api/schema.js').Schema][]} options */
function optionTable(options) {
  const rows = options.map(([name, schema]) => {
    const choices =
      (schema.enum?.length ?? 0) > 2 ? ` It is ${schema.wanted.replace(/'(.*?)'/g, '`$1`')}.` : '';
    return /** @type {const} */ ([name + schema.description, [code(name), helpOf(schema) + choices]]);
  });
  return table(
    ['Option', 'Meaning'],
    [...new Map(rows).values()].map((row) => [...row]),
  );
}

/** The library's members for these groups of calls and these selectors, and then their options. @param {string[]} names */
function members(names) {
  const selectors = Object.entries(SELECTORS).filter(([name]) => names.includes(name));
  const calls = CALLS.filter(({ group, library }) => names.includes(group) && library !== 'internal');
  const rows = [
    ...selectors.map(([name, selector]) => [spell(name, /** @type {Signature} */ (selector)), selector.help]),
    ...calls.map((call) => [
      Array.isArray(call.library) ? call.library.map(code).join(', ') : spell(call.method, call),
      call.help,
    ]),
  ];
  const options = [...selectors.map(([, selector]) => /** @type {Signature} */ (selector)), ...calls].flatMap(
    shownOptions,
  );
  return table(['Member', 'What it does'], rows) + (options.length > 0 ? `\n${optionTable(options)}` : '');
}

/** @param {import('commander').Command} verb */
function usageOf(verb) {
  const args = verb.registeredArguments.map((one) => {
    const word = one.argChoices?.join('|') ?? one.name().toUpperCase() + (one.variadic ? '...' : '');
    return one.required ? word : `[${word}]`;
  });
  const common = verbs.find((one) => one.name() === 'type')?.options.map(({ long }) => long) ?? [];
  const picks = verb.options.some(({ long }) => long === '--window');
  const isCommon = (long = '') => common.includes(long) && (picks || long !== '--output');
  const flags = verb.options.filter(({ long }) => !isCommon(long)).map(({ long = '' }) => code(long));
  return [code([verb.name(), ...args].join(' ')), flags.join(', '), verb.description()];
}

/** @type {Record<string, (words: string[]) => string>} */
const LISTS = {
  members,
  launch: () => optionTable(CALLS.filter(({ method }) => method === 'launch').flatMap(optionsOf)),
  verbs: () => table(['Verb', 'Options', 'What it does'], verbs.map(usageOf)),
  selectors: () =>
    table(
      ['Selector', 'May follow', 'Leads to'],
      Object.entries(SELECTORS).map(([name, selector]) => {
        const [bare] = 'options' in selector || !('args' in selector) ? [] : Object.keys(selector.args);
        const fields = spell('', /** @type {Signature} */ (selector))
          .match(/\w+/g)
          ?.join(', ');
        return [
          code(`{ "${name}": ${bare?.toUpperCase() ?? (fields ? `{ ${fields} }` : '{}')} }`),
          selector.from.join(', '),
          selector.to,
        ];
      }),
    ),
  methods: () =>
    table(
      ['Target', 'Methods'],
      [...new Set(CALLS.map(({ targets }) => targets.join(', ')))].map((on) => [
        on,
        CALLS.filter(({ targets }) => targets.join(', ') === on)
          .map(({ method, args }) => spell(method, { args }))
          .join(', '),
      ]),
    ),
  internals() {
    const methods = CALLS.filter(({ library }) => library === 'internal');
    const parameters = CALLS.flatMap(({ method, options }) =>
      Object.entries(options?.properties ?? {})
        .filter(([, { internal }]) => internal)
        .map(([name, { description = '' }]) => ({ name, description, method })),
    );
    const rows = parameters.map(({ name, description }) => {
      const same = parameters.filter((one) => one.name === name && one.description === description);
      return /** @type {const} */ ([
        `${code(name)} of ${same.map(({ method }) => code(method)).join(', ')}`,
        description,
      ]);
    });
    return table(
      ['Method or parameter', 'What it does'],
      [...methods.map(({ method, args, help }) => [spell(method, { args }), help]), ...new Map(rows)],
    );
  },
};

/** @param {string} page */
export function fillIn(page) {
  return page
    .replace(
      /^(<!-- generated: (\w+) ?(.*?) -->\n\n)(?:\|.*\n|\n(?=\|))*/gm,
      (_all, marker, list, words) => marker + LISTS[list]?.(words.split(' ')),
    )
    .replace(/^( {2}The verbs are ).*/m, `$1${verbs.map((verb) => code(verb.name())).join(', ')}.`);
}
