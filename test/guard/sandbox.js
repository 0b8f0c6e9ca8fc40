// Runs `waygate sandbox` on a host, as an ordinary user who has a home.
import { chownSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { WAYGATE } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { startProcess } from '../support/processes.js';

const NOBODY = 65534;

/** Root becomes nobody, who gets the project and Node under /mnt, since it may be unable to reach them where they are. */
function waygateAsUser() {
  if (process.getuid() !== 0) return [process.execPath, WAYGATE];
  const script = `mount -t tmpfs tmpfs /mnt && mkdir /mnt/waygate && touch /mnt/node &&
    mount --bind ${dirname(dirname(WAYGATE))} /mnt/waygate && mount --bind ${process.execPath} /mnt/node &&
    exec setpriv --reuid=${NOBODY} --regid=${NOBODY} --clear-groups --pdeathsig=TERM /mnt/node /mnt/waygate/bin/waygate.js "$@"`;
  return ['unshare', '--mount', 'sh', '-c', script, 'sh'];
}

/** A folder that belongs to the ordinary user. */
export function usersFolder(t) {
  const folder = scratch(t);
  if (process.getuid() === 0) chownSync(folder.path, NOBODY, NOBODY);
  return folder;
}

/** Returns a function that starts a sandbox with these arguments. It has `home`. */
export function sandboxOn(t, host) {
  const home = usersFolder(t);
  mkdirSync(`${home.path}/.ssh`);
  home.write('.ssh/id_ed25519', 'secret');
  function start(t, args, { env, wrapper = [], ...options } = {}) {
    const variables = { ...host.env, HOME: home.path, ...env };
    return startProcess(t, [...wrapper, ...waygateAsUser(), 'sandbox', ...args], {
      env: variables,
      cwd: '/',
      ...options,
    });
  }
  return Object.assign(start, { home });
}
