// The kiosk service in the guest, set up as an administrator would, and windows on it.
import { Program, sh } from './guest.js';

export const SOCKET = '/run/waygate/wayland-0';
const DROP_INS = '/etc/systemd/system/waygate.service.d';

/** A drop-in that runs the daemon through guest/faults.js, so that `arm` works. */
export const WITH_FAULTS = `[Service]
ExecStart=
ExecStart=node /opt/waygate/test/vm/guest/faults.js serve --backend drm $WAYGATE_OPTIONS
SyslogIdentifier=waygate`;

export function addDropIn(text) {
  return sh(`mkdir -p ${DROP_INS}; cat >${DROP_INS}/test.conf; systemctl daemon-reload`, text);
}

/** Installs the units and starts the service. When `t` ends, the guest is as it was. */
export async function startKiosk(t, { options = '', config = '', dropIn, unit = 'waygate.service' } = {}) {
  if (dropIn) await addDropIn(dropIn);
  const cursor = await sh(
    `systemd/install >/dev/null 2>&1; cat >/etc/waygate/waygate.toml
    echo 'WAYGATE_OPTIONS=${options}' >/etc/default/waygate
    journalctl -n 1 -o export | sed -n 's/^__CURSOR=//p'`,
    config,
  );
  const kiosk = new Kiosk(cursor);
  t.teardown(() => kiosk.stop());
  await sh(`systemctl start ${unit} || { journalctl -u waygate -n 30; false; }`);
  return kiosk;
}

class Kiosk {
  #programs = [];

  constructor(cursor) {
    // With no unit to match: journald cannot tell whose a line is if its writer has already exited.
    this.journal = this.run(
      `journalctl -f -o json --output-fields=MESSAGE,PRIORITY,SYSLOG_IDENTIFIER --after-cursor '${cursor}'`,
      JSON.parse,
    );
  }

  run(command, parse) {
    const program = new Program(command, parse);
    this.#programs.push(program);
    return program;
  }

  logged(pattern) {
    return this.journal.next(
      Object.assign(({ MESSAGE }) => pattern.test(MESSAGE), { toString: () => `${pattern}` }),
    );
  }

  /** All that the daemon and its children have written so far. */
  async #lines() {
    await sh('journalctl --sync; echo caught up | systemd-cat');
    await this.logged(/^caught up$/);
    return this.journal.records.filter(({ SYSLOG_IDENTIFIER }) => SYSLOG_IDENTIFIER === 'waygate');
  }

  async count(pattern) {
    return (await this.#lines()).filter(({ MESSAGE }) => pattern.test(MESSAGE)).length;
  }

  /** Warnings, errors, and whatever is not a log line at all. */
  async complaints() {
    return (await this.#lines())
      .filter(({ PRIORITY, MESSAGE }) => PRIORITY <= 4 || !/^[A-Z]\w+ {2}/.test(MESSAGE))
      .map(({ MESSAGE }) => MESSAGE);
  }

  property(name) {
    return sh(`systemctl show --value -p ${name} waygate`);
  }

  /** Sets off one of the faults of guest/faults.js. */
  async arm(fault) {
    await sh(`echo ${fault} >/run/fault; systemctl kill --kill-whom=main --signal=USR2 waygate`);
    await this.logged(/armed/);
  }

  async reload(config) {
    await sh('cat >/etc/waygate/waygate.toml; systemctl reload waygate', config);
  }

  /** Resolves once its first frame has been presented. */
  async openWindow(kind = 'shm', output = '') {
    const window = new Window(
      this.run(`node test/vm/guest/window.js ${SOCKET} ${kind} ${output}`, JSON.parse),
    );
    await window.draw();
    return window;
  }

  async stop() {
    await Promise.all(this.#programs.map((program) => program.stop()));
    await sh(`systemctl stop waygate.socket waygate.service
      rm -rf ${DROP_INS} /etc/waygate /etc/default/waygate`);
  }
}

/** The host's end of guest/window.js. */
class Window {
  constructor(program) {
    this.program = program;
  }

  /** The arguments of the next event of one of those names, after its name. */
  event(...names) {
    return this.program.next(
      Object.assign(([name]) => names.includes(name), { toString: () => names.join() }),
    );
  }

  /** Resolves when the daemon has the commit, whether or not a screen can show it. */
  async commit(what = 'next') {
    this.program.send(what);
    await this.event('committed');
  }

  async feedback() {
    [, this.last] = await this.event('feedback');
    return this.last;
  }

  async draw(what) {
    await this.commit(what);
    return this.feedback();
  }

  close() {
    return this.program.stop();
  }
}

/** Forces a connector `on` or `off`, or back to `detect`. The kernel leaves it to us to announce that. */
export function force(connector, status) {
  return sh(`echo ${status} >/sys/class/drm/card0-${connector}/status; udevadm trigger /dev/dri/card0`);
}

/** What the kernel's state says that each plane of a card shows, in order. */
export async function planes(card = 0) {
  const state = await sh(`cat /sys/kernel/debug/dri/${card}/state`);
  return [...state.matchAll(/^plane\[.*?\bfb=(\d+)(.*?)crtc-pos=(\S+)/gms)].map(([, fb, details, place]) => ({
    fb: +fb,
    imported: details.includes('imported=yes'),
    place,
  }));
}

/** Gives the bochs card its driver, or takes that away as unplugging the card would. Its output is Virtual-3. */
export function secondCard(present) {
  const unbind = `for card in /sys/bus/pci/drivers/bochs-drm/0000:*; do
    [ ! -e $card ] || basename $card >$card/driver/unbind; done`;
  return sh(present ? 'modprobe -r bochs; modprobe bochs' : unbind);
}
