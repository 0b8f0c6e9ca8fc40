/** The backend for a machine's own screens: atomic KMS on every card of the seat, and input through libinput. */
import { isDeepStrictEqual } from 'node:util';
import type { Screen } from '../../graphics/screen.js';
import { type DrmNode, listNodes } from '../../render/device/nodes.js';
import type { RendererSource } from '../../render/source.js';
import { errnoOf, messageOf, WaygateError } from '../../sys/errors.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import type { BackendHost } from '../backend.js';
import { Card } from './card.js';
import { cardsOfSeat, firstCard } from './cards.js';
import { libdrm } from './ffi/libdrm.js';
import { libinput } from './ffi/libinput.js';
import { RETRY_DELAY } from './frame-loop.js';
import { type Hotplug, watchCards } from './hotplug.js';
import { LibinputDevices } from './input.js';
import { Session } from './session.js';

export interface DrmOptions {
  readonly renderers: RendererSource;
}

export async function startDrm(host: BackendHost, { renderers }: DrmOptions): Promise<Disposable> {
  // Whatever is missing is reported before the console is taken away.
  libdrm();
  libinput();
  let nodes = listNodes();
  renderers.prefer(firstCard(nodes, cardsOfSeat(process.env.XDG_SEAT || 'seat0')));
  await renderers.get();

  using scope = new Scope();
  const session = scope.use(new Session());
  const log = host.log.child('DRM');
  const drmHost = { ...host, log };
  const cards = new Map<string, Card>();
  const close = (path: string): void => {
    dispose(cards.get(path));
    cards.delete(path);
  };
  scope.defer(() => [...cards.keys()].forEach(close));
  const input = scope.use(new Slot<LibinputDevices>());

  const retry = scope.use(new Slot());
  /** The cards that another program had at the last scan. */
  let busy: string[] = [];

  /** Returns the faults of the cards that cannot be used. One that is only busy is opened again until it is free. */
  function scan(concerns: Hotplug['concerns'] = () => false): unknown[] {
    const [faults, listed, wasBusy] = [[] as unknown[], cardsOfSeat(session.name), busy];
    busy = [];
    for (const path of [...cards.keys()].filter((open) => !listed.some((card) => card.path === open))) {
      log.info(`${path} has gone to another seat, or has no connectors left`);
      close(path);
    }
    for (const { path } of listed) {
      const elsewhere = listed.some((card) => card.path !== path && card.outputs.some((it) => it.connected));
      try {
        if (!cards.has(path)) cards.set(path, new Card(path, session, drmHost, renderers));
        cards.get(path)!.scan(elsewhere, (connector) => concerns(path, connector));
      } catch (error) {
        close(path);
        if (isBusy(error)) busy.push(path);
        else faults.push(error);
        if (isBusy(error) && !wasBusy.includes(path)) log.warn(`${messageOf(error)} Waiting for it`);
      }
    }
    // A card that cannot be used at all has been reported by now.
    if (busy.length > 0) retry.set(host.clock.after(RETRY_DELAY, () => void (session.active && scan())));
    return faults;
  }
  const warn = (fault: unknown): void => log.warn(messageOf(fault));

  /** At boot, a GPU's driver may load after the daemon has started. */
  function followNodes(): void {
    const before = nodes;
    nodes = listNodes();
    const isNew = (node: DrmNode): boolean => !before.some((old) => isDeepStrictEqual(old, node));
    if (nodes.length === before.length && !nodes.some(isNew)) return;
    renderers.prefer(firstCard(nodes, cardsOfSeat(session.name)));
    renderers.reconsider(nodes.some((node) => node.renders && isNew(node))).catch(warn);
  }

  function screenNamed(name: string): Screen | undefined {
    return [...cards.values()].flatMap((card) => card.screens).find((screen) => screen.name === name);
  }

  function resume(): unknown[] {
    const faults = scan();
    input.set(new LibinputDevices(session, drmHost, screenNamed));
    return faults;
  }

  function pause(): void {
    for (const card of cards.values()) card.pause();
    dispose(input);
    host.input({ type: 'release-all' });
  }

  scope.use(session.failed.on((error) => host.stop(error)));
  scope.use(
    session.changed.on(() => {
      if (session.active) resume().forEach(warn);
      else pause();
      log.info(session.active ? 'The terminal is ours' : 'Another terminal has the screens');
    }),
  );
  scope.use(
    watchCards(({ removed, concerns }) => {
      removed.forEach(close);
      followNodes();
      if (session.active) scan(concerns).forEach(warn);
    }),
  );

  followNodes();
  const faults = resume();
  if (faults.length > 0 && cards.size + busy.length === 0) throw faults[0];
  faults.forEach(warn);
  // At boot a driver may still be loading, and a display can be switched on at any time.
  if (busy.length === 0 && [...cards.values()].every(({ screens }) => screens.length === 0))
    log.warn('No display is connected. Waiting for one');
  return scope.move();
}

function isBusy(error: unknown): boolean {
  return errnoOf(error) === 'EBUSY' || (error instanceof WaygateError && error.code === 'backend.busy');
}
