/** The calls about launches and connections. They need no screen, so the guard answers them too. */
import { describeProgram } from '../../daemon/health.js';
import type { Gate } from '../../exec/gate.js';
import { GATE } from '../api/calls.js';
import { implement, type Methods } from '../server/method.js';

export interface GateTarget {
  readonly driver: { readonly display: { readonly gate: Gate }; reload(): Promise<void> };
}

export const GATE_METHODS: Methods<GateTarget> = implement(GATE, {
  ps: ({ driver }) => driver.display.gate.children,

  clients: ({ driver }) => driver.display.gate.revocation.clients(),

  stopLaunch: ({ driver }, { launch }) => driver.display.gate.revocation.stop(launch),

  disconnectClient: ({ driver }, { pid }) => driver.display.gate.revocation.disconnect(pid),

  programs: ({ driver }) => driver.display.gate.services.all.map(describeProgram),

  start: ({ driver }, { name }) => driver.display.gate.services.start(name),

  restart: ({ driver }, { name }) => driver.display.gate.restart(name),

  reload: ({ driver }) => driver.reload(),
});
