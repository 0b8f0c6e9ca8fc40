/** zwlr_gamma_control_manager_v1: lends an output's gamma table to one client at a time, such as a night light. */
import { fstatSync } from 'node:fs';
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import { messageOf } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { dispose, Scope } from '../sys/scope.js';
import { Mapping } from '../sys/shm.js';
import {
  ZwlrGammaControlManagerV1,
  ZwlrGammaControlV1,
} from '../wire/generated/wlr-gamma-control-unstable-v1.js';
import { outputOf } from './wl-output.js';

export function offerGammaControl({ server }: Compositor): void {
  const controlled = new Set<Output>();
  server.addGlobal(ZwlrGammaControlManagerV1, 1, 'output-control', (manager) =>
    manager.implement({
      getGammaControl(resource, outputResource) {
        const control = resource.scope.use(new Scope());
        function fail(): void {
          dispose(control);
          resource.sendFailed();
          resource.makeInert();
        }
        const output = outputOf(outputResource);
        const gamma = output?.screen.gamma;
        if (!gamma || controlled.has(output)) return fail();

        controlled.add(output);
        control.defer(() => {
          controlled.delete(output);
          gamma.set(undefined);
        });
        control.use(output.removed.on(fail));
        resource.implement({
          setGamma(fd) {
            if (!gamma.set(readRamps(resource, fd, gamma.size))) fail();
          },
        });
        resource.sendGammaSize(gamma.size);
      },
    }),
  );
}

/** Maps the file, because a read of whatever a client sends could block. */
function readRamps(resource: ZwlrGammaControlV1, fd: UniqueFd, entries: number): Uint16Array {
  const { invalidGamma } = ZwlrGammaControlV1.Error;
  const bytes = 3 * entries * Uint16Array.BYTES_PER_ELEMENT;
  const { size } = fstatSync(fd.get());
  if (size !== bytes)
    throw resource.error(invalidGamma, `three ramps of ${entries} entries take ${bytes} bytes, not ${size}`);
  try {
    using mapping = new Mapping(fd, bytes, { shared: false });
    return new Uint16Array(mapping.bytes.slice().buffer);
  } catch (error) {
    throw resource.error(invalidGamma, messageOf(error));
  }
}
