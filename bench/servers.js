// The servers that are compared, each headless on a socket of its own.
import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { PROJECT, SCRATCH, start } from './processes.js';

/** @typedef {{ pid: number, env: { WAYLAND_DISPLAY: string } }} Server `env` is for its clients. */

export const WAYGATE = [process.execPath, `${PROJECT}/bin/waygate.js`];
export const WLROOTS = { WLR_BACKENDS: 'headless', WLR_RENDERER: 'pixman' };
export const FULL_HD = { width: 1920, height: 1080 };

/**
 * @param {string[]} argv
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {Promise<Server>}
 */
async function serve(argv, env) {
  const directory = mkdtempSync(`${SCRATCH}/run-`);
  const { pid, failure } = start(argv, { ...env, XDG_RUNTIME_DIR: directory });
  for (;;) {
    const name = readdirSync(directory).find((file) => /^wayland-\d+$/.test(file));
    await Promise.race([setTimeout(20), failure]);
    if (name) return { pid, env: { WAYLAND_DISPLAY: `${directory}/${name}` } };
  }
}

/**
 * The path of a new file that holds `text`.
 * @param {string} text
 */
export function configFile(text) {
  const path = `${mkdtempSync(`${SCRATCH}/config-`)}/config`;
  writeFileSync(path, text);
  return path;
}

/**
 * @param {string[]} [flags]
 * @param {NodeJS.ProcessEnv} [env]
 */
export function waygate(flags = [], env) {
  return serve([...WAYGATE, 'serve', '--backend', 'headless', '--size', '1920x1080', ...flags], env);
}

/** @param {'pixman' | 'vulkan' | 'gles'} renderer */
export function composingWaygate(renderer, { width, height } = FULL_HD) {
  return serve([process.execPath, `${PROJECT}/bench/composing.js`, renderer, `${width}`, `${height}`]);
}

/** @param {Server} upstream */
export function guard(upstream) {
  return serve([...WAYGATE, 'guard', '--upstream', upstream.env.WAYLAND_DISPLAY]);
}

/** @param {Server} upstream */
export function relay(upstream) {
  return serve([`${SCRATCH}/relay`, upstream.env.WAYLAND_DISPLAY]);
}

/** @param {Server} upstream */
export function nodeRelay(upstream) {
  return serve([process.execPath, `${PROJECT}/bench/relay.js`, upstream.env.WAYLAND_DISPLAY]);
}

export function spawner() {
  return serve([process.execPath, `${PROJECT}/bench/spawner.js`]);
}

export function sway() {
  const config = 'output * resolution 1920x1080\nxwayland disable\nswaybg_command -\ndefault_border none\n';
  return serve(['sway', '--config', configFile(config)], WLROOTS);
}

/** @param {'pixman' | 'gl'} renderer */
export function weston(renderer) {
  const flags = ['--backend=headless', '--shell=kiosk', '--width=1920', '--height=1080', '--no-config'];
  return serve(['weston', ...flags, '--idle-time=0', `--renderer=${renderer}`]);
}
