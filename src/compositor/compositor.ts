/** The compositor's parts. The protocols, in ../protocols, are how clients reach them. */
import type { Canvas } from '../graphics/canvas.js';
import type { Clock } from '../sys/clock.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Server } from '../wire/server.js';
import { Captures } from './capture/captures.js';
import { Idle } from './idle.js';
import { Outputs } from './outputs.js';
import { Pacing } from './pacing.js';
import { TextFields } from './seat/text-fields.js';
import { Seat } from './seat/seat.js';
import { Desktop } from './windows/desktop.js';
import type { LayoutName } from './windows/layout.js';
import { Scene } from './scene.js';

export interface CompositorOptions {
  readonly server: Server;
  readonly clock: Clock;
  readonly log: Logger;
  readonly layout: LayoutName;
  readonly createCanvas: () => Canvas;
}

/** Dispose it after its server, so that no client is left. */
export class Compositor implements Disposable {
  /** For what a protocol keeps beyond any one client. */
  readonly scope = new Scope();
  readonly server: Server;
  readonly clock: Clock;
  readonly log: Logger;
  readonly createCanvas: () => Canvas;
  readonly scene = new Scene();
  readonly textFields = new TextFields();
  readonly outputs: Outputs;
  readonly pacing: Pacing;
  readonly captures: Captures;
  readonly seat: Seat;
  readonly idle: Idle;
  readonly desktop: Desktop;

  constructor({ server, clock, log, layout, createCanvas }: CompositorOptions) {
    this.server = server;
    this.clock = clock;
    this.log = log;
    this.createCanvas = createCanvas;
    this.outputs = new Outputs(this.scene, log.child('Output'));
    this.pacing = new Pacing(this.scene, this.outputs, clock);
    this.captures = new Captures(this.outputs, createCanvas);
    this.seat = this.scope.use(new Seat(server, clock, this.scene, this.outputs));
    this.idle = new Idle(clock, this.scene, this.outputs, this.seat.activity.occurred);
    this.desktop = new Desktop(this, layout);
    server.syncing.on(() => this.scene.settle());
  }

  [Symbol.dispose](): void {
    dispose(this.scope);
  }
}
