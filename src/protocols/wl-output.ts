/** wl_output and xdg-output, and the events that tell a surface which outputs it is on. */
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import { NO_SIZE, sameSize, type Size } from '../graphics/geometry.js';
import type { Client } from '../wire/client.js';
import { WlOutput } from '../wire/generated/wayland.js';
import { ZxdgOutputManagerV1, type ZxdgOutputV1 } from '../wire/generated/xdg-output-unstable-v1.js';
import { ResourceSet } from '../wire/resource.js';

/** The global of an enabled output. An output that comes back gets a new one. */
class OutputGlobal {
  readonly resources = new ResourceSet<WlOutput>();
  readonly xdgResources = new ResourceSet<ZxdgOutputV1>();
  readonly overrides = new WeakMap<Client, Size | undefined>();

  constructor(readonly output: Output) {}

  describe(resource: WlOutput): void {
    const { position, screen, scale, transform } = this.output;
    const { make, model, physicalSize, modes } = screen;
    const [{ x, y }, { width, height }, { mode }] = [position, physicalSize, screen.state];
    resource.sendGeometry(x, y, width, height, WlOutput.Subpixel.unknown, make, model, transform);
    const preferred = modes[0] && sameSize(modes[0], mode) ? WlOutput.Mode.preferred : 0;
    resource.sendMode(WlOutput.Mode.current | preferred, mode.width, mode.height, mode.refresh);
    resource.sendScale(Math.ceil(scale));
  }

  describeLogically(resource: ZxdgOutputV1): void {
    const { x, y, width, height } = { ...this.output.rect, ...this.overrides.get(resource.client) };
    resource.sendLogicalPosition(x, y);
    resource.sendLogicalSize(width, height);
    // From version 3, wl_output.done stands for it.
    if (resource.version < 3) resource.sendDone();
  }

  update(): void {
    for (const resource of this.xdgResources) this.describeLogically(resource);
    for (const resource of this.resources) {
      this.describe(resource);
      resource.sendDone();
    }
  }
}

const globals = new WeakMap<Output, OutputGlobal>();

/** Unset if the output has gone since the client bound it. */
export function outputOf(resource: WlOutput | null): Output | undefined {
  return resource?.owner(OutputGlobal)?.output;
}

/** The objects by which a client knows an output. */
export function outputResources(output: Output, client: Client): Iterable<WlOutput> {
  return globals.get(output)?.resources.of(client) ?? [];
}

/** Tells one client that the output has another logical size, or without `size`, its real one again. */
export function overrideLogicalSize(output: Output, client: Client, size: Size | undefined): void {
  const global = globals.get(output);
  if (!global || sameSize(global.overrides.get(client) ?? NO_SIZE, size ?? NO_SIZE)) return;
  global.overrides.set(client, size);
  for (const resource of global.xdgResources.of(client)) global.describeLogically(resource);
  for (const resource of global.resources.of(client)) resource.sendDone();
}

export function offerOutputs({ server, outputs, scene, pacing }: Compositor): void {
  outputs.added.on((output, lifetime) => {
    const global = new OutputGlobal(output);
    globals.set(output, global);
    lifetime.use(output.changed.on(() => global.update()));
    lifetime.use(
      server.addGlobal(WlOutput, 4, 'everyone', (resource) => {
        global.resources.add(resource.implement({}, global));
        global.describe(resource);
        resource.sendName(output.name);
        resource.sendDescription(output.description);
        resource.sendDone();
        for (const surface of pacing.surfacesOn(output))
          if (surface.client === resource.client) surface.resource.sendEnter(resource);
        outputs.bound.emit(output, resource);
      }),
    );
    lifetime.defer(() => {
      // Surfaces leave the output while their clients still know it.
      scene.settle();
      for (const resource of [...global.resources, ...global.xdgResources]) resource.withdraw();
    });
  });

  pacing.moved.on((surface, before) => {
    const now = pacing.outputsOf(surface);
    const resourcesOf = (some: readonly Output[], except: readonly Output[]): WlOutput[] =>
      some.flatMap((output) => (except.includes(output) ? [] : [...outputResources(output, surface.client)]));
    if (now.length === before.length && now.every((output) => before.includes(output))) return;
    surface.client.tell(() => {
      for (const resource of resourcesOf(now, before)) surface.resource.sendEnter(resource);
      for (const resource of resourcesOf(before, now)) surface.resource.sendLeave(resource);
    });
  });

  server.addGlobal(ZxdgOutputManagerV1, 3, 'everyone', (manager) =>
    manager.implement({
      getXdgOutput(resource, outputResource) {
        const global = outputResource.owner(OutputGlobal);
        if (!global) return resource.withdraw();
        resource.sendName(global.output.name);
        resource.sendDescription(global.output.description);
        global.describeLogically(global.xdgResources.add(resource));
        if (resource.version >= 3) outputResource.sendDone();
      },
    }),
  );
}
