/** One card: keeps a screen plugged into the host for each display on its connectors. */
import type { DmabufBuffer } from '../../graphics/buffer.js';
import { identityOf } from '../../graphics/screen.js';
import { Attachments } from '../../render/attachments.js';
import { isMaster } from '../../render/device/nodes.js';
import type { RendererSource } from '../../render/source.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { BackendHost } from '../backend.js';
import { type Connector, findDisplay, modeName, sameDisplay, worthLighting } from './connector.js';
import { assignPipes, screenOn } from './crtcs.js';
import { type Change, Device } from './device.js';
import { readPlanes, readResources } from './ffi/libdrm.js';
import { type Framebuffer, importFramebuffer } from './framebuffer.js';
import type { CardContext } from './hardware.js';
import { claimOverlays, CRTC_OFF, findPipes, type Pipe, PLANE_OFF } from './pipe.js';
import type { DrmScreen } from './screen.js';
import type { Session } from './session.js';

export class Card implements Disposable {
  readonly #scope: Scope;
  readonly #device: Device;
  readonly #context: CardContext;
  readonly #pipes: readonly Pipe[];
  /** The card's screens. Disposing a screen's value unplugs it from the compositor. */
  readonly #screens = new Map<DrmScreen, Disposable>();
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

  /**
   * Catches up with the connectors: at the start, after a pause, and after a hotplug, which `concerns` some of them.
   * `elsewhere` says whether another card has a display.
   */
  scan(elsewhere: boolean, concerns: (connector: number) => boolean): void {
    const { fd, path } = this.#device;
    // seatd hands the card over even if it could not make us the master, and does not try again.
    if (!isMaster(fd))
      throw new WaygateError('backend.busy', `Another program, such as a boot splash, still has ${path}.`);
    const claiming = !this.#claimed;
    const found = readResources(fd.get()).connectors.flatMap(
      (id) => this.#find(id, claiming || concerns(id)) ?? [],
    );
    const connectors = worthLighting(found, elsewhere);

    const screenOf = (connector: Connector): DrmScreen | undefined =>
      this.screens.find(
        (screen) => screen.connector.id === connector.id && sameDisplay(screen.connector, connector),
      );
    const current = (connector: Connector): number => screenOf(connector)?.pipe.crtc.id ?? crtcOf(connector);
    const seniority = (connector: Connector): number =>
      screenOf(connector) ? 2 : Number(crtcOf(connector) !== 0);
    const pipes = assignPipes(
      connectors.toSorted((a, b) => seniority(b) - seniority(a)),
      this.#pipes,
      current,
    );

    for (const screen of this.screens) {
      const now = connectors.find((connector) => screenOf(connector) === screen);
      if (now && pipes.get(now)?.bit === screen.pipe.bit) continue;
      this.host.log.info(`${screen.name} ${now ? 'moves to another CRTC' : 'is disconnected'}`);
      this.#unplug(screen);
    }
    if (claiming) this.#claim(pipes);
    for (const connector of connectors)
      if (claiming || connector.properties.get('link-status')?.value) screenOf(connector)?.restore();
    for (const connector of connectors) if (!screenOf(connector)) this.#plug(connector, pipes);
  }

  #import(buffer: DmabufBuffer): Framebuffer | undefined {
    try {
      return importFramebuffer(this.#device, buffer);
    } catch (error) {
      return void this.host.log.debug(`Composing a buffer that cannot be scanned out: ${messageOf(error)}`);
    }
  }

  #find(id: number, probe: boolean): Connector | undefined {
    try {
      return findDisplay(this.#device, id, probe);
    } catch (error) {
      // The connectors of a dock can go at any moment.
      return void this.host.log.debug(messageOf(error));
    }
  }

  #plug(connector: Connector, assigned: ReadonlyMap<Connector, Pipe>): void {
    const [{ log }, { name, modes, possibleCrtcs }, own] = [this.host, connector, assigned.get(connector)];
    if (!own) return log.warn(`${name} stays dark: ${this.#device.path} can drive no more displays at once`);
    log.info(`${name} is connected`, { identity: identityOf(connector), preferred: modeName(modes[0]) });
    const inUse = this.screens.map(({ pipe }) => pipe);
    const taken = [...assigned.values(), ...inUse].reduce((bits, { bit }) => bits | bit, 0);
    const spare = this.#pipes.filter(({ bit }) => bit & possibleCrtcs & ~taken);
    const withOverlays = (pipe: Pipe): Pipe => claimOverlays(pipe, inUse);
    const screen = screenOn(this.#context, connector, [withOverlays(own), ...spare.map(withOverlays)]);
    screen.findWorkingMode();
    this.#screens.set(screen, this.host.addScreen(screen));
  }

  #unplug(screen: DrmScreen): void {
    dispose(this.#screens.get(screen));
    this.#screens.delete(screen);
    dispose(screen);
  }

  /** Turns off whatever the card's last user left on that is not already wired the way we want it. */
  #claim(pipes: ReadonlyMap<Connector, Pipe>): void {
    const device = this.#device;
    const { connectors, crtcs } = readResources(device.fd.get());
    const planes = readPlanes(device.fd.get()).map(({ id }) => id);
    const kept = [...pipes].flatMap(([connector, { crtc, primary }]) => {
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
