// The benchmark's rows that need a kernel with vkms, each under waygate and then under weston. Arguments name the rows.
// Run it with WAYGATE_VM=counted, so that the guest's clock counts instructions.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { compile } from '../../bench/compile.js';
import { compare, format, median } from '../../bench/table.js';
import { attempt, sh } from './guest.js';
import { force } from './kiosk.js';
import { boot, copyProject, isUp, PROJECT, shutDown, STATE } from './machine.js';

const SECONDS = 15;
const [MAX_LATENCY, MIN_SHARE] = [18, 0.99];
/** The frames that bench/c/sign.c takes for one sample, and the samples whose mean is one figure. */
const [SAMPLE, SAMPLES] = [100, 10];
/** By the first of these frames V8 has optimised little, and by the second all that it ever will. */
const [EARLY, LATE] = [1100, 10_000];
const STARTS = 5;
const AN_HOUR = 3_600_000;

const SIGN = '/usr/local/bin/sign';

/** Each has a command, and the config with which that starts a client, as a kiosk's does. */
const WAYGATE = {
  command:
    'waygate serve --backend drm --renderer pixman --socket bench --config $PWD/config --root-control $PWD/control',
  starting: (client) => `[[start]]\ncommand = ["${client}"]`,
};
const weston = (renderer) => ({
  command:
    `env -u WAYLAND_DISPLAY weston --backend=drm --drm-device=card1 --renderer=${renderer} --shell=kiosk ` +
    '--config=$PWD/config --continue-without-input --idle-time=0 --socket=bench',
  starting: (client) => `[autolaunch]\npath=${client}`,
});

/** The milliseconds from commit to screen of each frame that was shown. */
async function latencies({ command }) {
  const output = await sh(`export XDG_RUNTIME_DIR=$(mktemp -d -p /var/tmp) WAYLAND_DISPLAY=bench
    cd $XDG_RUNTIME_DIR; touch config
    ${command} >log 2>&1 &
    until wayland-info 2>/dev/null | grep -q wl_output; do kill -0 $! || { cat log; exit 1; }; sleep 1; done
    # The clock runs on while the guest waits for the host's disk, so everything is read once beforehand.
    timeout -s INT 3 weston-presentation-shm -f >/dev/null || true
    # Without --foreground the client gets the signal twice, and dies with its last 50 lines unwritten.
    timeout --foreground -s INT ${SECONDS} weston-presentation-shm -f >frames || true
    kill $!; wait; cat frames`);
  return [...output.matchAll(/c2p +(\d+) ms/g)].map(([, time]) => Number(time));
}

/** Starts a server, which starts the client. Gives the milliseconds until its first frame, and then its samples. */
async function runSign({ command, starting }, kind, frames) {
  const script = `export XDG_RUNTIME_DIR=$(mktemp -d -p /var/tmp); cd $XDG_RUNTIME_DIR
    echo "${starting('$PWD/client').replaceAll('"', '\\"')}" >config; mkfifo report
    printf '#!/bin/sh\\nexec %s' "${SIGN} ${kind} ${frames} $PWD/report" >client; chmod +x client
    echo $EPOCHREALTIME
    ${command} >log 2>&1 & server=$!
    { timeout 600 cat report || true; kill $server; } &
    wait $server || cat log; : <>report; wait`;
  const { status, output } = await attempt(script, '', AN_HOUR);
  const [[start], [shown] = [], ...samples] = output.split('\n').map((line) => line.split(' ').map(Number));
  if (status !== 0 || !shown) throw new Error(`The client failed under ${command}\n${output}`);
  return { startUp: shown - 1000 * start, samples };
}

/** Gives a function for the server's CPU time a frame, over the thousand frames before the one that it is asked for. */
async function frameCost(server, kind, frames) {
  const { samples } = await runSign(server, kind, frames);
  return (frame) => {
    const taken = samples.slice(frame / SAMPLE - SAMPLES, frame / SAMPLE);
    const wanted = (scannedOut) => (kind === 'dmabuf' ? scannedOut >= SAMPLE : scannedOut === 0);
    if (taken.length < SAMPLES || !taken.every(([, scannedOut]) => wanted(scannedOut)))
      throw new Error(
        `${server.command} did not show ${kind} frames in the expected way: ${taken.join('; ')}`,
      );
    return taken.reduce((sum, [cost]) => sum + cost, 0) / SAMPLES;
  };
}

/** weston's cost does not change with time. */
async function frameLines(work, kind, renderer, peer, most) {
  const ours = await frameCost(WAYGATE, kind, LATE);
  const theirs = (await frameCost(weston(renderer), kind, EARLY))(EARLY);
  return [
    compare(`${work}, by frame ${LATE.toLocaleString('en')}`, ours(LATE), peer, theirs, most),
    compare(`The same, by frame ${EARLY.toLocaleString('en')}`, ours(EARLY), peer, theirs, most),
  ];
}

/** The first start reads the files from the host's disk, and is left out. */
async function startUp(server) {
  const times = [];
  while (times.length <= STARTS) times.push((await runSign(server, 'shm', 1)).startUp);
  return median(times.slice(1));
}

/** The clock runs on while the guest waits for the host's files, so the daemon gets its libraries from the guest's. */
async function copyDependencies() {
  const { packages } = JSON.parse(readFileSync(`${PROJECT}/package-lock.json`, 'utf8'));
  const needed = Object.entries(packages).flatMap(([path, { dev, devOptional }]) =>
    path && !dev && !devOptional && existsSync(`${PROJECT}/${path}`) ? path : [],
  );
  const options = { cwd: PROJECT, maxBuffer: 1 << 28 };
  const archive = execFileSync('tar', ['-c', '--exclude=*.map', '--exclude=*.ts', ...needed], options);
  await sh('tar -x -C dist; ln -s ../dist/node_modules bin/', archive);
}

const ROWS = {
  async latency() {
    const [ours, theirs] = [await latencies(WAYGATE), await latencies(weston('pixman'))];
    return [
      {
        work: 'Commit to screen on vkms, `weston-presentation-shm -f`',
        ours: `${median(ours)} ms`,
        beside: `weston: ${median(theirs)} ms`,
        ratio: median(ours) / median(theirs),
        target: `${MAX_LATENCY} ms`,
        met: median(ours) <= MAX_LATENCY,
      },
      {
        work: `The same: frames shown in ${SECONDS} seconds`,
        ours: `${ours.length}`,
        beside: `weston: ${theirs.length}`,
        ratio: ours.length / theirs.length,
        target: `${Math.round(100 * (1 - MIN_SHARE))}% fewer`,
        met: ours.length >= MIN_SHARE * theirs.length,
      },
    ];
  },

  kiosk: () =>
    frameLines('CPU a frame on vkms, a fullscreen shm client', 'shm', 'pixman', 'weston pixman', 1),

  // With pixman, weston takes no dma-bufs at all.
  scanout: () =>
    frameLines('CPU a frame on vkms, a dma-buf that is scanned out', 'dmabuf', 'gl', 'weston GL', 1.5),

  async service() {
    const [ours, theirs] = [await startUp(WAYGATE), await startUp(weston('pixman'))];
    const node = await sh('node -e 0; start=$EPOCHREALTIME; node -e 0; echo $start $EPOCHREALTIME');
    const [start, end] = node.split(' ').map((seconds) => 1000 * seconds);
    return [
      compare('Start to first client frame on vkms', ours, 'weston pixman', theirs, 1.5),
      compare('The same', ours, '`node -e 0`', end - start),
    ];
  },
};

const borrowed = isUp();
if (!borrowed) await boot();
try {
  await copyProject();
  const protocols = ['xdg-shell', 'presentation-time', 'linux-dmabuf-v1'];
  const sign = compile(STATE, 'sign', { protocols, libraries: ['wayland-client'] });
  await sh(`install /dev/stdin ${SIGN}`, readFileSync(sign));
  await copyDependencies();
  await sh('modprobe virtio-gpu; udevadm settle');
  await force('Virtual-1', 'off');
  await sh('modprobe vkms; udevadm settle; chvt 7');
  for (const name of process.argv.slice(2))
    for (const line of await ROWS[name]()) console.log(format(name, line));
} finally {
  if (!borrowed) shutDown();
}
