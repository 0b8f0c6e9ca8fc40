/** zwlr_output_configuration_v1: new settings for all outputs, tested first and applied together. */
import { isEmpty, isTransform } from '../graphics/geometry.js';
import type { Mode } from '../graphics/screen.js';
import {
  ZwlrOutputConfigurationHeadV1,
  ZwlrOutputConfigurationV1,
  type ZwlrOutputConfigurationV1Requests,
  ZwlrOutputHeadV1,
} from '../wire/generated/wlr-output-management-unstable-v1.js';
import type { Outputs, OutputSettings } from '../compositor/outputs.js';
import { Output } from '../compositor/output.js';

/** What a zwlr_output_mode_v1 stands for. */
export class HeadMode {
  constructor(
    readonly output: Output,
    readonly mode: Mode,
  ) {}
}

export class OutputConfiguration implements ZwlrOutputConfigurationV1Requests {
  readonly #settings = new Map<Output, OutputSettings>();
  readonly #heads: ZwlrOutputConfigurationHeadV1[] = [];
  #possible = true;
  #used = false;

  constructor(
    private readonly resource: ZwlrOutputConfigurationV1,
    private readonly outputs: Outputs,
    private readonly isUpToDate: () => boolean,
  ) {
    resource.implement(this).scope.defer(() => this.#heads.forEach((head) => head.destroy()));
  }

  enableHead(resource: ZwlrOutputConfigurationHeadV1, head: ZwlrOutputHeadV1): void {
    const { Error: code } = ZwlrOutputConfigurationHeadV1;
    const output = this.#include(head, true);
    this.#heads.push(resource);
    if (!output) return;
    let hasAdaptiveSync = false;
    const set = <K extends keyof OutputSettings>(key: K, value: OutputSettings[K]): void => {
      const settings = this.#settings.get(output)!;
      if (key in settings) throw resource.error(code.alreadySet, `the ${key} is set already`);
      this.#settings.set(output, { ...settings, [key]: value });
    };
    resource.implement({
      setMode(modeResource) {
        const listed = modeResource.owner(HeadMode);
        if (listed?.output !== output)
          throw resource.error(code.invalidMode, 'the mode belongs to another head');
        set('mode', listed.mode);
      },
      setCustomMode(width, height, refresh) {
        if (isEmpty({ width, height }) || refresh < 0)
          throw resource.error(code.invalidCustomMode, `there is no mode ${width}x${height}@${refresh}`);
        set('mode', { width, height, refresh });
      },
      setPosition: (x, y) => set('position', { x, y }),
      setTransform(transform) {
        if (!isTransform(transform))
          throw resource.error(code.invalidTransform, `there is no transform ${transform}`);
        set('transform', transform);
      },
      setScale(scale) {
        if (scale <= 0) throw resource.error(code.invalidScale, `a scale must be positive, not ${scale}`);
        // Clients are told a scale in 120ths, and wl_fixed cannot even hold 1.2.
        set('scale', Math.round(scale * 120) / 120);
      },
      setAdaptiveSync: (state) => {
        if (state > ZwlrOutputHeadV1.AdaptiveSyncState.enabled)
          throw resource.error(code.invalidAdaptiveSyncState, `there is no state ${state}`);
        if (hasAdaptiveSync) throw resource.error(code.alreadySet, 'adaptive sync is set already');
        hasAdaptiveSync = true;
        this.#possible &&= state === ZwlrOutputHeadV1.AdaptiveSyncState.disabled;
      },
    });
  }

  disableHead(head: ZwlrOutputHeadV1): void {
    this.#include(head, false);
  }

  test(): void {
    this.#conclude(() => true);
  }

  apply(): void {
    this.#conclude(() => this.outputs.configureAll(this.#settings).ok);
  }

  #requireUnused(): void {
    if (this.#used)
      throw this.resource.error(
        ZwlrOutputConfigurationV1.Error.alreadyUsed,
        'a configuration is used only once',
      );
  }

  /** Returns nothing for a head that has been unplugged, which also makes the configuration out of date. */
  #include(head: ZwlrOutputHeadV1, enabled: boolean): Output | undefined {
    this.#requireUnused();
    const output = head.owner(Output);
    if (output && this.#settings.has(output))
      throw this.resource.error(
        ZwlrOutputConfigurationV1.Error.alreadyConfiguredHead,
        `${output.name} is in it already`,
      );
    if (output) this.#settings.set(output, { enabled });
    return output;
  }

  #conclude(act: () => boolean): void {
    this.#requireUnused();
    this.#used = true;
    if (!this.isUpToDate()) return this.resource.sendCancelled();
    const forgotten = [...this.outputs.connected].find((output) => !this.#settings.has(output));
    if (forgotten)
      throw this.resource.error(
        ZwlrOutputConfigurationV1.Error.unconfiguredHead,
        `${forgotten.name} is left out`,
      );
    const passes =
      this.#possible &&
      [...this.#settings].every(([output, settings]) => this.outputs.test(output, settings).ok);
    if (passes && act()) this.resource.sendSucceeded();
    else this.resource.sendFailed();
  }
}
