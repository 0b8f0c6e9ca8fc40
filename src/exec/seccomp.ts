/** The system call filter of a sandbox. It refuses only the calls that reach past namespaces. */
import { constants } from 'node:os';
import { WaygateError } from '../sys/errors.js';

interface Abi {
  /** Its AUDIT_ARCH value. */
  readonly arch: number;
  readonly ioctl: readonly number[];
  /** add_key, request_key and keyctl. The keyring of the user's session can hold passwords. */
  readonly keyring: readonly number[];
}

const GENERIC = { ioctl: [29], keyring: [217, 218, 219] };

/** Each machine, with the 32-bit programs that it can run. */
const ABIS: Partial<Record<NodeJS.Architecture, readonly Abi[]>> = {
  x64: [
    { arch: 0xc000003e, ioctl: [16, 514], keyring: [248, 249, 250] },
    { arch: 0x40000003, ioctl: [54], keyring: [286, 287, 288] },
  ],
  arm64: [
    { arch: 0xc00000b7, ...GENERIC },
    { arch: 0x40000028, ioctl: [54], keyring: [309, 310, 311] },
  ],
  riscv64: [{ arch: 0xc00000f3, ...GENERIC }],
};

/** TIOCSTI and TIOCLINUX, which type into a terminal. */
const TYPING = [0x5412, 0x541c];
/** x32 programs use the calls of x64 with this bit set. */
const X32 = 0x40000000;

/** A `sock_filter`. A jump skips `ifTrue` or `ifFalse` instructions. */
type Instruction = readonly [code: number, ifTrue: number, ifFalse: number, operand: number];

const OFFSETS = { call: 0, arch: 4, secondArgument: 24 };
const load = (field: keyof typeof OFFSETS): Instruction => [0x20, 0, 0, OFFSETS[field]];
const clear = (bits: number): Instruction => [0x54, 0, 0, ~bits >>> 0];
const ALLOW: Instruction = [0x06, 0, 0, 0x7fff0000];
const REFUSE: Instruction = [0x06, 0, 0, 0x50000 | constants.errno.EPERM];

/** `body` must end in a verdict. */
function when(values: readonly number[], ...body: Instruction[]): Instruction[] {
  return values.flatMap((value) => [[0x15, 0, body.length, value] as const, ...body]);
}

/** The compiled filter, as bubblewrap's --seccomp reads it. */
export function seccompFilter(): Uint8Array {
  const abis = ABIS[process.arch];
  if (!abis)
    throw new WaygateError('exec.cannot-confine', `There is no sandbox for ${process.arch} machines.`);
  const program = abis.flatMap(({ arch, ioctl, keyring }) => {
    const typing = when(ioctl, load('secondArgument'), ...when(TYPING, REFUSE), ALLOW);
    return when([arch], load('call'), clear(X32), ...when(keyring, REFUSE), ...typing, ALLOW);
  });
  const words = [load('arch'), ...program, REFUSE].flatMap(([code, ifTrue, ifFalse, operand]) => [
    code | (ifTrue << 16) | (ifFalse << 24),
    operand,
  ]);
  return new Uint8Array(Uint32Array.from(words).buffer);
}
