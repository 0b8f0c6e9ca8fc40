/**
 * Drives graphical programs on a private display, from any test runner. Start with {@link launchDisplay}.
 *
 * @packageDocumentation
 */
export { WaygateError } from '../sys/errors.js';
export type { ClickOptions } from './devices.js';
export type { Display } from './display.js';
export { type DisplayOptions, launchDisplay } from './launch.js';
export type {
  Locator,
  LockScreenQuery,
  PanelQuery,
  WindowInfo,
  WindowLocator,
  WindowQuery,
} from './locator.js';
export type { DisplayOutput as Output, OutputOptions } from './output.js';
export type { SpawnedProgram as Program, SpawnOptions } from './program.js';
export type { BaselineOptions, RawScreenshot as Image, ScreenshotOptions } from './viewable.js';
export type { RoleOptions, WidgetInfo, WidgetLocator, WidgetRole } from './widgets.js';
