// Launching a program through the gate.
import { residentMegabytes, sampler } from '../processes.js';
import { configFile, spawner, waygate } from '../servers.js';
import { compare, medians } from '../table.js';

const POLICY = '[[allow]]\nprogram = "/usr/bin/true"\n[limits]\nlaunches_per_minute = 1000000\n';
const BALLAST = '--import=data:text/javascript,globalThis.ballast=Buffer.alloc(500e6,1)';

/** @type {import('../table.js').Rows} */
export const rows = {
  async exec() {
    const small = await waygate(['--config', configFile(POLICY)]);
    const large = await waygate(['--config', configFile(POLICY)], { NODE_OPTIONS: BALLAST });
    if (residentMegabytes(large.pid) < 500) throw new Error('The ballast is not resident.');
    const [ours, heavy, bare, theirs] = await medians(80, [
      sampler(['client', 'exec', '25'], small.env),
      sampler(['client', 'exec', '25'], large.env),
      sampler(['client', 'exec', '25'], (await spawner()).env),
      sampler(['stopwatch', '25', '/usr/bin/true']),
    ]);
    return [
      compare('exec request to exit event, for `true`', ours, 'posix_spawn and wait', theirs, 1.4),
      compare('The same with 500 MB resident', heavy, 'posix_spawn and wait', theirs, 1.4),
      compare('The first, against another peer', ours, 'a Node that only spawns and waits', bare),
    ];
  },
};
