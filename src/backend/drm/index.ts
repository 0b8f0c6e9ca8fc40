/** The backend for a machine's own screens: atomic KMS on every card of the seat, and input through libinput. */
import { isDeepStrictEqual } from 'node:util';
import type { Screen } from '../../graphics/screen.js';
import { type DrmNode, listNodes } from '../../render/device/nodes.js';
import type { RendererSource } from '../../render/source.js';
import { messageOf } from '../../sys/errors.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import type { BackendHost } from '../backend.js';
import { Card } from './card.js';
import { firstCard, listCards } from './cards.js';
import { libdrm } from './ffi/libdrm.js';
import { libinput } from './ffi/libinput.js';
import { watchCards } from './hotplug.js';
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
  renderers.prefer(firstCard(nodes));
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

  /** Returns the faults of the cards that cannot be used. */
  function scan(): unknown[] {
    const faults = [];
    for (const { path } of listCards()) {
      try {
        if (!cards.has(path)) cards.set(path, new Card(path, session, drmHost, renderers));
        cards.get(path)!.scan();
      } catch (error) {
        close(path);
        faults.push(error);
      }
    }
    return faults;
  }
  const warn = (fault: unknown): void => log.warn(messageOf(fault));

  /** At boot, a GPU's driver may load after the daemon has started. */
  function followNodes(): void {
    const before = nodes;
    nodes = listNodes();
    const isNew = (node: DrmNode): boolean => !before.some((old) => isDeepStrictEqual(old, node));
    if (nodes.length === before.length && !nodes.some(isNew)) return;
    renderers.prefer(firstCard(nodes));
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
    watchCards((removed) => {
      removed.forEach(close);
      followNodes();
      if (session.active) scan().forEach(warn);
    }),
  );

  followNodes();
  const faults = resume();
  if (faults.length > 0 && cards.size === 0) throw faults[0];
  faults.forEach(warn);
  // At boot a driver may still be loading, and a display can be switched on at any time.
  if (listCards().every(({ outputs }) => !outputs.some(({ connected }) => connected)))
    log.warn('No display is connected. Waiting for one');
  return scope.move();
}
