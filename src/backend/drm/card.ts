/** One card: keeps a screen plugged into the host for each display on its connectors. */
import { Attachments } from '../../render/attachments.js';
import type { RendererSource } from '../../render/source.js';
import type { DmabufBuffer } from '../../graphics/buffer.js';
import { messageOf } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { BackendHost } from '../backend.js';
import { type Connector, modeName, probeConnector, sameDisplay } from './connector.js';
import { type Change, Device } from './device.js';
import { readPlanes, readResources } from './ffi/libdrm.js';
import { type Framebuffer, importFramebuffer } from './framebuffer.js';
import type { CardContext } from './hardware.js';
import { claimOverlays, CRTC_OFF, findPipes, type Pipe, PLANE_OFF } from './pipe.js';
import { DrmScreen } from './screen.js';
import type { Session } from './session.js';

export class Card implements Disposable {
  readonly #scope: Scope;
  readonly #device: Device;
  readonly #context: CardContext;
  readonly #pipes: readonly Pipe[];
  /** The card's screens. Disposing a screen's value unplugs it from the compositor. */
  readonly #screens = new Map<DrmScreen, Disposable | undefined>();
  /** Whether the card's state is of our making. */
  #claimed = false;

  constructor(
    path: string,
    session: Session,
    private readonly host: BackendHost,
    renderers: RendererSource,
  ) {
    using scope = new Scope();
    this.#device = scope.use(new Device(path, scope.use(session.open(path)).fd));
    this.#pipes = findPipes(this.#device);
    const imports = new Attachments((buffer: DmabufBuffer) => this.#import(buffer));
    this.#context = { device: this.#device, imports, renderers, clock: host.clock, log: host.log };
    this.#scope = scope.move();
  }

  get screens(): DrmScreen[] {
    return [...this.#screens.keys()];
  }

  pause(): void {
    this.#claimed = false;
    for (const screen of this.screens) screen.pause();
  }

  /** Catches up with the connectors: at the start, after a hotplug, and after a pause. */
  scan(): void {
    const connectors = readResources(this.#device.fd.get()).connectors.flatMap((id) => this.#probe(id) ?? []);
    const now = ({ connector }: DrmScreen): Connector | undefined =>
      connectors.find((other) => other.id === connector.id && sameDisplay(other, connector));
    for (const screen of this.screens.filter((screen) => !now(screen))) {
      this.host.log.info(`${screen.name} is disconnected`);
      this.#unplug(screen);
    }

    const old = this.screens;
    const added = connectors.filter(({ id }) => !old.some(({ connector }) => connector.id === id));
    // Connectors that are lit keep their CRTC, so that the picture need not blink.
    const lit = (connector: Connector): number => Number(crtcOf(connector) !== 0);
    const fresh = new Map<Connector, DrmScreen | undefined>();
    for (const connector of added.toSorted((a, b) => lit(b) - lit(a)))
      fresh.set(connector, this.#assign(connector));

    const claiming = !this.#claimed;
    if (claiming) this.#claim();
    for (const screen of old)
      if (claiming || now(screen)!.properties.get('link-status')?.value) screen.restore();
    for (const connector of added) this.#plug(connector, fresh.get(connector));
  }

  #import(buffer: DmabufBuffer): Framebuffer | undefined {
    try {
      return importFramebuffer(this.#device, buffer);
    } catch (error) {
      return void this.host.log.debug(`Composing a buffer that cannot be scanned out: ${messageOf(error)}`);
    }
  }

  #probe(id: number): Connector | undefined {
    try {
      return probeConnector(this.#device, id);
    } catch (error) {
      // The connectors of a dock can go at any moment.
      return void this.host.log.debug(messageOf(error));
    }
  }

  #assign(connector: Connector): DrmScreen | undefined {
    const taken = this.screens.map(({ pipe }) => pipe);
    const free = this.#pipes.filter(
      (pipe) => pipe.bit & connector.possibleCrtcs && !taken.some(({ bit }) => bit === pipe.bit),
    );
    const pipe = free.find(({ crtc }) => crtc.id === crtcOf(connector)) ?? free[0];
    if (!pipe) return undefined;
    const screen = new DrmScreen(this.#context, connector, claimOverlays(pipe, taken));
    this.#screens.set(screen, undefined);
    return screen;
  }

  #plug({ name, make, model, modes }: Connector, screen: DrmScreen | undefined): void {
    const { log } = this.host;
    if (!screen)
      return log.warn(`${name} stays dark: ${this.#device.path} can drive no more displays at once`);
    log.info(`${name} is connected`, { make, model, preferred: modeName(modes[0]) });
    screen.findWorkingMode();
    this.#screens.set(screen, this.host.addScreen(screen));
  }

  #unplug(screen: DrmScreen): void {
    dispose(this.#screens.get(screen));
    this.#screens.delete(screen);
    dispose(screen);
  }

  /** Turns off whatever the card's last user left on that is not already wired the way we want it. */
  #claim(): void {
    const device = this.#device;
    const { connectors, crtcs } = readResources(device.fd.get());
    const planes = readPlanes(device.fd.get()).map(({ id }) => id);
    const kept = this.screens.flatMap(({ connector, pipe: { crtc, primary } }) => {
      const wired = [connector, primary].every(({ id }) => crtcOf(device.object(id)) === crtc.id);
      return wired ? [connector.id, crtc.id, primary.id] : [];
    });
    const off = (ids: number[], values: Change[1]): Change[] =>
      ids.filter((id) => !kept.includes(id)).map((id) => [device.object(id), values]);
    const changes = [...off(connectors, { CRTC_ID: 0 }), ...off(crtcs, CRTC_OFF), ...off(planes, PLANE_OFF)];
    const result = device.modeset(changes, `take over ${device.path}`);
    if (!result.ok) this.host.log.warn(result.error.message);
    this.#claimed = true;
  }

  [Symbol.dispose](): void {
    for (const screen of this.screens) this.#unplug(screen);
    dispose(this.#scope);
  }
}

function crtcOf({ properties }: Pick<Connector, 'properties'>): number {
  return properties.get('CRTC_ID')?.value ?? 0;
}
