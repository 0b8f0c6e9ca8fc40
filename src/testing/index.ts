/** `waygate/testing`: drives Wayland programs on a display in the test's own process. */
export { WaygateError } from '../sys/errors.js';
export type { BaselineOptions } from '../automation/baseline.js';
export type { Display } from './display.js';
export { type DisplayOptions, launchDisplay } from './launch.js';
export type { ClickOptions, Locator, WindowLocator } from '../automation/locator.js';
export type { Output, OutputOptions } from '../automation/output.js';
export type { Program, SpawnOptions } from '../automation/program.js';
export type { Image, ScreenshotOptions } from '../automation/viewable.js';
export type { WindowInfo, WindowQuery } from '../automation/windows.js';
