// Writes the methods and types of the Python package for the table of calls.
import { CALLS, SELECTORS } from '../../dist/automation/api/calls.js';
import { optionsOf } from '../../dist/automation/api/schema.js';
import { helpOf } from './table.js';

/** @typedef {import('../../dist/automation/api/schema.js').Schema} Schema */
/** @typedef {import('../../dist/automation/api/call.js').Signature} Signature */

/** @type {Record<string, string>} */
const TYPES = {
  ...{ string: 'str', number: 'float', integer: 'int', boolean: 'bool', null: 'None' },
  ...{ regexp: 're.Pattern[str]', bytes: 'bytes', path: 'Path', variables: 'Mapping[str, str | None]' },
  ...{ program: '_api.Program', locator: '_api.WidgetLocator' },
};
/** The class of each kind of target. @type {Record<string, string>} */
const CLASSES = {
  window: 'WindowLocator',
  pane: 'Locator',
  widget: 'WidgetLocator',
  output: 'Output',
  program: 'Program',
};
/** These calls return what selects a target. @type {Record<string, string>} */
const SELECTING = { 'Launched spawn': 'program', 'Display output': 'output', 'Display addOutput': 'output' };
/** Of the calls that TypeScript writes by hand, these need it in Python too. */
const BY_HAND = ['waitForFrame', 'clipboard.read', 'close'];
/** The group of calls that gets the selectors which may follow these targets. @type {Record<string, string>} */
const HOMES = {
  display: 'Display',
  'window,pane': 'Pane',
  widget: 'Widget',
  'display,window,pane,widget': 'Tree',
};

const snake = (/** @type {string} */ name) =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).replace(/^from$/, 'from_');
const prose = (/** @type {string} */ text) =>
  text.replace(/`([a-z]+[A-Z]\w*)`/g, (_all, name) => `\`${snake(name)}\``);

export function python() {
  /** @type {Map<string, string>} */
  const records = new Map();

  /** @param {Schema} schema @returns {string} */
  function typeOf(schema, isResult = false) {
    const { type = '', format = '', anyOf, items, named, properties, required } = schema;
    if (TYPES[format]) return TYPES[format];
    if (anyOf) return anyOf.map((one) => typeOf(one, isResult)).join(' | ');
    if (items) return `${isResult ? 'list' : 'Sequence'}[${typeOf(items, isResult)}]`;
    if (schema.enum) return `Literal[${schema.enum.map((value) => `"${value}"`).join(', ')}]`;
    if (!named || !properties) return TYPES[type] ?? 'object';
    const fields = Object.entries(properties).map(
      ([name, field]) => `    ${snake(name)}: ${typeOf(field, true)}\n`,
    );
    const total = required?.length === fields.length ? '' : ', total=False';
    records.set(
      named.name,
      `class ${named.name}(TypedDict${total}):\n${named.help && `    """${named.help}"""\n\n`}${fields.join('')}`,
    );
    return named.name;
  }

  /** The `def` line and the docstring. @param {string} name @param {Signature} signature @param {string} result @param {string} help */
  function header(name, signature, result, help, first = ['self']) {
    const args = Object.entries(signature.args ?? {});
    const options = optionsOf(signature);
    const words = [
      ...args.map(([arg, schema], index) => {
        const last = args.slice(index).every(([, { optional }]) => optional);
        return `${snake(arg)}: ${typeOf(schema)}${schema.optional ? ' | None' : ''}${last ? ' = None' : ''}`;
      }),
      ...(options.length > 0 ? ['*'] : []),
      ...options.map(([option, schema]) => `${snake(option)}: ${typeOf(schema)} | None = None`),
    ];
    const notes = options
      .map(([option, schema]) => `\n    :param ${snake(option)}: ${prose(helpOf(schema))}`)
      .join('');
    return `def ${snake(name)}(${[...first, ...words].join(', ')}) -> ${result}:\n    """${prose(help)}${notes && `\n${notes}\n    `}"""\n`;
  }

  /** @param {Signature} signature @param {Record<string, string>} overrides */
  function paramsOf({ args, options }, overrides = {}) {
    const values = Object.entries({ ...args, ...options?.properties }).map(([name, { format, internal }]) => [
      name,
      internal ? 'None' : format === 'path' ? `absolute(${snake(name)})` : snake(name),
    ]);
    const entries = Object.entries({ ...Object.fromEntries(values), ...overrides });
    return `{${entries.map(([name, value]) => `"${name}": ${value}`).join(', ')}}`;
  }

  /** @param {string} kind @param {string} selector @param {string} value */
  const select = (kind, selector, value) =>
    `    return self._select(_api.${CLASSES[kind]}, "${selector}", ${value})\n`;

  /** @param {import('../../dist/automation/api/call.js').Call} call */
  function methodsOf(call) {
    const { method, kind, help } = call;
    const name = method.replace(/.*\./, '');
    if (kind === 'assertion') {
      const path = call.args?.name && { name: 'absolute(os.path.join(f"{caller()[0]}-snapshots", name))' };
      const body = (not = 'False') =>
        `    __tracebackhide__ = True\n    self._assert("${method}", ${paramsOf(call, { ...path, not })})\n`;
      return [
        header(name, call, 'None', help) + body(),
        header(`not_${name}`, call, 'None', `The opposite of \`${name}\`.`) + body('True'),
      ];
    }
    const sent = `self._call("${method}", ${paramsOf(call, method === 'spawn' ? { cwd: 'absolute(cwd or ".")' } : {})})`;
    const selected = SELECTING[`${call.group} ${method}`];
    if (selected)
      return header(name, call, `_api.${CLASSES[selected]}`, help) + select(selected, selected, sent);
    const result = call.result ? typeOf(call.result, true) : 'None';
    return `${header(name, call, result, help)}    ${call.result ? `return cast('${result}', ${sent})` : sent}\n`;
  }

  const offered = CALLS.filter(
    ({ library, method }) => !library || (library === 'custom' && !BY_HAND.includes(method)),
  );
  const classes = [...new Set(offered.map(({ group }) => group))].map((group) => {
    const selectors = Object.entries(SELECTORS).flatMap(([name, { from, to, help, ...signature }]) => {
      if (HOMES[from.join()] !== group || ['output', 'program'].includes(to)) return [];
      const [bare] = 'args' in signature && !('options' in signature) ? Object.keys(signature.args) : [];
      return (
        header(name, signature, `_api.${CLASSES[to]}`, help) + select(to, name, bare ?? paramsOf(signature))
      );
    });
    const methods = [...selectors, ...offered.filter((call) => call.group === group).flatMap(methodsOf)];
    return `class ${group}Calls(Handle):\n${methods.join('\n').replace(/^(?=.)/gm, '    ')}`;
  });
  const launch = CALLS.filter(({ method }) => method === 'launch').map(
    (call) =>
      `${header('launchDisplay', call, '_api.Display', 'Starts a private, headless Wayland display.', [])}    return _api.launch(${paramsOf(call)})\n`,
  );
  const head = `# Generated by scripts/generate-calls.js from the table in src/automation/api. Do not edit.
from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict, cast

from ._handle import Handle, Path, absolute, caller

METHODS = ${JSON.stringify([...new Set(CALLS.map(({ method }) => method))]).replaceAll(',', ', ')}
`;
  return [
    head,
    ...records.values(),
    ...classes,
    ...launch,
    '# That module builds on the classes above.\nfrom . import _api  # noqa: E402\n',
  ].join('\n\n');
}
