/** zwlr_output_manager_v1: describes every screen as a head. Changes go through output-configuration.ts. */
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import { sameSize } from '../graphics/geometry.js';
import type { Mode } from '../graphics/screen.js';
import { Signal } from '../sys/signal.js';
import {
  ZwlrOutputHeadV1,
  ZwlrOutputManagerV1,
  ZwlrOutputModeV1,
} from '../wire/generated/wlr-output-management-unstable-v1.js';
import { HeadMode, OutputConfiguration } from './output-configuration.js';

class Head {
  readonly #resource: ZwlrOutputHeadV1;
  readonly #modes = new Map<ZwlrOutputModeV1, Mode>();

  constructor(
    manager: ZwlrOutputManagerV1,
    private readonly output: Output,
  ) {
    const resource = (this.#resource = manager.client
      .create(ZwlrOutputHeadV1, manager.version)
      .implement({}, output));
    const { make, model, physicalSize } = output.screen;
    manager.sendHead(resource);
    resource.sendName(output.name);
    resource.sendDescription(output.description);
    if (physicalSize.width > 0) resource.sendPhysicalSize(physicalSize.width, physicalSize.height);
    resource.sendMake(make);
    resource.sendModel(model);
  }

  update(): void {
    const [resource, { screen, enabled, position, transform, scale }] = [this.#resource, this.output];
    if (!resource.alive) return;
    // A screen that takes any mode lists the one that it has.
    const modes = screen.modes.length > 0 ? screen.modes : [screen.state.mode];
    this.#retireModes((old) => !modes.some((mode) => sameMode(mode, old)));
    for (const mode of modes) if (!this.#resourceOf(mode)) this.#addMode(mode, mode === screen.modes[0]);

    resource.sendEnabled(Number(enabled));
    if (!enabled) return;
    const current = this.#resourceOf(screen.state.mode);
    if (current) resource.sendCurrentMode(current);
    resource.sendPosition(position.x, position.y);
    resource.sendTransform(transform);
    resource.sendScale(scale);
    resource.sendAdaptiveSync(ZwlrOutputHeadV1.AdaptiveSyncState.disabled);
  }

  finish(): void {
    this.#retireModes(() => true);
    this.#resource.sendFinished();
    this.#resource.withdraw();
  }

  #resourceOf(wanted: Mode): ZwlrOutputModeV1 | undefined {
    return [...this.#modes].find(([, mode]) => sameMode(mode, wanted))?.[0];
  }

  #addMode(mode: Mode, preferred: boolean): void {
    const resource = this.#resource.client.create(ZwlrOutputModeV1, this.#resource.version);
    this.#modes.set(resource.implement({}, new HeadMode(this.output, mode)), mode);
    this.#resource.sendMode(resource);
    resource.sendSize(mode.width, mode.height);
    resource.sendRefresh(mode.refresh);
    if (preferred) resource.sendPreferred();
  }

  #retireModes(gone: (mode: Mode) => boolean): void {
    for (const [resource, mode] of this.#modes)
      if (gone(mode) && this.#modes.delete(resource)) {
        resource.sendFinished();
        resource.withdraw();
      }
  }
}

function sameMode(a: Mode, b: Mode): boolean {
  return sameSize(a, b) && a.refresh === b.refresh;
}

/** All that a head says of an output and that can change. */
function stateOf({ screen, enabled, position, transform, scale }: Output): string {
  return JSON.stringify([screen.modes, screen.state.mode, enabled, position, transform, scale]);
}

export function offerOutputManagement({ server, outputs }: Compositor): void {
  const changed = new Signal();
  let serial = 1;
  let states = new Map<Output, string>();
  // A panel's reserved space or a screen's power is no news here, and must not cancel a configuration.
  outputs.changed.on(() => {
    const before = states;
    states = new Map([...outputs.connected].map((output) => [output, stateOf(output)]));
    if (states.size === before.size && [...states].every(([output, state]) => before.get(output) === state))
      return;
    serial++;
    changed.emit();
  });

  server.addGlobal(ZwlrOutputManagerV1, 4, 'output-control', (manager) => {
    const heads = new Map<Output, Head>();
    function update(): void {
      if (!manager.alive) return;
      for (const [output, head] of heads)
        if (!outputs.connected.has(output) && heads.delete(output)) head.finish();
      for (const output of outputs.connected)
        if (!heads.has(output)) heads.set(output, new Head(manager, output));
      for (const head of heads.values()) head.update();
      manager.sendDone(serial);
    }
    manager.implement({
      createConfiguration: (resource, basis) =>
        new OutputConfiguration(resource, outputs, () => basis === serial),
      stop: () => manager.sendFinished(),
    });
    manager.scope.use(changed.on(() => manager.client.tell(update)));
    update();
  });
}
