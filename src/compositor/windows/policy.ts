/** Window policy: where a window goes, how far in front, when it gets the focus, and what it may do. It changes nothing. */
import { add } from '../../graphics/geometry.js';
import { ALL_OUTPUTS } from '../../policy/rules.js';
import type { Output } from '../output.js';
import type { Outputs } from '../outputs.js';
import type { Area } from '../view.js';
import type { Capability, Layout } from './layout.js';
import { lineOf, type Window } from './window.js';

/** What the config says about a window. */
export interface WindowRule {
  /** The name of an output, or `ALL_OUTPUTS`. It comes before what the client asks for. */
  readonly output?: string;
}

/**
 * Why a window should get the focus: it has just been `mapped`, the user has `pressed` on it, a `client` asks for it,
 * a `controller` such as a task bar or a test asks for it, or it is next in line as a `fallback`.
 */
export type FocusReason = 'mapped' | 'pressed' | 'client' | 'controller' | 'fallback';

export interface Policy {
  /** Both are unset while there is no output at all. */
  readonly output: Output | undefined;
  readonly area: Area | undefined;
  /** A window is in front of every window with a lower `z`. */
  readonly z: number;
  readonly raisedBy: readonly FocusReason[];
  readonly focusedBy: readonly FocusReason[];
  readonly capabilities: readonly Capability[];
}

const ON_REQUEST: readonly FocusReason[] = ['pressed', 'client', 'controller', 'fallback'];
const ALWAYS: readonly FocusReason[] = ['mapped', ...ON_REQUEST];

export function policyOf(window: Window, layout: Layout, outputs: Outputs): Policy {
  const line = lineOf(window);
  const { rule, summoned } = line.at(-1)!.decision;
  const spans = rule.output === ALL_OUTPUTS;
  // While its output is missing, a window waits behind the windows of the output that it has been moved to.
  const waits = rule.output !== undefined && !spans && !summoned && !outputs.named(rule.output);
  const output = outputOf(
    line.find(({ parent, requested }) => !parent || requested.fullscreen)!,
    outputs,
  );
  return {
    output,
    // A dialog would be centred on the gap between two screens.
    area: output && spans && !window.parent ? outputs.span : output,
    z: waits ? -1 : 0,
    raisedBy: layout.raisedBy,
    focusedBy: waits ? ON_REQUEST : ALWAYS,
    capabilities: layout.capabilities,
  };
}

function outputOf({ requested, decision, geometry }: Window, outputs: Outputs): Output | undefined {
  const corner = !requested.fullscreen && decision.position;
  const under = corner && outputs.at(add(corner, { x: geometry.width / 2, y: geometry.height / 2 }));
  const wanted = decision.rule.output ?? requested.output ?? decision.defaultOutput;
  return under || (outputs.named(wanted) ?? outputs.first);
}
