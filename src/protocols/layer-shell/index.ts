/** zwlr_layer_shell_v1: wallpapers, panels and on-screen keyboards. */
import { Buffered } from '../../compositor/commit.js';
import type { Compositor } from '../../compositor/compositor.js';
import { Configures } from '../../compositor/configures.js';
import { inset, type Insets, NO_INSETS, type Output } from '../../compositor/output.js';
import { Surface } from '../../compositor/surface.js';
import { View } from '../../compositor/view.js';
import { NO_SIZE, positionOf, type RectIn, sameSize, type Size } from '../../graphics/geometry.js';
import { Slot } from '../../sys/scope.js';
import {
  ZwlrLayerShellV1,
  ZwlrLayerSurfaceV1,
  type ZwlrLayerSurfaceV1Requests,
} from '../../wire/generated/wlr-layer-shell-unstable-v1.js';
import type { XdgPopup } from '../../wire/generated/xdg-shell.js';
import type { Resource } from '../../wire/resource.js';
import { outputOf } from '../wl-output.js';
import { Popup } from '../xdg-shell/popup.js';
import { type Edge, type LayerRules, placeLayer, reservedEdge } from './arrange.js';

const { Anchor, Error: Code, KeyboardInteractivity } = ZwlrLayerSurfaceV1;
const LAYERS = ['background', 'bottom', 'top', 'overlay'] as const;
const EDGES = Object.keys(Anchor) as Edge[];

interface LayerState extends LayerRules {
  readonly layer: (typeof LAYERS)[number];
  readonly keyboard: number;
}

class LayerSurface implements ZwlrLayerSurfaceV1Requests {
  readonly state: Buffered<LayerState>;
  readonly #view: View;
  readonly #configures: Configures<Size>;
  readonly #claim = new Slot();
  #claimed: LayerState | undefined;
  /** The size that it was offered last; unset until its first commit. */
  #offered: Size | undefined;
  #closed = false;

  constructor(
    private readonly resource: ZwlrLayerSurfaceV1,
    private readonly surface: Surface,
    layer: LayerState['layer'],
    namespace: string,
    private readonly layers: OutputLayers,
    private readonly compositor: Compositor,
  ) {
    this.state = new Buffered<LayerState>(surface, 'layer', {
      layer,
      size: NO_SIZE,
      anchors: new Set(),
      margin: NO_INSETS,
      exclusiveZone: 0,
      keyboard: 0,
    });
    this.#view = new View(surface, () => this.#pressed());
    this.#view.namespace = namespace;
    this.#configures = new Configures(surface, resource.scope);
    const { scope } = resource.implement(this);
    scope.use(surface.committing.on(() => this.#check()));
    scope.use(surface.applied.on(() => this.#applied()));
    scope.use(surface.resource.destroyed.on(() => this.#close()));
    scope.use(layers.output.removed.on(() => this.#close()));
    scope.defer(() => this.#close());
  }

  get shown(): boolean {
    return this.#view.place !== undefined;
  }

  get abandoned(): boolean {
    return !this.resource.client.connected;
  }

  setSize(width: number, height: number): void {
    this.#set({ size: { width, height } });
  }

  setAnchor(bits: number): void {
    if (bits > 0b1111) throw this.resource.error(Code.invalidAnchor, `there are no anchors ${bits}`);
    this.#set({ anchors: new Set(EDGES.filter((edge) => bits & Anchor[edge])) });
  }

  setExclusiveZone(exclusiveZone: number): void {
    this.#set({ exclusiveZone });
  }

  setExclusiveEdge(bit: number): void {
    const exclusiveEdge = EDGES.find((edge) => Anchor[edge] === bit);
    if (bit !== 0 && !exclusiveEdge)
      throw this.resource.error(Code.invalidExclusiveEdge, `${bit} is not one edge`);
    this.#set({ exclusiveEdge });
  }

  setMargin(top: number, right: number, bottom: number, left: number): void {
    this.#set({ margin: { top, right, bottom, left } });
  }

  setKeyboardInteractivity(value: number): void {
    const keyboard = this.resource.version < 4 ? Math.min(value, 1) : value;
    if (keyboard > KeyboardInteractivity.onDemand)
      throw this.resource.error(Code.invalidKeyboardInteractivity, `there is no interactivity ${value}`);
    this.#set({ keyboard });
  }

  setLayer(layer: number): void {
    this.#set({ layer: layerOf(layer, this.resource) });
  }

  getPopup(popup: XdgPopup): void {
    popup.owner(Popup)?.attachTo(this.#view);
  }

  ackConfigure(serial: number): void {
    if (!this.#configures.acknowledge(serial))
      throw this.resource.error(Code.invalidSurfaceState, `no configure with the serial ${serial} is open`);
  }

  /** Offers it a size within `area`, and puts it there. */
  fit(area: RectIn<'global'>): void {
    const offer = placeLayer(this.state.current, area);
    if (!this.#offered || !sameSize(this.#offered, offer))
      this.resource.sendConfigure(this.#configures.issue(offer), offer.width, offer.height);
    this.#offered = offer;
    this.compositor.scene.pose(this.#view, { position: positionOf(offer), output: this.layers.output });
  }

  #set(changes: Partial<LayerState>): void {
    this.state.pending = { ...this.state.pending, ...changes };
  }

  #check(): void {
    if (this.#closed) return;
    const { size, anchors, exclusiveEdge } = this.state.pending;
    if (
      (!size.width && !(anchors.has('left') && anchors.has('right'))) ||
      (!size.height && !(anchors.has('top') && anchors.has('bottom')))
    )
      throw this.resource.error(Code.invalidSize, 'a side of zero needs anchors at both its ends');
    if (exclusiveEdge && !anchors.has(exclusiveEdge))
      throw this.resource.error(Code.invalidExclusiveEdge, 'the exclusive edge must be an anchor');
  }

  #applied(): void {
    if (this.#closed) return;
    if (this.shown && !this.surface.appearance) return this.#unmap();
    const state = this.state.current;
    if (this.surface.appearance && this.#view.place !== state.layer)
      this.compositor.scene.show(this.#view, state.layer);
    this.layers.update(this);
    if (this.shown && (state.keyboard !== this.#claimed?.keyboard || state.layer !== this.#claimed.layer))
      this.#takeKeyboard();
  }

  /** A click on it or on its menu leaves the keyboard with that menu. */
  #pressed(): void {
    if (this.compositor.seat.focusedView !== this.#view) this.#takeKeyboard();
  }

  #takeKeyboard(): void {
    const { keyboard, layer } = (this.#claimed = this.state.current);
    const rank =
      keyboard === KeyboardInteractivity.exclusive && (layer === 'top' || layer === 'overlay')
        ? layer
        : 'window';
    this.#claim.set(
      keyboard === KeyboardInteractivity.none
        ? undefined
        : this.compositor.seat.focus.claim(rank, this.surface),
    );
  }

  #unmap(): void {
    this.#offered = this.#claimed = undefined;
    this.#claim.set(undefined);
    this.compositor.scene.hide(this.#view);
    this.layers.remove(this);
  }

  #close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#unmap();
    this.resource.sendClosed();
  }
}

/** The layer surfaces of one output. */
class OutputLayers {
  /** In the order of their first commits, each with whether it has asked to reserve room. */
  readonly #surfaces = new Map<LayerSurface, boolean>();

  constructor(
    readonly output: Output,
    private readonly compositor: Compositor,
  ) {}

  /** A surface that reserves no room has no effect on the others. */
  update(surface: LayerSurface): void {
    const [before, now] = [this.#surfaces.get(surface), !!reservedEdge(surface.state.current)];
    this.#surfaces.set(surface, now);
    if (before || now) this.arrange();
    else this.#fit(surface, this.output.insets);
  }

  remove(surface: LayerSurface): void {
    const reserved = this.#surfaces.get(surface);
    if (this.#surfaces.delete(surface) && reserved) this.arrange();
  }

  clear(): void {
    this.#surfaces.clear();
    this.arrange();
  }

  #fit(surface: LayerSurface, insets: Insets): void {
    const { rect } = this.output;
    surface.fit(surface.state.current.exclusiveZone < 0 ? rect : inset(rect, insets));
  }

  /** The surfaces that reserve room get it first, from the front layer back; the rest share what is left. */
  arrange(): void {
    const priority = ({ state: { current } }: LayerSurface): number =>
      reservedEdge(current) ? 1 + LAYERS.indexOf(current.layer) : 0;
    const insets = { ...NO_INSETS };
    for (const surface of this.#surfaces.keys()) if (surface.abandoned) this.#surfaces.delete(surface);
    for (const surface of [...this.#surfaces.keys()].sort((a, b) => priority(b) - priority(a))) {
      const rules = surface.state.current;
      this.#fit(surface, insets);
      const edge = reservedEdge(rules);
      if (edge && surface.shown) insets[edge] += Math.max(rules.exclusiveZone + rules.margin[edge], 0);
    }
    this.compositor.outputs.setInsets(this.output, insets);
  }
}

function layerOf(index: number, blamed: Resource): LayerState['layer'] {
  if (!LAYERS[index]) throw blamed.error(ZwlrLayerShellV1.Error.invalidLayer, `there is no layer ${index}`);
  return LAYERS[index];
}

export function offerLayerShell(compositor: Compositor): void {
  const { server, outputs, desktop } = compositor;
  const layersOf = new WeakMap<Output, OutputLayers>();
  outputs.added.on((output, lifetime) => {
    const layers = new OutputLayers(output, compositor);
    layersOf.set(output, layers);
    lifetime.use(output.changed.on(() => layers.arrange()));
    // All go at once, or each that closes would have the rest arranged again.
    lifetime.defer(() => layers.clear());
  });

  server.addGlobal(ZwlrLayerShellV1, 5, 'layer-shell', (shell) =>
    shell.implement({
      getLayerSurface(resource, surfaceResource, outputResource, index, namespace) {
        const surface = Surface.of(surfaceResource);
        const layer = layerOf(index, shell);
        resource.scope.use(surface.assignRole('layer surface', resource, shell, ZwlrLayerShellV1.Error.role));
        if (surface.hasContent)
          throw shell.error(ZwlrLayerShellV1.Error.alreadyConstructed, 'the surface has a buffer already');
        const output = outputResource
          ? outputOf(outputResource)
          : (desktop.active?.decision.output ?? outputs.first);
        if (output) new LayerSurface(resource, surface, layer, namespace, layersOf.get(output)!, compositor);
        else resource.sendClosed();
      },
    }),
  );
}
