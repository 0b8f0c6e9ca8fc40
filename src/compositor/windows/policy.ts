/** Window policy: where a window goes, how far in front, when it gets the focus, and what it may do. It changes nothing. */
import { add, intersection, isEmpty, positionOf, type Rect, rectOf } from '../../graphics/geometry.js';
import { ALL_OUTPUTS, MAX_Z } from '../../policy/rules.js';
import type { Output } from '../output.js';
import type { Outputs } from '../outputs.js';
import type { Area } from '../view.js';
import { type Capability, type Layout, LAYOUTS } from './layout.js';
import { lineOf, type Window } from './window.js';

/** What the config says about a window. */
export interface WindowRule {
  /** The name of an output, or `ALL_OUTPUTS`. It comes before what the client asks for. */
  readonly output?: string;
  /** The zone that it fills, from the corner of its output. */
  readonly area?: Rect;
  readonly z?: number;
  /** If false, it never gets the keyboard. */
  readonly focus?: boolean;
  /** The launch that it comes from. The launches of one program that is restarted have the same `settings`. */
  readonly launch?: { readonly settings: object };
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
  /** The part of `area` that it is laid out in, if not all of it. Its menus may reach outside. */
  readonly zone: Area | undefined;
  readonly layout: Layout;
  /** Whether its own output is missing, so that it stays behind the windows of the one that it has been moved to. */
  readonly waits: boolean;
  /** A window is in front of every window with a lower `z`. */
  readonly z: number;
  readonly raisedBy: readonly FocusReason[];
  readonly focusedBy: readonly FocusReason[];
  readonly capabilities: readonly Capability[];
}

const ON_REQUEST: readonly FocusReason[] = ['pressed', 'client', 'controller', 'fallback'];
const ALWAYS: readonly FocusReason[] = ['mapped', ...ON_REQUEST];

export function policyOf(window: Window, usual: Layout, outputs: Outputs): Policy {
  const line = lineOf(window);
  const { rule, summoned } = line.at(-1)!.decision;
  const spans = rule.output === ALL_OUTPUTS;
  const waits = rule.output !== undefined && !spans && !summoned && !outputs.named(rule.output);
  const output = outputOf(
    line.find(({ parent, requested }) => !parent || requested.fullscreen)!,
    outputs,
  );
  // A dialog would be centred on the gap between two screens.
  const area = output && spans && !window.parent ? outputs.span : output;
  const zone = area && rule.area && zoneOf(spans ? outputs.span : area, rule.area);
  const layout = zone ? LAYOUTS.kiosk : usual;
  return {
    output,
    area,
    zone,
    layout,
    waits,
    z: (rule.z ?? 0) - (waits ? 2 * MAX_Z + 1 : 0),
    raisedBy: layout.raisedBy,
    focusedBy: rule.focus === false ? [] : waits ? ON_REQUEST : ALWAYS,
    capabilities: layout.capabilities,
  };
}

/** A zone is cut to the work area. A window whose zone lies wholly outside gets none, so that it can be seen. */
function zoneOf({ rect, workArea }: Area, { x, y, ...size }: Rect): Area | undefined {
  const zone = intersection(rectOf(size, add(positionOf(rect), { x, y })), workArea);
  return isEmpty(zone) ? undefined : { rect: zone, workArea: zone };
}

function outputOf({ requested, decision, geometry }: Window, outputs: Outputs): Output | undefined {
  const corner = !requested.fullscreen && decision.position;
  const under = corner && outputs.at(add(corner, { x: geometry.width / 2, y: geometry.height / 2 }));
  const { rule } = decision;
  // Zones are made to share one screen, so they are not spread over the free ones.
  const wanted = rule.output ?? requested.output ?? (rule.area ? undefined : decision.defaultOutput);
  return under || (outputs.named(wanted) ?? outputs.first);
}
