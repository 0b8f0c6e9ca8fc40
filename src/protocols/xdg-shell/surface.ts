/** xdg_surface: what toplevels and popups share, which is the configure sequence and the window geometry. */
import { Buffered } from '../../compositor/commit.js';
import { Configures } from '../../compositor/configures.js';
import type { ShellSurface } from '../../compositor/shell-surface.js';
import type { Surface } from '../../compositor/surface.js';
import type { View } from '../../compositor/view.js';
import { intersection, isEmpty, NO_SIZE, type RectIn, sameSize } from '../../graphics/geometry.js';
import { XdgSurface, XdgWmBase } from '../../wire/generated/xdg-shell.js';
import type { Resource } from '../../wire/resource.js';

export interface XdgRole {
  readonly resource: Resource;
  readonly view: View;
  /** The client has made its first commit, or its first since it was unmapped, and is owed a configure. */
  initialCommit(): void;
  /** The client has acknowledged a configure. */
  acknowledged?(): void;
  /** A commit with content has been applied. */
  commitContent(onlyPixels: boolean): void;
  /** The content has gone, or the role object has. */
  unmap(): void;
}

/** A surface keeps its role for good, even under a new xdg_surface. */
const roleNames = new WeakMap<Surface, string>();

export class XdgShellSurface implements ShellSurface {
  readonly configures: Configures<RectIn<'view'>>;
  role: XdgRole | undefined;
  readonly #geometry: Buffered<RectIn<'surface'> | undefined>;
  #phase: 'new' | 'initialized' | 'mapped' = 'new';

  constructor(
    readonly resource: XdgSurface,
    readonly surface: Surface,
    readonly base: XdgWmBase,
    readonly ping: ShellSurface['ping'],
  ) {
    this.configures = new Configures(surface, resource.scope);
    this.#geometry = new Buffered<RectIn<'surface'> | undefined>(surface, 'geometry', undefined);
    resource.scope.use(surface.attaching.on(() => this.#check()));
    resource.scope.use(surface.applied.on((_, onlyPixels) => this.#applied(onlyPixels)));
    resource.scope.use(surface.resource.destroyed.on(() => this.#dropRole()));
    resource.scope.defer(() => this.#dropRole());
  }

  /** Not every client draws again for a mere change of state. */
  get ready(): boolean {
    const { answered, current = NO_SIZE, acknowledged = NO_SIZE } = this.configures;
    return answered && sameSize(current, acknowledged);
  }

  get initialized(): boolean {
    return this.#phase !== 'new';
  }

  /** Whether the client has set a geometry. */
  get hasGeometry(): boolean {
    return !!this.#geometry.current;
  }

  /** It is cut to the bounds of the surface and its subsurfaces. If the client has set none, it is those bounds. */
  get geometry(): RectIn<'surface'> {
    const whole = this.surface.bounds;
    const given = this.#geometry.current;
    const drawn = given && intersection(given, whole);
    return !drawn || isEmpty(drawn) ? whole : drawn;
  }

  /** Makes the role object, which lasts until its resource or the surface is destroyed. */
  assume(name: 'xdg_toplevel' | 'xdg_popup', make: () => XdgRole): void {
    if (this.role)
      throw this.resource.error(XdgSurface.Error.alreadyConstructed, 'it has a role object already');
    if (!this.surface.resource.alive) return;
    const earlier = roleNames.get(this.surface) ?? name;
    if (earlier !== name)
      throw this.base.error(
        XdgWmBase.Error.role,
        `${this.surface.resource.toString()} already has the role ${earlier}`,
      );
    roleNames.set(this.surface, name);
    const role = (this.role = make());
    role.resource.scope.defer(() => this.role === role && this.#dropRole());
  }

  setGeometry(rect: RectIn<'surface'>): void {
    this.#requireRole();
    if (isEmpty(rect))
      throw this.resource.error(
        XdgSurface.Error.invalidSize,
        `a window cannot be ${rect.width}x${rect.height}`,
      );
    this.#geometry.pending = rect;
  }

  /** Ends a configure sequence that offers `rect`. */
  configure(rect: RectIn<'view'>): void {
    this.resource.sendConfigure(this.configures.issue(rect));
  }

  acknowledge(serial: number): void {
    if (!roleNames.has(this.surface)) this.#requireRole();
    if (!this.configures.acknowledge(serial))
      throw this.resource.error(
        XdgSurface.Error.invalidSerial,
        `no configure with the serial ${serial} is open`,
      );
    this.role?.acknowledged?.();
  }

  #requireRole(): void {
    if (!this.role && this.surface.resource.alive)
      throw this.resource.error(XdgSurface.Error.notConstructed, 'it needs a toplevel or a popup first');
  }

  /** A buffer before the first configure is let through, since wlcs and some programs attach one. */
  #check(): void {
    if (!this.role)
      throw this.resource.error(
        XdgSurface.Error.unconfiguredBuffer,
        'it needs a toplevel or a popup before a buffer',
      );
  }

  #applied(onlyPixels: boolean): void {
    const { role } = this;
    if (!role) return;
    if (this.#phase === 'new') {
      this.#phase = 'initialized';
      role.initialCommit();
    }
    if (this.surface.appearance) {
      const wasMapped = this.#phase === 'mapped';
      this.#phase = 'mapped';
      role.commitContent(wasMapped && onlyPixels);
    } else if (this.#phase === 'mapped') {
      this.#phase = 'new';
      role.unmap();
    }
  }

  #dropRole(): void {
    const { role } = this;
    this.role = undefined;
    this.#phase = 'new';
    role?.unmap();
    role?.resource.makeInert();
  }
}
