// Displays for programs that nobody here wrote.
import { launch } from '../testing/support.js';

export const SCALES = (process.env.WAYGATE_SCALES ?? '1,1.5,2').split(',').map(Number);

/** Its logical size is the same at every scale. */
export function start(t, { scale = 1, ...options } = {}) {
  const size = `${1200 * scale}x${800 * scale}`;
  return launch(t, {
    size,
    scale,
    refresh: 60,
    accessibility: true,
    home: 'temporary',
    timeout: 60_000,
    ...options,
  });
}

export const java = (classPath, ...args) => [
  'java',
  '-Djavax.accessibility.assistive_technologies=org.GNOME.Accessibility.AtkWrapper',
  ...['-cp', `${classPath}:/usr/share/java/java-atk-wrapper.jar`, ...args],
];
