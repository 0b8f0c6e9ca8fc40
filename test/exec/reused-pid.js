// For sharing.test.js, in a pid namespace. An outsider connects to a launch's socket and ends. Before the gate has
// accepted the connection, a member of the launch gets the outsider's pid. This prints what the gate then logs.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { Gate } from '../../dist/exec/gate.js';
import { parseConfig } from '../../dist/policy/config.js';
import { systemClock as clock } from '../../dist/sys/clock.js';
import { createLogger } from '../../dist/sys/log.js';
import { claimSocket } from '../../dist/wire/listener.js';
import { Server } from '../../dist/wire/server.js';

const directory = process.argv[2];
process.chdir(directory);
spawnSync('mkfifo', ['wanted', 'got']);
const script =
  'read pid <wanted; echo $((pid - 1)) >/proc/sys/kernel/ns_last_pid; sleep 600 & echo $! >got; wait';
const toml = `[[start]]\ncommand = ["sh", "-c", "${script}"]\ncwd = "${directory}"
grant = ["clipboard"]\nshare_grants = true`;

function write(json) {
  const record = JSON.parse(json);
  if (!record.peerPid && record.level !== 'error') return;
  writeSync(1, JSON.stringify({ ...record, reused }));
  process.exit();
}
const log = createLogger('info', { write });
const config = parseConfig(Buffer.from(toml), 'config', 0).value;
new Gate({ server: new Server(log), config, log, clock, socket: claimSocket('wayland-0', directory) });

// Nothing from here on lets the loop run.
const name = readdirSync('.').find((file) => file.startsWith('waygate-launch-'));
const { pid } = spawnSync('python3', [
  '-c',
  `import socket; socket.socket(socket.AF_UNIX).connect("${name}")`,
]);
writeFileSync('wanted', `${pid}\n`);
const reused = Number(readFileSync('got', 'utf8')) === pid;
