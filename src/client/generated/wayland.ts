// Generated from protocols/wayland.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import * as wire from "../../wire/generated/wayland.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";

export interface WlDisplayEvents {
  error?(objectId: WaylandProxy, code: number, message: string): void;
  deleteId?(id: number): void;
}

export class WlDisplay extends WaylandProxy<WlDisplayEvents> {
  static readonly spec = wire.WlDisplay.spec;
  static readonly Error = wire.WlDisplay.Error;
  static readonly children = (): ProxyClass[] => [WlCallback, WlRegistry];
  declare private readonly brand: "wl_display";

  sync(): WlCallback {
    return this.construct(0, [null], WlCallback);
  }

  getRegistry(): WlRegistry {
    return this.construct(1, [null], WlRegistry);
  }
}

export interface WlRegistryEvents {
  global?(name: number, interfaceName: string, version: number): void;
  globalRemove?(name: number): void;
}

export class WlRegistry extends WaylandProxy<WlRegistryEvents> {
  static readonly spec = wire.WlRegistry.spec;
  declare private readonly brand: "wl_registry";

  bind<P extends WaylandProxy>(name: number, kind: ProxyClass<P>, version: number): P {
    return this.construct(0, [name, kind.spec.name, version, null], kind, version);
  }
}

export interface WlCallbackEvents {
  done?(callbackData: number): void;
}

export class WlCallback extends WaylandProxy<WlCallbackEvents> {
  static readonly spec = wire.WlCallback.spec;
  declare private readonly brand: "wl_callback";
}

export class WlCompositor extends WaylandProxy {
  static readonly spec = wire.WlCompositor.spec;
  static readonly children = (): ProxyClass[] => [WlSurface, WlRegion];
  declare private readonly brand: "wl_compositor";

  createSurface(): WlSurface {
    return this.construct(0, [null], WlSurface);
  }

  createRegion(): WlRegion {
    return this.construct(1, [null], WlRegion);
  }
}

export class WlShmPool extends WaylandProxy {
  static readonly spec = wire.WlShmPool.spec;
  static readonly children = (): ProxyClass[] => [WlBuffer];
  declare private readonly brand: "wl_shm_pool";

  createBuffer(offset: number, width: number, height: number, stride: number, format: number): WlBuffer {
    return this.construct(0, [null, offset, width, height, stride, format], WlBuffer);
  }

  destroy(): void {
    this.marshal(1, []);
  }

  resize(size: number): void {
    this.marshal(2, [size]);
  }
}

export interface WlShmEvents {
  format?(format: number): void;
}

export class WlShm extends WaylandProxy<WlShmEvents> {
  static readonly spec = wire.WlShm.spec;
  static readonly Error = wire.WlShm.Error;
  static readonly Format = wire.WlShm.Format;
  static readonly children = (): ProxyClass[] => [WlShmPool];
  declare private readonly brand: "wl_shm";

  createPool(fd: UniqueFd, size: number): WlShmPool {
    return this.construct(0, [null, fd, size], WlShmPool);
  }

  release(): void {
    this.marshal(1, []);
  }
}

export interface WlBufferEvents {
  release?(): void;
}

export class WlBuffer extends WaylandProxy<WlBufferEvents> {
  static readonly spec = wire.WlBuffer.spec;
  declare private readonly brand: "wl_buffer";

  destroy(): void {
    this.marshal(0, []);
  }
}

export interface WlDataOfferEvents {
  offer?(mimeType: string): void;
  sourceActions?(sourceActions: number): void;
  action?(dndAction: number): void;
}

export class WlDataOffer extends WaylandProxy<WlDataOfferEvents> {
  static readonly spec = wire.WlDataOffer.spec;
  static readonly Error = wire.WlDataOffer.Error;
  declare private readonly brand: "wl_data_offer";

  accept(serial: number, mimeType: string | null): void {
    this.marshal(0, [serial, mimeType]);
  }

  receive(mimeType: string, fd: UniqueFd): void {
    this.marshal(1, [mimeType, fd]);
  }

  destroy(): void {
    this.marshal(2, []);
  }

  finish(): void {
    this.marshal(3, []);
  }

  setActions(dndActions: number, preferredAction: number): void {
    this.marshal(4, [dndActions, preferredAction]);
  }
}

export interface WlDataSourceEvents {
  target?(mimeType: string | null): void;
  send?(mimeType: string, fd: UniqueFd): void;
  cancelled?(): void;
  dndDropPerformed?(): void;
  dndFinished?(): void;
  action?(dndAction: number): void;
}

export class WlDataSource extends WaylandProxy<WlDataSourceEvents> {
  static readonly spec = wire.WlDataSource.spec;
  static readonly Error = wire.WlDataSource.Error;
  declare private readonly brand: "wl_data_source";

  offer(mimeType: string): void {
    this.marshal(0, [mimeType]);
  }

  destroy(): void {
    this.marshal(1, []);
  }

  setActions(dndActions: number): void {
    this.marshal(2, [dndActions]);
  }
}

export interface WlDataDeviceEvents {
  dataOffer?(id: WlDataOffer): void;
  enter?(serial: number, surface: WlSurface, x: number, y: number, id: WlDataOffer | null): void;
  leave?(): void;
  motion?(time: number, x: number, y: number): void;
  drop?(): void;
  selection?(id: WlDataOffer | null): void;
}

export class WlDataDevice extends WaylandProxy<WlDataDeviceEvents> {
  static readonly spec = wire.WlDataDevice.spec;
  static readonly Error = wire.WlDataDevice.Error;
  static readonly children = (): ProxyClass[] => [WlDataOffer];
  declare private readonly brand: "wl_data_device";

  startDrag(source: WlDataSource | null, origin: WlSurface, icon: WlSurface | null, serial: number): void {
    this.marshal(0, [source, origin, icon, serial]);
  }

  setSelection(source: WlDataSource | null, serial: number): void {
    this.marshal(1, [source, serial]);
  }

  release(): void {
    this.marshal(2, []);
  }
}

export class WlDataDeviceManager extends WaylandProxy {
  static readonly spec = wire.WlDataDeviceManager.spec;
  static readonly DndAction = wire.WlDataDeviceManager.DndAction;
  static readonly children = (): ProxyClass[] => [WlDataSource, WlDataDevice];
  declare private readonly brand: "wl_data_device_manager";

  createDataSource(): WlDataSource {
    return this.construct(0, [null], WlDataSource);
  }

  getDataDevice(seat: WlSeat): WlDataDevice {
    return this.construct(1, [null, seat], WlDataDevice);
  }
}

export interface WlSurfaceEvents {
  enter?(output: WlOutput): void;
  leave?(output: WlOutput): void;
  preferredBufferScale?(factor: number): void;
  preferredBufferTransform?(transform: number): void;
}

export class WlSurface extends WaylandProxy<WlSurfaceEvents> {
  static readonly spec = wire.WlSurface.spec;
  static readonly Error = wire.WlSurface.Error;
  static readonly children = (): ProxyClass[] => [WlCallback];
  declare private readonly brand: "wl_surface";

  destroy(): void {
    this.marshal(0, []);
  }

  attach(buffer: WlBuffer | null, x: number, y: number): void {
    this.marshal(1, [buffer, x, y]);
  }

  damage(x: number, y: number, width: number, height: number): void {
    this.marshal(2, [x, y, width, height]);
  }

  frame(): WlCallback {
    return this.construct(3, [null], WlCallback);
  }

  setOpaqueRegion(region: WlRegion | null): void {
    this.marshal(4, [region]);
  }

  setInputRegion(region: WlRegion | null): void {
    this.marshal(5, [region]);
  }

  commit(): void {
    this.marshal(6, []);
  }

  setBufferTransform(transform: number): void {
    this.marshal(7, [transform]);
  }

  setBufferScale(scale: number): void {
    this.marshal(8, [scale]);
  }

  damageBuffer(x: number, y: number, width: number, height: number): void {
    this.marshal(9, [x, y, width, height]);
  }

  offset(x: number, y: number): void {
    this.marshal(10, [x, y]);
  }
}

export interface WlSeatEvents {
  capabilities?(capabilities: number): void;
  name?(name: string): void;
}

export class WlSeat extends WaylandProxy<WlSeatEvents> {
  static readonly spec = wire.WlSeat.spec;
  static readonly Capability = wire.WlSeat.Capability;
  static readonly Error = wire.WlSeat.Error;
  static readonly children = (): ProxyClass[] => [WlPointer, WlKeyboard, WlTouch];
  declare private readonly brand: "wl_seat";

  getPointer(): WlPointer {
    return this.construct(0, [null], WlPointer);
  }

  getKeyboard(): WlKeyboard {
    return this.construct(1, [null], WlKeyboard);
  }

  getTouch(): WlTouch {
    return this.construct(2, [null], WlTouch);
  }

  release(): void {
    this.marshal(3, []);
  }
}

export interface WlPointerEvents {
  enter?(serial: number, surface: WlSurface, surfaceX: number, surfaceY: number): void;
  leave?(serial: number, surface: WlSurface): void;
  motion?(time: number, surfaceX: number, surfaceY: number): void;
  button?(serial: number, time: number, button: number, state: number): void;
  axis?(time: number, axis: number, value: number): void;
  frame?(): void;
  axisSource?(axisSource: number): void;
  axisStop?(time: number, axis: number): void;
  axisDiscrete?(axis: number, discrete: number): void;
  axisValue120?(axis: number, value120: number): void;
  axisRelativeDirection?(axis: number, direction: number): void;
}

export class WlPointer extends WaylandProxy<WlPointerEvents> {
  static readonly spec = wire.WlPointer.spec;
  static readonly Error = wire.WlPointer.Error;
  static readonly ButtonState = wire.WlPointer.ButtonState;
  static readonly Axis = wire.WlPointer.Axis;
  static readonly AxisSource = wire.WlPointer.AxisSource;
  static readonly AxisRelativeDirection = wire.WlPointer.AxisRelativeDirection;
  declare private readonly brand: "wl_pointer";

  setCursor(serial: number, surface: WlSurface | null, hotspotX: number, hotspotY: number): void {
    this.marshal(0, [serial, surface, hotspotX, hotspotY]);
  }

  release(): void {
    this.marshal(1, []);
  }
}

export interface WlKeyboardEvents {
  keymap?(format: number, fd: UniqueFd, size: number): void;
  enter?(serial: number, surface: WlSurface, keys: Uint8Array): void;
  leave?(serial: number, surface: WlSurface): void;
  key?(serial: number, time: number, key: number, state: number): void;
  modifiers?(serial: number, modsDepressed: number, modsLatched: number, modsLocked: number, group: number): void;
  repeatInfo?(rate: number, delay: number): void;
}

export class WlKeyboard extends WaylandProxy<WlKeyboardEvents> {
  static readonly spec = wire.WlKeyboard.spec;
  static readonly KeymapFormat = wire.WlKeyboard.KeymapFormat;
  static readonly KeyState = wire.WlKeyboard.KeyState;
  declare private readonly brand: "wl_keyboard";

  release(): void {
    this.marshal(0, []);
  }
}

export interface WlTouchEvents {
  down?(serial: number, time: number, surface: WlSurface, id: number, x: number, y: number): void;
  up?(serial: number, time: number, id: number): void;
  motion?(time: number, id: number, x: number, y: number): void;
  frame?(): void;
  cancel?(): void;
  shape?(id: number, major: number, minor: number): void;
  orientation?(id: number, orientation: number): void;
}

export class WlTouch extends WaylandProxy<WlTouchEvents> {
  static readonly spec = wire.WlTouch.spec;
  declare private readonly brand: "wl_touch";

  release(): void {
    this.marshal(0, []);
  }
}

export interface WlOutputEvents {
  geometry?(x: number, y: number, physicalWidth: number, physicalHeight: number, subpixel: number, make: string, model: string, transform: number): void;
  mode?(flags: number, width: number, height: number, refresh: number): void;
  done?(): void;
  scale?(factor: number): void;
  name?(name: string): void;
  description?(description: string): void;
}

export class WlOutput extends WaylandProxy<WlOutputEvents> {
  static readonly spec = wire.WlOutput.spec;
  static readonly Subpixel = wire.WlOutput.Subpixel;
  static readonly Transform = wire.WlOutput.Transform;
  static readonly Mode = wire.WlOutput.Mode;
  declare private readonly brand: "wl_output";

  release(): void {
    this.marshal(0, []);
  }
}

export class WlRegion extends WaylandProxy {
  static readonly spec = wire.WlRegion.spec;
  declare private readonly brand: "wl_region";

  destroy(): void {
    this.marshal(0, []);
  }

  add(x: number, y: number, width: number, height: number): void {
    this.marshal(1, [x, y, width, height]);
  }

  subtract(x: number, y: number, width: number, height: number): void {
    this.marshal(2, [x, y, width, height]);
  }
}

export class WlSubcompositor extends WaylandProxy {
  static readonly spec = wire.WlSubcompositor.spec;
  static readonly Error = wire.WlSubcompositor.Error;
  static readonly children = (): ProxyClass[] => [WlSubsurface];
  declare private readonly brand: "wl_subcompositor";

  destroy(): void {
    this.marshal(0, []);
  }

  getSubsurface(surface: WlSurface, parent: WlSurface): WlSubsurface {
    return this.construct(1, [null, surface, parent], WlSubsurface);
  }
}

export class WlSubsurface extends WaylandProxy {
  static readonly spec = wire.WlSubsurface.spec;
  static readonly Error = wire.WlSubsurface.Error;
  declare private readonly brand: "wl_subsurface";

  destroy(): void {
    this.marshal(0, []);
  }

  setPosition(x: number, y: number): void {
    this.marshal(1, [x, y]);
  }

  placeAbove(sibling: WlSurface): void {
    this.marshal(2, [sibling]);
  }

  placeBelow(sibling: WlSurface): void {
    this.marshal(3, [sibling]);
  }

  setSync(): void {
    this.marshal(4, []);
  }

  setDesync(): void {
    this.marshal(5, []);
  }
}
