/** `waygate/testing`: drives Wayland programs on a display in the test's own process. */
export { WaygateError } from '../sys/errors.js';
export type { BaselineOptions } from './baseline.js';
export type { Display } from './display.js';
export { type DisplayOptions, launchDisplay } from './launch.js';
export type { ClickOptions, Locator, WindowLocator } from './locator.js';
export type { Output, OutputOptions } from './output.js';
export type { Program, SpawnOptions } from './program.js';
export type { Image, ScreenshotOptions } from './viewable.js';
export type { WindowInfo, WindowQuery } from './windows.js';
