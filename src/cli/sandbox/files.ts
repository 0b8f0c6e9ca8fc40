/** What `waygate sandbox` shows to a program besides the system. It is all under /run/host, so that the home stays empty. */
import { existsSync } from 'node:fs';
import type { Mount } from '../../exec/bubblewrap.js';
import { FIXED_PATH } from '../../policy/files.js';
import { packagePath } from '../../sys/package.js';

const HOST = '/run/host';

export interface SandboxFiles {
  readonly mounts: readonly Mount[];
  /** The variables through which programs find them. */
  readonly env: Readonly<Record<string, string>>;
}

function show(paths: readonly (readonly [source: string, name: string])[]): Mount[] {
  return paths
    .filter(([source]) => existsSync(source))
    .map(([source, name]) => ['--ro-bind', source, `${HOST}/${name}`]);
}

/** The user's own fonts, icons and themes, and the settings that choose among them. */
export function usersLook(home = '/nonexistent'): SandboxFiles {
  const { XDG_DATA_HOME: data = `${home}/.local/share`, XDG_CONFIG_HOME: config = `${home}/.config` } =
    process.env;
  const kinds = ['fonts', 'icons', 'themes'];
  const settings = ['gtk-3.0/settings.ini', 'gtk-4.0/settings.ini'];
  return {
    mounts: show([
      ...kinds.map((kind) => [`${data}/${kind}`, `share/${kind}`] as const),
      ...kinds.map((kind) => [`${home}/.${kind}`, `old-share/${kind}`] as const),
      ...settings.map((file) => [`${config}/${file}`, `config/${file}`] as const),
    ]),
    env: {
      XDG_DATA_DIRS: `${HOST}/share:${HOST}/old-share:/usr/local/share:/usr/share`,
      XDG_CONFIG_DIRS: `${HOST}/config:/etc/xdg`,
      XCURSOR_PATH: `${HOST}/share/icons:${HOST}/old-share/icons:/usr/share/icons:/usr/share/pixmaps`,
    },
  };
}

/** Node and this package, so that the program can run `waygate exec`. */
export function ownCommand(): SandboxFiles {
  const parts = ['package.json', 'bin', 'dist', 'prebuilds', 'node_modules'];
  // npm may have put the package's dependencies beside it.
  const shared = /^.*\/node_modules(?=\/)/.exec(packagePath('bin'))?.[0];
  const node = process.execPath;
  return {
    mounts: [
      ...show(parts.map((part) => [packagePath(part), `waygate/${part}`] as const)),
      ...show(shared ? [[shared, 'node_modules']] : []),
      [node.startsWith('/usr/') ? '--symlink' : '--ro-bind', node, `${HOST}/bin/node`],
      ['--symlink', '../waygate/bin/waygate.js', `${HOST}/bin/waygate`],
    ],
    env: { PATH: `${HOST}/bin:${FIXED_PATH}` },
  };
}
