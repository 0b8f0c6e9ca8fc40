// Reads vk.xml into plain records, leaving out what is not part of ordinary Vulkan.
import { XMLParser } from 'fast-xml-parser';

/**
 * @typedef {{ tag: string, attributes: Record<string, string | undefined>, children: Node[], text: string }} Node
 *
 * @typedef {object} Declaration A struct's member or a command's parameter.
 * @property {string} name
 * @property {string} type
 * @property {number} stars
 * @property {boolean} constant
 * @property {boolean} optional
 * @property {number} [length] Of an array that is held in place.
 * @property {string} [count] What counts the elements that it points at.
 * @property {string} [value] The only value that it may have.
 */

/** @param {Record<string, any>} entry @returns {Node} */
function toNode(entry) {
  const tag = Object.keys(entry).find((key) => key !== ':@') ?? '';
  if (tag === '#text') return { tag, attributes: {}, children: [], text: entry[tag] };
  const children = /** @type {Node[]} */ (entry[tag].map(toNode)).filter(
    ({ tag, attributes: { api = 'vulkan' } }) => tag !== 'comment' && api.split(',').includes('vulkan'),
  );
  return { tag, attributes: entry[':@'] ?? {}, children, text: children.map(({ text }) => text).join(' ') };
}

/** @param {Node} node @param {string[]} path @returns {Node[]} */
function below(node, ...[tag, ...rest]) {
  return tag ? node.children.flatMap((child) => (child.tag === tag ? below(child, ...rest) : [])) : [node];
}

/** @param {Node} node @param {string[]} path */
const textAt = (node, ...path) => below(node, ...path)[0]?.text ?? '';

/** @param {Node} node */
const nameOf = (node) => node.attributes.name ?? (textAt(node, 'name') || textAt(node, 'proto', 'name'));

/** @param {Node[]} nodes */
const byName = (nodes) => new Map(nodes.map((node) => [nameOf(node), node]));

/** @param {Node} node @param {string} [extension] The number of the extension that it stands in. */
function enumValue({ attributes: { value, bitpos, offset, extnumber, dir } }, extension) {
  if (bitpos) return 2 ** Number(bitpos);
  if (!offset) return Number(value);
  return (dir ? -1 : 1) * (1e9 + (Number(extnumber ?? extension) - 1) * 1000 + Number(offset));
}

export class Registry {
  /** Each enum's and each set of flags' values. @type {Map<string, Map<string, number>>} */
  enums = new Map();

  /** The names of the types and commands in Vulkan 1.3 and the chosen extensions. @type {Set<string>} */
  required = new Set();

  /** @param {string} xml @param {string[]} extensions */
  constructor(xml, extensions) {
    const options = { ignoreAttributes: false, attributeNamePrefix: '', parseTagValue: false };
    const parsed = new XMLParser({ ...options, preserveOrder: true }).parse(xml);
    const root = toNode(parsed.find((/** @type {object} */ entry) => 'registry' in entry));
    this.types = byName(below(root, 'types', 'type'));
    this.commands = byName(below(root, 'commands', 'command'));
    this.constants = byName(below(root, 'enums', 'enum'));

    /** @param {string} group @param {Node} node @param {string} [extension] */
    const add = (group, node, extension) => {
      if (node.attributes.alias) return;
      const values = this.enums.get(group) ?? new Map();
      this.enums.set(group, values.set(nameOf(node), enumValue(node, extension)));
    };
    for (const group of below(root, 'enums'))
      for (const node of below(group, 'enum')) add(nameOf(group), node);
    const versions = below(root, 'feature').filter(({ attributes }) => Number(attributes.number) <= 1.3);
    const promoted = below(root, 'extensions', 'extension').filter(({ attributes }) =>
      /^VK_VERSION_1_[0-3]$/.test(attributes.promotedto ?? ''),
    );
    const available = [...extensions, ...promoted.map(nameOf)];
    for (const source of [...versions, ...below(root, 'extensions', 'extension')]) {
      const used = source.tag === 'feature' || extensions.includes(nameOf(source));
      for (const block of used ? below(source, 'require') : []) {
        const { extension, depends = extension ?? '' } = block.attributes;
        // A block may apply only together with another extension.
        if (depends.match(/VK_(?!VERSION)\w+/g)?.some((name) => !available.includes(name))) continue;
        for (const node of [...below(block, 'type'), ...below(block, 'command')])
          this.required.add(nameOf(node));
      }
      for (const node of below(source, 'require', 'enum')) {
        const group = node.attributes.extends;
        if (group && (used || group === 'VkStructureType')) add(group, node, source.attributes.number);
      }
    }
  }

  /** Follows aliases, and goes from flags to the enum of their bits. @param {string} name @returns {string} */
  canonical(name) {
    const { alias, category, requires, bitvalues } = this.types.get(name)?.attributes ?? {};
    const other = alias ?? (category === 'bitmask' ? (requires ?? bitvalues) : undefined);
    return other ? this.canonical(other) : name;
  }

  /** @param {string} type */
  category(type) {
    return this.types.get(type)?.attributes.category;
  }

  /** The structs in whose pNext chain `struct` may stand. @param {string} struct */
  basesOf(struct) {
    const bases = this.types.get(struct)?.attributes.structextends?.split(',') ?? [];
    return bases.filter((base) => this.required.has(base));
  }

  /** The structs that may follow `struct` in a pNext chain. @param {string} struct */
  extensionsOf(struct) {
    return [...this.required].filter((name) => this.basesOf(name).includes(struct));
  }

  /** @param {string} struct */
  members(struct) {
    return this.#declarations(this.types.get(struct), 'member');
  }

  /** @param {string} name */
  command(name) {
    const node = this.commands.get(name);
    if (!node || node.attributes.alias) throw new Error(`${name} is not a command's main name in vk.xml.`);
    const successes = node.attributes.successcodes?.split(',') ?? [];
    return { returns: textAt(node, 'proto', 'type'), successes, params: this.#declarations(node, 'param') };
  }

  /** @param {Node | undefined} parent @param {string} tag @returns {Declaration[]} */
  #declarations(parent, tag) {
    return (parent ? below(parent, tag) : []).map((node) => {
      const { len, altlen, optional, noautovalidity, values } = node.attributes;
      const size = /\[\s*(\w+)\s*\]/.exec(node.text)?.[1];
      const stars = node.text.split('*').length - 1;
      const count = (altlen ?? len)?.split(',')[0];
      return {
        name: nameOf(node),
        type: textAt(node, 'type'),
        stars,
        constant: node.text.startsWith('const'),
        optional: optional?.startsWith('true') || (noautovalidity === 'true' && !count),
        length: size ? Number(this.constants.get(size)?.attributes.value ?? size) : undefined,
        count: stars > 0 && count !== 'null-terminated' ? count : undefined,
        value: values,
      };
    });
  }
}
