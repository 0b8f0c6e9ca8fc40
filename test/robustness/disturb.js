// Changes the world around the fuzzers' clients.
import { HeadlessScreen } from '../../dist/backend/headless.js';

/** Does one thing that users, cables and time do. The system's clock needs no help. */
export function disturb({ seat, outputs, clock, shot }, dice, screens) {
  const at = { x: dice.below(101) / 100, y: dice.below(101) / 100 };
  const [id, pressed] = [dice.below(2), dice.below(2) === 0];
  const output = dice.pick([...outputs.connected]);
  const settings = {
    transform: dice.below(8),
    scale: dice.pick([0.5, 1, 1.25, 2]),
    enabled: dice.below(5) > 0,
    powered: dice.below(5) > 0,
  };
  const screen = new HeadlessScreen('SIDE-1', { width: 90, height: 70, refresh: 60_000 }, clock);
  const events = [
    { type: 'position', at },
    { type: 'position', at: { x: 0.5, y: 0.5 } },
    { type: 'motion', delta: at, unaccelerated: at },
    { type: 'button', button: 0x110, pressed },
    { type: 'scroll', scroll: { source: 'wheel', y: 15, y120: 60 } },
    { type: 'key', key: dice.pick([30, 42]), pressed },
    { type: dice.pick(['touch-down', 'touch-motion', 'touch-up', 'touch-cancel']), id, at },
  ];
  const gesture = { kind: dice.pick(['swipe', 'pinch', 'hold']), fingers: 3, delta: at, cancelled: pressed };
  const phases = dice.pick([['begin'], ['update'], ['end'], ['begin', 'update'], ['begin', 'update', 'end']]);
  return dice.pick([
    ...events.map((event) => () => seat.input(event)),
    () => phases.forEach((phase) => seat.input({ type: 'gesture', gesture: { ...gesture, phase } })),
    () => clock.advance?.(20),
    () => clock.advance?.(20),
    () => outputs.first && shot(dice.pick(outputs.enabled), { cursor: true }),
    dice.pick([
      () => seat.input({ type: 'release-all' }),
      () => outputs.configure(output, settings),
      () => screens.set(screens.value ? undefined : outputs.plug(screen)),
    ]),
  ])();
}
