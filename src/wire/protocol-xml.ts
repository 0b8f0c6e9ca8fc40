/** Reads a protocol's XML. */
import type * as Xml from 'fast-xml-parser';
import { WaygateError } from '../sys/errors.js';
import { requireLate } from '../sys/package.js';
import { ARG_TYPES, type ArgSpec, type InterfaceSpec, type MessageSpec } from './spec.js';

export interface ParsedInterface {
  readonly spec: InterfaceSpec;
  readonly enums: ReadonlyMap<string, ReadonlyMap<string, number>>;
}

type Tag = 'protocol' | 'interface' | 'request' | 'event' | 'arg' | 'enum' | 'entry';
type Element = { $?: Record<string, string | undefined> } & Partial<Record<Tag, Element[]>>;

const OPTIONS: Xml.X2jOptions = {
  ignoreAttributes: false,
  attributeNamePrefix: '',
  attributesGroupName: '$',
  processEntities: false,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
};

export function camelCase(name: string): string {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** `file` names the text in errors. */
export function parseProtocol(xml: string, file: string): ParsedInterface[] {
  function refuse(problem: string): never {
    throw new WaygateError('wire.bad-protocol', `${file} is not a Wayland protocol: ${problem}`);
  }

  function attribute(element: Element, name: string, pattern = /^\w+$/): string {
    const value = element.$?.[name];
    if (value !== undefined && pattern.test(value)) return value;
    return refuse(`"${element.$?.name ?? 'an element'}" has no valid "${name}".`);
  }

  function args(element: Element): ArgSpec[] {
    const type = ARG_TYPES.find((known) => known === element.$?.type);
    const name = attribute(element, 'name');
    if (!type) refuse(`the argument "${name}" has an unknown type.`);
    const { interface: of, 'allow-null': nullable } = element.$ ?? {};
    const arg = { name, type, ...(of && { interface: of }), ...(nullable === 'true' && { nullable: true }) };
    if (type !== 'new_id' || of) return [arg];
    return [{ name: 'interface_name', type: 'string' }, { name: 'version', type: 'uint' }, arg];
  }

  function message(element: Element): MessageSpec {
    const name = attribute(element, 'name');
    return {
      name,
      method: camelCase(name),
      since: element.$?.since ? Number(attribute(element, 'since', /^\d+$/)) : 1,
      ...(element.$?.type === 'destructor' && { destructor: true }),
      args: (element.arg ?? []).flatMap(args),
    };
  }

  function entries({ entry = [] }: Element): Map<string, number> {
    return new Map(entry.map((one) => [attribute(one, 'name'), Number(attribute(one, 'value'))]));
  }

  const { XMLParser, XMLValidator } = requireLate('fast-xml-parser') as typeof Xml;
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) refuse(`line ${verdict.err.line}: ${verdict.err.msg}`);
  const interfaces =
    (new XMLParser(OPTIONS).parse(xml) as Element).protocol?.[0]?.interface ?? refuse('it has no interface.');
  return interfaces.map((element) => ({
    spec: {
      name: attribute(element, 'name'),
      version: Number(attribute(element, 'version', /^\d+$/)),
      requests: (element.request ?? []).map(message),
      events: (element.event ?? []).map(message),
    },
    enums: new Map((element.enum ?? []).map((one) => [attribute(one, 'name'), entries(one)])),
  }));
}
