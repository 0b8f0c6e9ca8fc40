/** zwlr_output_power_manager_v1: turns screens off and on. */
import type { Compositor } from '../compositor/compositor.js';
import {
  ZwlrOutputPowerManagerV1,
  ZwlrOutputPowerV1,
} from '../wire/generated/wlr-output-power-management-unstable-v1.js';
import { outputOf } from './wl-output.js';

export function offerOutputPower({ server, outputs }: Compositor): void {
  server.addGlobal(ZwlrOutputPowerManagerV1, 1, 'output-control', (manager) =>
    manager.implement({
      getOutputPower(resource, outputResource) {
        const output = outputOf(outputResource);
        if (!output) return fail();
        let told: boolean | undefined;
        const tell = (): void => {
          const { on } = output.screen.state;
          if (on !== told) resource.sendMode(Number((told = on)));
        };
        function fail(): void {
          resource.sendFailed();
          resource.withdraw();
        }
        resource.implement({
          setMode(mode) {
            if (mode > ZwlrOutputPowerV1.Mode.on)
              throw resource.error(ZwlrOutputPowerV1.Error.invalidMode, `there is no mode ${mode}`);
            if (!outputs.configure(output, { powered: mode === ZwlrOutputPowerV1.Mode.on }).ok) fail();
          },
        });
        resource.scope.use(output.changed.on(tell));
        resource.scope.use(output.removed.on(fail));
        tell();
      },
    }),
  );
}
