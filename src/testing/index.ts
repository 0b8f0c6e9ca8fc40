/**
 * Drives graphical programs on a private display, from any test runner. Start with {@link launchDisplay}.
 *
 * @packageDocumentation
 */
export { WaygateError } from '../sys/errors.js';
export { type ConnectOptions, connectDisplay } from './connect.js';
export type { Display } from './display.js';
export type {
  BaselineOptions,
  ClickOptions,
  DisplayOptions,
  LockScreenQuery,
  OutputOptions,
  PanelQuery,
  RoleOptions,
  ScreenshotOptions,
  SpawnOptions,
  WidgetInfo,
  WidgetRole,
  WindowInfo,
  WindowQuery,
} from './generated/calls.js';
export { launchDisplay } from './launch.js';
export { type Matchers, matchers } from './matchers.js';
export type { Locator, WindowLocator } from './locator.js';
export type { DisplayOutput as Output } from './output.js';
export type { SpawnedProgram as Program } from './program.js';
export type { RawScreenshot as Image } from './viewable.js';
export type { WidgetLocator } from './widgets.js';
