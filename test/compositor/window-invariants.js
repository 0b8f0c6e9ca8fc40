// What is true of window management whenever it is at rest.
import assert from 'node:assert/strict';
import { globalRect, lineOf } from '../../dist/compositor/windows/window.js';
import { overlaps } from '../../dist/graphics/geometry.js';

const ACTIVATED = 4;

/** Throws if an invariant is broken, and notes in `seen` which hard cases there are. */
export function checkInvariants({ desktop, scene, seat, outputs, open, logs }, seen) {
  const { windows, active } = desktop;
  const numbered = (list) => list.map((window) => open.findIndex(({ peer }) => peer === window));
  const visible = windows.filter(({ requested }) => !requested.minimized);

  assert.deepEqual(logs, []);
  assert.deepEqual(
    numbered(windows).sort((a, b) => a - b),
    [...open.keys()],
    'each open window is in the stack once',
  );
  const drawn = scene.nodes.flatMap(({ view }) => windows.filter((window) => window.view === view));
  assert.deepEqual(
    numbered(drawn),
    numbered(visible),
    'the scene shows the stack, without minimized windows',
  );

  assert.ok(
    active ? visible.includes(active) : visible.length === 0,
    'a visible window is active, if there is one',
  );
  assert.ok(seat.focus.surface === active?.surface, 'the active window has the keyboard');
  for (const { peer, offer } of open)
    assert.equal(offer.states.includes(ACTIVATED), peer === active, 'only its client has been told so');

  for (const [index, window] of windows.entries()) {
    const { parent, children, decision, requested, view } = window;
    assert.ok(!parent || windows.slice(0, index).includes(parent), 'a dialog is in front of its parent');
    assert.deepEqual(
      numbered([...children]).sort(),
      numbered(windows.filter((one) => one.parent === window)).sort(),
    );

    const root = lineOf(window).at(-1).decision;
    const missing = ['A', 'B'].includes(root.rule.output) && !outputs.named(root.rule.output);
    assert.equal(view.order.z < 0, missing && !root.summoned, 'a window waits while its output is missing');
    if (view.order.z < 0) seen.add('a window that waits');
    if (parent?.parent) seen.add('a dialog of a dialog');
    if (requested.minimized) seen.add('a minimized window');

    if (!outputs.first) {
      assert.equal(decision.output, undefined);
      seen.add('no output');
      continue;
    }
    assert.ok(outputs.independent.includes(decision.output), 'a window is on an output that exists');
    if (view.pose.output)
      assert.ok(
        overlaps(view.pose.output.rect, globalRect(window)),
        'a window that is held to an area is in it',
      );
  }
}
