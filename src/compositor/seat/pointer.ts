/** wl_pointer. There is no pointer until something moves it, so a sign shows no cursor and nothing is hovered. */
import { add, minus, ORIGIN, type PointIn, positionOf, samePoint } from '../../graphics/geometry.js';
import type { Gesture, Scroll } from '../../graphics/input.js';
import { Mapping } from '../../graphics/mapping.js';
import { disposable, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Client } from '../../wire/client.js';
import type { WlPointer } from '../../wire/generated/wayland.js';
import { ResourceSet } from '../../wire/resource.js';
import type { Outputs } from '../outputs.js';
import type { Hit, Scene } from '../scene.js';
import type { Activity } from './activity.js';
import type { Drag, Press } from './drag.js';
import { ScrollEncoder } from './scroll.js';
import type { Serials } from './serials.js';

/** A lock or a confinement that is in force. */
export interface PointerConstraint {
  /** A locked pointer sends no wl_pointer.motion. */
  readonly locked: boolean;
  /** Where the pointer stops on its way to `to`. */
  restrict(from: PointIn<'global'>, to: PointIn<'global'>): PointIn<'global'>;
}

interface HeldButton {
  readonly serial: number;
  /** The objects that were told of the press. No other is told of the release. */
  readonly receivers: ReadonlySet<WlPointer>;
}

export class Pointer {
  /** A button is about to go down, with no other held: on a surface, or on nothing. */
  readonly pressing = new Signal<[Hit | undefined]>();
  readonly focusChanged = new Signal();
  /** It may be somewhere else. */
  readonly moved = new Signal();
  /** The user has moved it, clicked or scrolled. */
  readonly used = new Signal();
  /** A device has moved by this much, whether the pointer could follow or not. */
  readonly relativeMotion = new Signal<[delta: PointIn<'surface'>, unaccelerated: PointIn<'global'>]>();
  /** Distances are in the units of the surface that has the pointer. */
  readonly gestured = new Signal<[Gesture]>();
  constraint: PointerConstraint | undefined;
  position: PointIn<'global'> | undefined;
  /** The surface that has the pointer, with the serial of its entry and the last point that it was told. */
  focus: (Hit & { readonly serial: number }) | undefined;

  readonly #resources = new ResourceSet<WlPointer>();
  readonly #buttons = new Map<number, HeldButton>();
  readonly #departure = new Slot();
  #scroll = new ScrollEncoder();
  #drag: Drag | undefined;
  /** Where an absolute device was last, until something else moves the pointer. A constraint keeps the two apart. */
  #absolute: PointIn<'global'> | undefined;
  /** Whether the surface that has the pointer has been sent no motion yet. */
  #justEntered = false;
  /** Who has been sent events in the frame that is open. */
  #unframed: Set<Client> | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly outputs: Outputs,
    private readonly serials: Serials,
    private readonly activity: Activity,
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

  /** For an absolute device. While the pointer is locked or confined, its movement is also reported as relative. */
  moveTo(target: PointIn<'global'>): void {
    this.frame(() => {
      // An X client may have moved the X server's pointer, so that is told even of a move to the same place.
      this.#justEntered ||= this.focus?.surface.client.access.sandbox?.engine === 'Xwayland';
      const delta = minus(target, this.#absolute ?? this.#here);
      if (this.constraint && !samePoint(delta, ORIGIN))
        this.relativeMotion.emit(this.#toSurface.delta(delta), delta);
      this.#move(target);
      this.#absolute = target;
    });
  }

  moveBy(delta: PointIn<'global'>, unaccelerated = delta): void {
    this.frame(() => {
      this.relativeMotion.emit(this.#toSurface.delta(delta), unaccelerated);
      this.#move(add(this.#here, delta));
    });
  }

  /** A second press of a button that is down, or a release of one that is not, is dropped. */
  button(button: number, pressed: boolean): void {
    if (pressed === this.#buttons.has(button)) return;
    if (!this.#goTo(this.#here) && pressed) return;
    if (pressed && this.#buttons.size === 0) this.pressing.emit(this.focus);
    this.frame(() => {
      const serial = this.serials[pressed ? 'press' : 'release'](this.focus?.surface.client);
      const audience = new Set(this.#audience());
      const receivers = this.#buttons.get(button)?.receivers ?? audience;
      if (pressed) this.#buttons.set(button, { serial, receivers });
      else this.#buttons.delete(button);
      for (const resource of audience)
        if (receivers.has(resource))
          resource.sendButton(serial, this.serials.time(), button, Number(pressed));
    });
    if (this.#buttons.size === 0) this.#endDrag(true);
  }

  scroll(scroll: Scroll): void {
    if (!this.#goTo(this.#here)) return;
    // Content follows the fingers, however its window is scaled. A click of a wheel is always the same distance.
    const length = (by?: number): number | undefined =>
      by && (scroll.x120 || scroll.y120 ? by : this.#toSurface.length(by));
    const [x, y] = [length(scroll.x), length(scroll.y)];
    this.frame(() => this.#scroll.send(this.#audience(), { ...scroll, x, y }, this.serials.time()));
  }

  gesture(gesture: Gesture): void {
    if (!this.#goTo(this.#here) && gesture.phase === 'begin') return;
    this.gestured.emit(
      gesture.phase === 'update' ? { ...gesture, delta: this.#toSurface.delta(gesture.delta) } : gesture,
    );
  }

  releaseAll(): void {
    this.gestured.emit({ phase: 'end', cancelled: true });
    this.#endDrag(false);
    for (const button of [...this.#buttons.keys()]) this.button(button, false);
  }

  /** The press that `serial` stands for, if it is still held on one of that client's surfaces. */
  press(client: Client, serial?: number): Press | undefined {
    const held = [...this.#buttons.values()].some((button) => button.serial === (serial ?? button.serial));
    if (this.focus?.surface.client !== client || !held) return undefined;
    const divert = (drag: Drag): Disposable => {
      this.#drag = drag;
      this.frame(() => this.#refocus());
      return disposable(() => this.#drag === drag && (this.#drag = undefined));
    };
    return { at: this.#here, divert };
  }

  /** Where the pointer is, or where it first appears. */
  get #here(): PointIn<'global'> {
    const rect = this.outputs.first?.rect;
    return (
      this.position ?? (rect ? add(positionOf(rect), { x: rect.width / 2, y: rect.height / 2 }) : ORIGIN)
    );
  }

  /** For distances. They differ if the surface that has the pointer is scaled down. */
  get #toSurface(): Mapping<'global', 'surface'> {
    return new Mapping(ORIGIN, ORIGIN, 1, this.focus?.view.root.pose.zoom);
  }

  #move(target: PointIn<'global'>): void {
    const to = this.outputs.nearest(target);
    this.#goTo(this.constraint?.restrict(this.#here, to) ?? to);
    // Qt and Chromium start to hover only on motion, which an `enter` alone is not.
    if (this.#justEntered) this.#sendMotion();
  }

  /** Returns false if the event that this is part of is swallowed. */
  #goTo(position: PointIn<'global'>): boolean {
    this.warp(position);
    this.used.emit();
    return this.activity.report();
  }

  /** Puts it somewhere without the user's doing. */
  warp(position: PointIn<'global'>): void {
    const still = this.position && samePoint(position, this.position);
    this.position = position;
    if (!still) this.#absolute = undefined;
    this.frame(() => this.#refocus());
    if (!still) this.#drag?.motion(position);
    this.moved.emit();
  }

  /** GTK forgets the pointer when a drag leaves it, so it is told again if the pointer came first. */
  reenter(): void {
    if (this.focus && this.#buttons.size === 0) this.frame(() => this.#enter(this.focus));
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
    this.#sendMotion();
  }

  #sendMotion(): void {
    if (!this.focus || this.constraint?.locked) return;
    const { x, y } = this.focus.point;
    this.#justEntered = false;
    for (const resource of this.#audience()) resource.sendMotion(this.serials.time(), x, y);
  }

  #enter(hit: Hit | undefined): void {
    const old = this.focus?.surface;
    this.#scroll = new ScrollEncoder();
    this.#justEntered = true;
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
