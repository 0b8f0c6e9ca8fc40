/** What the parts of a screen work with. */
import type { Attachments } from '../../render/attachments.js';
import type { Renderer } from '../../render/renderer.js';
import type { RendererSource } from '../../render/source.js';
import type { DmabufBuffer } from '../../graphics/buffer.js';
import type { Clock } from '../../sys/clock.js';
import type { Logger } from '../../sys/log.js';
import type { Device } from './device.js';
import type { Framebuffer } from './framebuffer.js';
import type { Pipe } from './pipe.js';

/** Shared by all screens of a card. */
export interface CardContext {
  readonly device: Device;
  /** Clients' buffers as the card knows them, or nothing for those that it cannot import. */
  readonly imports: Attachments<DmabufBuffer, Framebuffer | undefined>;
  readonly renderers: RendererSource;
  readonly clock: Clock;
  readonly log: Logger;
}

/** What draws one screen's frames, and what shows them. */
export interface Hardware extends CardContext {
  readonly pipe: Pipe;
  readonly renderer: Renderer;
}
