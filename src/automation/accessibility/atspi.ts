/** The calls of AT-SPI, as one look at the widgets makes them. A look has a budget, and ends with the call that it is for. */
import type { Asker, Connection, MethodSpec, ObjectRef } from './dbus.js';

/** Bytes of replies. */
const BUDGET = 64 << 20;

/** The AT-SPI methods that are used. The types are those of their replies. */
const METHODS = {
  role: ['Accessible', 'GetRole', '', 'u'],
  states: ['Accessible', 'GetState', '', 'au'],
  children: ['Accessible', 'GetChildren', '', 'a(so)'],
  childAt: ['Accessible', 'GetChildAtIndex', 'i', '(so)'],
  interfaces: ['Accessible', 'GetInterfaces', '', 'as'],
  index: ['Accessible', 'GetIndexInParent', '', 'i'],
  at: ['Component', 'GetAccessibleAtPoint', 'iiu', '(so)'],
  selected: ['Selection', 'GetSelectedChild', 'i', '(so)'],
  act: ['Action', 'DoAction', 'i', 'b'],
  relations: ['Accessible', 'GetRelationSet', '', 'a(ua(so))'],
  attributes: ['Accessible', 'GetAttributes', '', 'a{ss}'],
  extents: ['Component', 'GetExtents', 'u', '(iiii)'],
  contains: ['Component', 'Contains', 'iiu', 'b'],
  grabFocus: ['Component', 'GrabFocus', '', 'b'],
  scrollTo: ['Component', 'ScrollTo', 'u', 'b'],
  introduce: ['Application', 'GetApplicationBusAddress', '', 's'],
  items: ['Cache', 'GetItems', '', 'a((so)(so)(so)iiassusau)'],
  text: ['Text', 'GetText', 'ii', 's'],
} as const satisfies Record<string, MethodSpec>;

/** What a program says of one widget when it is asked about all at once. `count` is that of its children, or -1. */
export type CacheItem = readonly [
  ref: ObjectRef,
  application: ObjectRef,
  parent: ObjectRef,
  index: number,
  count: number,
  interfaces: string[],
  name: string,
  role: number,
  description: string,
  states: number[],
];

interface Replies {
  role: number;
  states: number[];
  children: ObjectRef[];
  childAt: ObjectRef;
  interfaces: string[];
  index: number;
  at: ObjectRef;
  selected: ObjectRef;
  act: boolean;
  relations: [type: number, targets: ObjectRef[]][];
  attributes: Record<string, string>;
  extents: [x: number, y: number, width: number, height: number];
  contains: boolean;
  grabFocus: boolean;
  scrollTo: boolean;
  introduce: string;
  items: CacheItem[];
  text: string;
}

/** Names an object among those of all programs. */
export const keyOf = (ref: ObjectRef): string => ref.join('');

export const isNull = (ref: ObjectRef | undefined): ref is undefined =>
  !ref || ref[1] === '/org/a11y/atspi/null';

export class Atspi implements Asker {
  received = 0;

  constructor(
    private readonly connection: Connection,
    private readonly purpose: { readonly ended: boolean },
  ) {}

  get exhausted(): boolean {
    return this.received > BUDGET;
  }

  get interested(): boolean {
    return !this.purpose.ended && !this.exhausted;
  }

  /** Undefined if the object has gone, or lacks the method. */
  call<Name extends keyof Replies>(
    object: ObjectRef,
    name: Name,
    ...args: unknown[]
  ): Promise<Replies[Name] | undefined> {
    const [iface, ...rest] = METHODS[name];
    return this.connection.call(object, [`org.a11y.atspi.${iface}`, ...rest], args, this) as Promise<
      Replies[Name]
    >;
  }

  async string(object: ObjectRef, iface: string, name: string): Promise<string> {
    const value = await this.connection.get(object, `org.a11y.atspi.${iface}`, name, this);
    return typeof value === 'string' ? value : '';
  }

  async number(object: ObjectRef, iface: string, name: string): Promise<number | undefined> {
    const value = await this.connection.get(object, `org.a11y.atspi.${iface}`, name, this);
    return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
  }

  setValue(object: ObjectRef, value: number): Promise<void> {
    return this.connection.set(object, 'org.a11y.atspi.Value', 'CurrentValue', 'd', value);
  }
}
