/** libwayland-client's functions, called through ffi-rs, which loads on first use. Pointers have 64 bits. */
import type * as Ffi from 'ffi-rs';
import { addon } from '../sys/addon.js';
import { check, missing, WaygateError } from '../sys/errors.js';
import { lazy } from '../sys/library.js';
import { requireLate } from '../sys/package.js';

export type WaylandPointer = bigint;

/** An event's argument as native/dispatcher.c copies it: objects are addresses, and fds are numbers. */
export type RawArgument = number | string | null | Uint8Array | WaylandPointer;
export type Enqueue = (opcode: number, args: RawArgument[]) => void;

const native = addon as {
  openDispatcher(
    enqueue: (proxy: WaylandPointer, opcode: number, ...args: RawArgument[]) => void,
  ): Record<'dispatch' | 'queue' | 'log', WaylandPointer>;
  takeWaylandLog(): string;
  pointerTo(bytes: Uint8Array): number;
};

/** It stays valid while something refers to `bytes`. */
export function addressOf(bytes: Uint8Array): WaylandPointer {
  return BigInt(native.pointerTo(bytes));
}

/** A function that returns a number returns -errno on failure. */
interface Libwayland {
  connectToFd(fd: number): WaylandPointer;
  disconnect(display: WaylandPointer): void;
  flush(display: WaylandPointer): number;
  /** Reads what the socket holds, and passes each event to its proxy's `Enqueue`. */
  read(display: WaylandPointer): number;
  /** Returns the proxy that the request makes, if `kind` is not 0. */
  marshal(
    proxy: WaylandPointer,
    opcode: number,
    kind: WaylandPointer,
    version: number,
    args: WaylandPointer,
  ): WaylandPointer;
  listen(proxy: WaylandPointer, enqueue: Enqueue): void;
  destroy(proxy: WaylandPointer): void;
  /** The last line that the library has logged since the last call. */
  takeLog(): string;
}

const SONAME = 'libwayland-client.so.0';

/** ffi-rs detects glibc or musl from a process report. With network details, that can wait on DNS for each open socket. */
function loadFfi(): typeof Ffi {
  const report = process.report as { excludeNetwork?: boolean };
  const before = report.excludeNetwork;
  report.excludeNetwork = true;
  try {
    return requireLate('ffi-rs') as typeof Ffi;
  } finally {
    report.excludeNetwork = before;
  }
}

export const libwayland = lazy((): Libwayland => {
  if (!process.arch.includes('64'))
    throw new WaygateError(
      'client.unsupported',
      `waygate's client needs 64 bits, and this is ${process.arch}.`,
    );
  const ffi = loadFfi();
  try {
    ffi.open({ library: SONAME, path: SONAME });
  } catch (cause) {
    throw missing(`The library ${SONAME}`, 'libwayland-client0', cause);
  }

  const { BigInt: POINTER, I32, Void } = ffi.DataType;
  function invoke(
    funcName: string,
    retType: Ffi.DataType,
    paramsValue: (number | WaylandPointer)[],
  ): { value: unknown; errnoCode: number } {
    const paramsType = paramsValue.map((value) => (typeof value === 'bigint' ? POINTER : I32));
    return ffi.load<Ffi.DataType, true, false>({
      library: SONAME,
      funcName,
      retType,
      paramsType,
      paramsValue,
      errno: true,
    });
  }
  function status(name: string, ...args: WaylandPointer[]): number {
    const { value, errnoCode } = invoke(name, I32, args);
    return (value as number) < 0 ? -errnoCode : 0;
  }
  function pointer(name: string, ...args: (number | WaylandPointer)[]): WaylandPointer {
    return invoke(name, POINTER, args).value as WaylandPointer;
  }

  const listeners = new Map<WaylandPointer, Enqueue>();
  const { dispatch, queue, log } = check(
    native.openDispatcher((proxy, opcode, ...args) => listeners.get(proxy)?.(opcode, args)),
    'make an event queue',
  );
  invoke('wl_log_set_handler_client', Void, [log]);

  return {
    connectToFd: (fd) => pointer('wl_display_connect_to_fd', fd),
    disconnect: (display) => void invoke('wl_display_disconnect', Void, [display]),
    flush: (display) => status('wl_display_flush', display),
    // All events are dispatched after each read, so the library's own queue is empty and preparing cannot fail.
    read: (display) =>
      status('wl_display_prepare_read', display) ||
      status('wl_display_read_events', display) ||
      status('wl_display_dispatch_pending', display),
    marshal: (proxy, opcode, kind, version, args) =>
      pointer('wl_proxy_marshal_array_flags', proxy, opcode, kind, version, 0, args),
    listen(proxy, enqueue) {
      listeners.set(proxy, enqueue);
      status('wl_proxy_add_dispatcher', proxy, dispatch, queue, 0n);
    },
    destroy(proxy) {
      listeners.delete(proxy);
      invoke('wl_proxy_destroy', Void, [proxy]);
    },
    takeLog: () => native.takeWaylandLog().trimEnd(),
  };
});
