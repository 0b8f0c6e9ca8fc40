/** waygate/client: windows and trusted launches, on any Wayland compositor. */
export { type App, type Frame, openApp } from './app/app.js';
export type { AppEvents, KeyEvent } from './app/input.js';
export type { AppOptions } from './app/options.js';
export type { Overlay, SliderOptions } from './app/overlay.js';
export { ProtocolError } from './transport.js';
export {
  ensureTrusted,
  type EnsureTrustedOptions,
  exec,
  type ExecOptions,
  type ExecProcess,
} from './exec.js';
