/** wl_pointer. There is no pointer until something moves it, so a sign shows no cursor and nothing is hovered. */
import { add, ORIGIN, type Point, samePoint } from '../../graphics/geometry.js';
import type { Scroll } from '../../graphics/input.js';
import { disposable, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Client } from '../../wire/client.js';
import type { WlPointer } from '../../wire/generated/wayland.js';
import { ResourceSet } from '../../wire/resource.js';
import type { Outputs } from '../outputs.js';
import type { Hit, Scene } from '../scene.js';
import type { Drag, Press } from './drag.js';
import { ScrollEncoder } from './scroll.js';
import type { Serials } from './serials.js';

export class Pointer {
  /** A button is about to go down, with no other held: on a surface, or on nothing. */
  readonly pressing = new Signal<[Hit | undefined]>();
  readonly focusChanged = new Signal();
  /** It may be somewhere else. */
  readonly moved = new Signal();
  /** The user has moved it, clicked or scrolled. */
  readonly used = new Signal();
  /** A device has moved by this much, whether the pointer could follow or not. */
  readonly nudged = new Signal<[delta: Point, unaccelerated: Point]>();
  /** If set, has the last word on where the pointer goes. */
  constraint: ((from: Point, to: Point) => Point) | undefined;
  /** In global coordinates. */
  position: Point | undefined;
  /** The surface that has the pointer, with the serial of its entry and the last point that it was told. */
  focus: (Hit & { readonly serial: number }) | undefined;

  readonly #resources = new ResourceSet<WlPointer>();
  readonly #scroll = new ScrollEncoder();
  /** With the serial of each one's press. */
  readonly #buttons = new Map<number, number>();
  readonly #departure = new Slot();
  #drag: Drag | undefined;
  /** Who has been sent events in the frame that is open. */
  #unframed: Set<Client> | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly outputs: Outputs,
    private readonly serials: Serials,
  ) {
    scene.settled.on(() => this.position && this.frame(() => this.#refocus()));
    outputs.changed.on(() => this.position && this.warp(outputs.nearest(this.position)));
  }

  bind(resource: WlPointer): void {
    this.#resources.add(resource);
    if (this.focus?.surface.client !== resource.client) return;
    const { serial, surface, point } = this.focus;
    resource.sendEnter(serial, surface.resource, point.x, point.y);
    resource.sendFrame();
  }

  /** Makes all that happens in `events` one wl_pointer.frame. Each method below is a frame of its own otherwise. */
  frame(events: () => void): void {
    if (this.#unframed) return events();
    const clients = (this.#unframed = new Set<Client>());
    try {
      events();
    } finally {
      this.#unframed = undefined;
      for (const client of clients) for (const resource of this.#resources.of(client)) resource.sendFrame();
    }
  }

  /** The client that has the pointer has been sent something that the open frame must end. */
  oweFrame(): void {
    if (this.focus) this.#unframed?.add(this.focus.surface.client);
  }

  #audience(): Iterable<WlPointer> {
    this.oweFrame();
    return this.#resources.of(this.focus?.surface.client);
  }

  moveTo(target: Point): void {
    const to = this.outputs.nearest(target);
    this.#goTo(this.position && this.constraint ? this.constraint(this.position, to) : to);
  }

  moveBy(delta: Point, unaccelerated = delta): void {
    this.frame(() => {
      this.nudged.emit(delta, unaccelerated);
      this.moveTo(add(this.#here, delta));
    });
  }

  /** A second press of a button that is down, or a release of one that is not, is dropped. */
  button(button: number, pressed: boolean): void {
    if (pressed === this.#buttons.has(button)) return;
    this.#goTo(this.#here);
    if (pressed && this.#buttons.size === 0) this.pressing.emit(this.focus);
    this.frame(() => {
      const serial = this.serials.serial(this.focus?.surface.client);
      if (pressed) this.#buttons.set(button, serial);
      else this.#buttons.delete(button);
      for (const resource of this.#audience())
        resource.sendButton(serial, this.serials.time(), button, Number(pressed));
    });
    if (this.#buttons.size === 0) this.#endDrag(true);
  }

  scroll(scroll: Scroll): void {
    this.#goTo(this.#here);
    this.frame(() => this.#scroll.send(this.#audience(), scroll, this.serials.time()));
  }

  releaseAll(): void {
    this.#endDrag(false);
    for (const button of [...this.#buttons.keys()]) this.button(button, false);
  }

  /** The press that `serial` stands for, if it is still held on one of that client's surfaces. */
  press(client: Client, serial: number): Press | undefined {
    if (this.focus?.surface.client !== client || ![...this.#buttons.values()].includes(serial))
      return undefined;
    const divert = (drag: Drag): Disposable => {
      this.#drag = drag;
      this.frame(() => this.#refocus());
      return disposable(() => this.#drag === drag && (this.#drag = undefined));
    };
    return { at: this.#here, divert };
  }

  /** Where the pointer is, or where it first appears. */
  get #here(): Point {
    const rect = this.outputs.first?.rect;
    return this.position ?? (rect ? add(rect, { x: rect.width / 2, y: rect.height / 2 }) : ORIGIN);
  }

  #goTo(position: Point): void {
    this.warp(position);
    this.used.emit();
  }

  /** Puts it somewhere without the user's doing. */
  warp(position: Point): void {
    const still = this.position && samePoint(position, this.position);
    this.position = position;
    this.frame(() => this.#refocus());
    if (!still) this.#drag?.motion(position);
    this.moved.emit();
  }

  #endDrag(dropped: boolean): void {
    const drag = this.#drag;
    this.#drag = undefined;
    drag?.end(dropped);
    if (this.position) this.frame(() => this.#refocus());
  }

  /** While a button is down, the pointer stays with the surface that it went down on, or with none. */
  #target(): Hit | undefined {
    if (this.#drag) return undefined;
    const hit = this.scene.hit(this.#here);
    if (this.#buttons.size === 0) return hit;
    if (
      hit &&
      hit.surface.client === this.focus?.surface.client &&
      (hit.view.grabbing || this.focus.view.grabbing)
    )
      return hit;
    const point = this.focus && this.scene.toSurface(this.focus.surface, this.#here);
    return point && { ...this.focus!, point };
  }

  #refocus(): void {
    const [old, hit] = [this.focus, this.#target()];
    if (old?.surface !== hit?.surface) return this.#enter(hit);
    if (!old || !hit || samePoint(old.point, hit.point)) return;
    this.focus = { ...hit, serial: old.serial };
    for (const resource of this.#audience())
      resource.sendMotion(this.serials.time(), hit.point.x, hit.point.y);
  }

  #enter(hit: Hit | undefined): void {
    const old = this.focus?.surface;
    if (old?.resource.alive)
      for (const resource of this.#audience()) resource.sendLeave(this.serials.serial(), old.resource);
    const serial = this.serials.serial();
    this.focus = hit && { ...hit, serial };
    this.#departure.set(hit?.surface.departing.on(() => this.frame(() => this.#enter(undefined))));
    if (hit)
      for (const resource of this.#audience())
        resource.sendEnter(serial, hit.surface.resource, hit.point.x, hit.point.y);
    this.focusChanged.emit();
  }
}
