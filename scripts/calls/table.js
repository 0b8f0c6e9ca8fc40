// What the generators need to know of the table of calls.

/** @typedef {import('../../dist/automation/api/schema.js').Schema} Schema */

/** The properties that a library's user sees, without those that it inherits. @param {Schema} schema */
export function ownFields({ properties = {}, named }) {
  const inherited = (/** @type {string} */ key) => named?.bases?.some((base) => base.properties?.[key]);
  return Object.entries(properties).filter(([key, { internal }]) => !internal && !inherited(key));
}

/** Options that add nothing for a library's user need no type of their own. @param {Schema} schema */
export function libraryOptions(schema) {
  const [base, other] = schema.named?.bases ?? [];
  return base && !other && ownFields(schema).length === 0 ? base : schema;
}

/** @param {Schema} schema */
export function helpOf({ description = '', format }) {
  return format === 'milliseconds' ? description.replace(/\.( |$)/, ', in milliseconds.$1') : description;
}
