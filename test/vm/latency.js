// The benchmark's `latency` row: weston-presentation-shm on vkms, under waygate and then under weston.
// Run it with WAYGATE_VM=counted, so that the guest's clock counts instructions.
import { format } from '../../bench/table.js';
import { sh } from './guest.js';
import { force } from './kiosk.js';
import { boot, copyProject, isUp, shutDown } from './machine.js';

const SECONDS = 15;
const [MAX_LATENCY, MIN_SHARE] = [18, 0.99];

/** The milliseconds from commit to screen of each frame that was shown. */
async function measure(server) {
  const output = await sh(`export XDG_RUNTIME_DIR=$(mktemp -d) WAYLAND_DISPLAY=bench
    ${server} >$XDG_RUNTIME_DIR/log 2>&1 &
    until wayland-info 2>/dev/null | grep -q wl_output; do kill -0 $! || { cat $XDG_RUNTIME_DIR/log; exit 1; }; sleep 1; done
    # The clock runs on while the guest waits for the host's disk, so everything is read once beforehand.
    timeout -s INT 3 weston-presentation-shm -f >/dev/null || true
    # Without --foreground the client gets the signal twice, and dies with its last 50 lines unwritten.
    timeout --foreground -s INT ${SECONDS} weston-presentation-shm -f >$XDG_RUNTIME_DIR/frames || true
    kill $!; wait; cat $XDG_RUNTIME_DIR/frames`);
  return [...output.matchAll(/c2p +(\d+) ms/g)].map(([, time]) => Number(time));
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const borrowed = isUp();
if (!borrowed) await boot();
try {
  await copyProject();
  await sh('modprobe virtio-gpu; udevadm settle');
  await force('Virtual-1', 'off');
  await sh('modprobe vkms; udevadm settle; chvt 7');
  const ours = await measure('waygate serve --backend drm --renderer pixman --socket bench');
  const theirs = await measure(
    'env -u WAYLAND_DISPLAY weston --backend=drm --drm-device=card1 --renderer=pixman --shell=kiosk --no-config ' +
      '--continue-without-input --idle-time=0 --socket=bench',
  );
  const lines = [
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
  for (const line of lines) console.log(format('latency', line));
} finally {
  if (!borrowed) shutDown();
}
