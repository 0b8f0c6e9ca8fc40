// composing.js RENDERER WIDTH HEIGHT: a headless daemon that composes every frame, as one with a real screen does.
import { HeadlessScreen } from '../dist/backend/headless.js';
import { DisplayServer } from '../dist/daemon/display.js';
import { DamageTracker } from '../dist/graphics/damage.js';
import { systemClock as clock } from '../dist/sys/clock.js';
import { createLogger } from '../dist/sys/log.js';
import { claimSocket } from '../dist/wire/listener.js';
import { RENDERER_NAMES } from '../dist/graphics/renderer-names.js';

const [renderer, width, height] = process.argv.slice(2);

/** The next frame waits for this one, so a slow renderer cannot save work by skipping. */
class ComposedScreen extends HeadlessScreen {
  /** @type {'idle' | 'composing' | 'behind'} */
  #state = 'idle';

  /** @override */
  requestFrame() {
    if (this.#state === 'idle') super.requestFrame();
    else this.#state = 'behind';
  }

  /** @override @type {HeadlessScreen['present']} */
  present(list, done) {
    this.#state = 'composing';
    void target.render(list, damage.advance(list)).then(() => {
      const behind = this.#state === 'behind';
      this.#state = 'idle';
      super.present(list, done);
      if (behind) this.requestFrame();
    });
  }
}

const mode = { width: Number(width), height: Number(height), refresh: 60_000 };
const screen = new ComposedScreen('HEADLESS-1', mode, clock);
const damage = new DamageTracker();
/** @type {import('../dist/render/renderer.js').RenderTarget} */
let target;
await DisplayServer.open({
  socket: claimSocket(undefined, process.env.XDG_RUNTIME_DIR),
  async backend(host, renderers) {
    target = (await renderers.get()).createOffscreen(mode);
    return host.addScreen(screen, 1);
  },
  layout: 'kiosk',
  renderer: RENDERER_NAMES.find((name) => name === renderer) ?? 'pixman',
  log: createLogger('warn'),
  clock,
});
