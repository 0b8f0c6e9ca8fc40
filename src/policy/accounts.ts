/** The system's users and groups. */
import { addon } from '../sys/addon.js';
import { check } from '../sys/errors.js';

/** The ids that a process runs with. */
export interface Identity {
  readonly uid: number;
  readonly gid: number;
  readonly groups: readonly number[];
}

export interface Account {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
  readonly shell: string;
}

const native = addon as {
  findUser(user: string | number): Account | undefined;
  findGroup(name: string): number | undefined;
  groupsOf(name: string, gid: number, out: Uint32Array): number;
};

const MAX_GROUPS = 65536;

function asId(text: string): number | undefined {
  return /^\d+$/.test(text) && Number(text) < 2 ** 32 - 1 ? Number(text) : undefined;
}

export function accountOf(uid: number): Account | undefined {
  return native.findUser(uid);
}

/** The uid for a name or a number. A number needs no account. */
export function findUid(user: string): number | undefined {
  return native.findUser(user)?.uid ?? asId(user);
}

export function findGid(group: string): number | undefined {
  return native.findGroup(group) ?? asId(group);
}

/** The ids that a user, given by name or by number, has after logging in. */
export function findIdentity(user: string): Identity | undefined {
  const id = asId(user);
  const account = native.findUser(user) ?? (id === undefined ? undefined : accountOf(id));
  if (!account) return undefined;
  const { name, uid, gid } = account;
  const groups = new Uint32Array(MAX_GROUPS);
  const count = check(native.groupsOf(name, gid, groups), `list the groups of ${name}`);
  return { uid, gid, groups: [...groups.subarray(0, count)] };
}

export function ownIdentity(): Identity {
  return { uid: process.geteuid!(), gid: process.getegid!(), groups: process.getgroups!() };
}
