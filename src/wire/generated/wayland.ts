// Generated from protocols/wayland.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";

export interface WlDisplayRequests {
  sync(callback: WlCallback): void;
  getRegistry(registry: WlRegistry): void;
}

export class WlDisplay extends Resource<WlDisplayRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_display",
    version: 1,
    requests: [
      {name: "sync", method: "sync", since: 1, args: [{name: "callback", type: "new_id", interface: "wl_callback"}]},
      {name: "get_registry", method: "getRegistry", since: 1, args: [{name: "registry", type: "new_id", interface: "wl_registry"}]},
    ],
    events: [
      {name: "error", method: "error", since: 1, args: [{name: "object_id", type: "object"}, {name: "code", type: "uint"}, {name: "message", type: "string"}]},
      {name: "delete_id", method: "deleteId", since: 1, args: [{name: "id", type: "uint"}]},
    ],
  };

  static readonly Error = {invalidObject: 0, invalidMethod: 1, noMemory: 2, implementation: 3} as const;

  declare private readonly brand: "wl_display";

  sendError(objectId: Resource, code: number, message: string): void {
    this.post(0, [objectId, code, message]);
  }

  sendDeleteId(id: number): void {
    this.post(1, [id]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "wl_callback") return WlCallback;
    if (name === "wl_registry") return WlRegistry;
    return super.childClass(name);
  }
}

export interface WlRegistryRequests {
  bind(name: number, interfaceName: string, version: number, id: number): void;
}

export class WlRegistry extends Resource<WlRegistryRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_registry",
    version: 1,
    requests: [
      {name: "bind", method: "bind", since: 1, args: [{name: "name", type: "uint"}, {name: "interface_name", type: "string"}, {name: "version", type: "uint"}, {name: "id", type: "new_id"}]},
    ],
    events: [
      {name: "global", method: "global", since: 1, args: [{name: "name", type: "uint"}, {name: "interface", type: "string"}, {name: "version", type: "uint"}]},
      {name: "global_remove", method: "globalRemove", since: 1, args: [{name: "name", type: "uint"}]},
    ],
  };

  declare private readonly brand: "wl_registry";

  sendGlobal(name: number, interfaceName: string, version: number): void {
    this.post(0, [name, interfaceName, version]);
  }

  sendGlobalRemove(name: number): void {
    this.post(1, [name]);
  }
}

export class WlCallback extends Resource<object> {
  static readonly spec: InterfaceSpec = {
    name: "wl_callback",
    version: 1,
    requests: [
    ],
    events: [
      {name: "done", method: "done", since: 1, destructor: true, args: [{name: "callback_data", type: "uint"}]},
    ],
  };

  declare private readonly brand: "wl_callback";

  sendDone(callbackData: number): void {
    this.post(0, [callbackData]);
  }
}

export interface WlCompositorRequests {
  createSurface(id: WlSurface): void;
  createRegion(id: WlRegion): void;
}

export class WlCompositor extends Resource<WlCompositorRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_compositor",
    version: 6,
    requests: [
      {name: "create_surface", method: "createSurface", since: 1, args: [{name: "id", type: "new_id", interface: "wl_surface"}]},
      {name: "create_region", method: "createRegion", since: 1, args: [{name: "id", type: "new_id", interface: "wl_region"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "wl_compositor";

  override childClass(name: string): ResourceClass {
    if (name === "wl_surface") return WlSurface;
    if (name === "wl_region") return WlRegion;
    return super.childClass(name);
  }
}

export interface WlShmPoolRequests {
  createBuffer(id: WlBuffer, offset: number, width: number, height: number, stride: number, format: number): void;
  destroy?(): void;
  resize(size: number): void;
}

export class WlShmPool extends Resource<WlShmPoolRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_shm_pool",
    version: 2,
    requests: [
      {name: "create_buffer", method: "createBuffer", since: 1, args: [{name: "id", type: "new_id", interface: "wl_buffer"}, {name: "offset", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}, {name: "stride", type: "int"}, {name: "format", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "resize", method: "resize", since: 1, args: [{name: "size", type: "int"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "wl_shm_pool";

  override childClass(name: string): ResourceClass {
    if (name === "wl_buffer") return WlBuffer;
    return super.childClass(name);
  }
}

export interface WlShmRequests {
  createPool(id: WlShmPool, fd: UniqueFd, size: number): void;
  release?(): void;
}

export class WlShm extends Resource<WlShmRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_shm",
    version: 2,
    requests: [
      {name: "create_pool", method: "createPool", since: 1, args: [{name: "id", type: "new_id", interface: "wl_shm_pool"}, {name: "fd", type: "fd"}, {name: "size", type: "int"}]},
      {name: "release", method: "release", since: 2, destructor: true, args: []},
    ],
    events: [
      {name: "format", method: "format", since: 1, args: [{name: "format", type: "uint"}]},
    ],
  };

  static readonly Error = {invalidFormat: 0, invalidStride: 1, invalidFd: 2} as const;

  static readonly Format = {argb8888: 0, xrgb8888: 1, c8: 538982467, rgb332: 943867730, bgr233: 944916290, xrgb4444: 842093144, xbgr4444: 842089048, rgbx4444: 842094674, bgrx4444: 842094658, argb4444: 842093121, abgr4444: 842089025, rgba4444: 842088786, bgra4444: 842088770, xrgb1555: 892424792, xbgr1555: 892420696, rgbx5551: 892426322, bgrx5551: 892426306, argb1555: 892424769, abgr1555: 892420673, rgba5551: 892420434, bgra5551: 892420418, rgb565: 909199186, bgr565: 909199170, rgb888: 875710290, bgr888: 875710274, xbgr8888: 875709016, rgbx8888: 875714642, bgrx8888: 875714626, abgr8888: 875708993, rgba8888: 875708754, bgra8888: 875708738, xrgb2101010: 808669784, xbgr2101010: 808665688, rgbx1010102: 808671314, bgrx1010102: 808671298, argb2101010: 808669761, abgr2101010: 808665665, rgba1010102: 808665426, bgra1010102: 808665410, yuyv: 1448695129, yvyu: 1431918169, uyvy: 1498831189, vyuy: 1498765654, ayuv: 1448433985, nv12: 842094158, nv21: 825382478, nv16: 909203022, nv61: 825644622, yuv410: 961959257, yvu410: 961893977, yuv411: 825316697, yvu411: 825316953, yuv420: 842093913, yvu420: 842094169, yuv422: 909202777, yvu422: 909203033, yuv444: 875713881, yvu444: 875714137, r8: 538982482, r16: 540422482, rg88: 943212370, gr88: 943215175, rg1616: 842221394, gr1616: 842224199, xrgb16161616f: 1211388504, xbgr16161616f: 1211384408, argb16161616f: 1211388481, abgr16161616f: 1211384385, xyuv8888: 1448434008, vuy888: 875713878, vuy101010: 808670550, y210: 808530521, y212: 842084953, y216: 909193817, y410: 808531033, y412: 842085465, y416: 909194329, xvyu2101010: 808670808, xvyu1216161616: 909334104, xvyu16161616: 942954072, y0l0: 810299481, x0l0: 810299480, y0l2: 843853913, x0l2: 843853912, yuv4208bit: 942691673, yuv42010bit: 808539481, xrgb8888A8: 943805016, xbgr8888A8: 943800920, rgbx8888A8: 943806546, bgrx8888A8: 943806530, rgb888A8: 943798354, bgr888A8: 943798338, rgb565A8: 943797586, bgr565A8: 943797570, nv24: 875714126, nv42: 842290766, p210: 808530512, p010: 808530000, p012: 842084432, p016: 909193296, axbxgxrx106106106106: 808534593, nv15: 892425806, q410: 808531025, q401: 825242705, xrgb16161616: 942953048, xbgr16161616: 942948952, argb16161616: 942953025, abgr16161616: 942948929, c1: 538980675, c2: 538980931, c4: 538981443, d1: 538980676, d2: 538980932, d4: 538981444, d8: 538982468, r1: 538980690, r2: 538980946, r4: 538981458, r10: 540029266, r12: 540160338, avuy8888: 1498764865, xvuy8888: 1498764888, p030: 808661072} as const;

  declare private readonly brand: "wl_shm";

  sendFormat(format: number): void {
    this.post(0, [format]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "wl_shm_pool") return WlShmPool;
    return super.childClass(name);
  }
}

export interface WlBufferRequests {
  destroy?(): void;
}

export class WlBuffer extends Resource<WlBufferRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_buffer",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "release", method: "release", since: 1, args: []},
    ],
  };

  declare private readonly brand: "wl_buffer";

  sendRelease(): void {
    this.post(0, []);
  }
}

export interface WlDataOfferRequests {
  accept(serial: number, mimeType: string | null): void;
  receive(mimeType: string, fd: UniqueFd): void;
  destroy?(): void;
  finish(): void;
  setActions(dndActions: number, preferredAction: number): void;
}

export class WlDataOffer extends Resource<WlDataOfferRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_data_offer",
    version: 3,
    requests: [
      {name: "accept", method: "accept", since: 1, args: [{name: "serial", type: "uint"}, {name: "mime_type", type: "string", nullable: true}]},
      {name: "receive", method: "receive", since: 1, args: [{name: "mime_type", type: "string"}, {name: "fd", type: "fd"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "finish", method: "finish", since: 3, args: []},
      {name: "set_actions", method: "setActions", since: 3, args: [{name: "dnd_actions", type: "uint"}, {name: "preferred_action", type: "uint"}]},
    ],
    events: [
      {name: "offer", method: "offer", since: 1, args: [{name: "mime_type", type: "string"}]},
      {name: "source_actions", method: "sourceActions", since: 3, args: [{name: "source_actions", type: "uint"}]},
      {name: "action", method: "action", since: 3, args: [{name: "dnd_action", type: "uint"}]},
    ],
  };

  static readonly Error = {invalidFinish: 0, invalidActionMask: 1, invalidAction: 2, invalidOffer: 3} as const;

  declare private readonly brand: "wl_data_offer";

  sendOffer(mimeType: string): void {
    this.post(0, [mimeType]);
  }

  sendSourceActions(sourceActions: number): void {
    this.post(1, [sourceActions]);
  }

  sendAction(dndAction: number): void {
    this.post(2, [dndAction]);
  }
}

export interface WlDataSourceRequests {
  offer(mimeType: string): void;
  destroy?(): void;
  setActions(dndActions: number): void;
}

export class WlDataSource extends Resource<WlDataSourceRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_data_source",
    version: 3,
    requests: [
      {name: "offer", method: "offer", since: 1, args: [{name: "mime_type", type: "string"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_actions", method: "setActions", since: 3, args: [{name: "dnd_actions", type: "uint"}]},
    ],
    events: [
      {name: "target", method: "target", since: 1, args: [{name: "mime_type", type: "string", nullable: true}]},
      {name: "send", method: "send", since: 1, args: [{name: "mime_type", type: "string"}, {name: "fd", type: "fd"}]},
      {name: "cancelled", method: "cancelled", since: 1, args: []},
      {name: "dnd_drop_performed", method: "dndDropPerformed", since: 3, args: []},
      {name: "dnd_finished", method: "dndFinished", since: 3, args: []},
      {name: "action", method: "action", since: 3, args: [{name: "dnd_action", type: "uint"}]},
    ],
  };

  static readonly Error = {invalidActionMask: 0, invalidSource: 1} as const;

  declare private readonly brand: "wl_data_source";

  sendTarget(mimeType: string | null): void {
    this.post(0, [mimeType]);
  }

  sendSend(mimeType: string, fd: UniqueFd): void {
    this.post(1, [mimeType, fd]);
  }

  sendCancelled(): void {
    this.post(2, []);
  }

  sendDndDropPerformed(): void {
    this.post(3, []);
  }

  sendDndFinished(): void {
    this.post(4, []);
  }

  sendAction(dndAction: number): void {
    this.post(5, [dndAction]);
  }
}

export interface WlDataDeviceRequests {
  startDrag(source: WlDataSource | null, origin: WlSurface, icon: WlSurface | null, serial: number): void;
  setSelection(source: WlDataSource | null, serial: number): void;
  release?(): void;
}

export class WlDataDevice extends Resource<WlDataDeviceRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_data_device",
    version: 3,
    requests: [
      {name: "start_drag", method: "startDrag", since: 1, args: [{name: "source", type: "object", interface: "wl_data_source", nullable: true}, {name: "origin", type: "object", interface: "wl_surface"}, {name: "icon", type: "object", interface: "wl_surface", nullable: true}, {name: "serial", type: "uint"}]},
      {name: "set_selection", method: "setSelection", since: 1, args: [{name: "source", type: "object", interface: "wl_data_source", nullable: true}, {name: "serial", type: "uint"}]},
      {name: "release", method: "release", since: 2, destructor: true, args: []},
    ],
    events: [
      {name: "data_offer", method: "dataOffer", since: 1, args: [{name: "id", type: "new_id", interface: "wl_data_offer"}]},
      {name: "enter", method: "enter", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "x", type: "fixed"}, {name: "y", type: "fixed"}, {name: "id", type: "object", interface: "wl_data_offer", nullable: true}]},
      {name: "leave", method: "leave", since: 1, args: []},
      {name: "motion", method: "motion", since: 1, args: [{name: "time", type: "uint"}, {name: "x", type: "fixed"}, {name: "y", type: "fixed"}]},
      {name: "drop", method: "drop", since: 1, args: []},
      {name: "selection", method: "selection", since: 1, args: [{name: "id", type: "object", interface: "wl_data_offer", nullable: true}]},
    ],
  };

  static readonly Error = {role: 0, usedSource: 1} as const;

  declare private readonly brand: "wl_data_device";

  sendDataOffer(id: WlDataOffer): void {
    this.post(0, [id]);
  }

  sendEnter(serial: number, surface: WlSurface, x: number, y: number, id: WlDataOffer | null): void {
    this.post(1, [serial, surface, x, y, id]);
  }

  sendLeave(): void {
    this.post(2, []);
  }

  sendMotion(time: number, x: number, y: number): void {
    this.post(3, [time, x, y]);
  }

  sendDrop(): void {
    this.post(4, []);
  }

  sendSelection(id: WlDataOffer | null): void {
    this.post(5, [id]);
  }
}

export interface WlDataDeviceManagerRequests {
  createDataSource(id: WlDataSource): void;
  getDataDevice(id: WlDataDevice, seat: WlSeat): void;
}

export class WlDataDeviceManager extends Resource<WlDataDeviceManagerRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_data_device_manager",
    version: 3,
    requests: [
      {name: "create_data_source", method: "createDataSource", since: 1, args: [{name: "id", type: "new_id", interface: "wl_data_source"}]},
      {name: "get_data_device", method: "getDataDevice", since: 1, args: [{name: "id", type: "new_id", interface: "wl_data_device"}, {name: "seat", type: "object", interface: "wl_seat"}]},
    ],
    events: [
    ],
  };

  static readonly DndAction = {none: 0, copy: 1, move: 2, ask: 4} as const;

  declare private readonly brand: "wl_data_device_manager";

  override childClass(name: string): ResourceClass {
    if (name === "wl_data_source") return WlDataSource;
    if (name === "wl_data_device") return WlDataDevice;
    return super.childClass(name);
  }
}

export interface WlSurfaceRequests {
  destroy?(): void;
  attach(buffer: WlBuffer | null, x: number, y: number): void;
  damage(x: number, y: number, width: number, height: number): void;
  frame(callback: WlCallback): void;
  setOpaqueRegion(region: WlRegion | null): void;
  setInputRegion(region: WlRegion | null): void;
  commit(): void;
  setBufferTransform(transform: number): void;
  setBufferScale(scale: number): void;
  damageBuffer(x: number, y: number, width: number, height: number): void;
  offset(x: number, y: number): void;
}

export class WlSurface extends Resource<WlSurfaceRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_surface",
    version: 6,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "attach", method: "attach", since: 1, args: [{name: "buffer", type: "object", interface: "wl_buffer", nullable: true}, {name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "damage", method: "damage", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "frame", method: "frame", since: 1, args: [{name: "callback", type: "new_id", interface: "wl_callback"}]},
      {name: "set_opaque_region", method: "setOpaqueRegion", since: 1, args: [{name: "region", type: "object", interface: "wl_region", nullable: true}]},
      {name: "set_input_region", method: "setInputRegion", since: 1, args: [{name: "region", type: "object", interface: "wl_region", nullable: true}]},
      {name: "commit", method: "commit", since: 1, args: []},
      {name: "set_buffer_transform", method: "setBufferTransform", since: 2, args: [{name: "transform", type: "int"}]},
      {name: "set_buffer_scale", method: "setBufferScale", since: 3, args: [{name: "scale", type: "int"}]},
      {name: "damage_buffer", method: "damageBuffer", since: 4, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "offset", method: "offset", since: 5, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
    ],
    events: [
      {name: "enter", method: "enter", since: 1, args: [{name: "output", type: "object", interface: "wl_output"}]},
      {name: "leave", method: "leave", since: 1, args: [{name: "output", type: "object", interface: "wl_output"}]},
      {name: "preferred_buffer_scale", method: "preferredBufferScale", since: 6, args: [{name: "factor", type: "int"}]},
      {name: "preferred_buffer_transform", method: "preferredBufferTransform", since: 6, args: [{name: "transform", type: "uint"}]},
    ],
  };

  static readonly Error = {invalidScale: 0, invalidTransform: 1, invalidSize: 2, invalidOffset: 3, defunctRoleObject: 4} as const;

  declare private readonly brand: "wl_surface";

  sendEnter(output: WlOutput): void {
    this.post(0, [output]);
  }

  sendLeave(output: WlOutput): void {
    this.post(1, [output]);
  }

  sendPreferredBufferScale(factor: number): void {
    this.post(2, [factor]);
  }

  sendPreferredBufferTransform(transform: number): void {
    this.post(3, [transform]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "wl_callback") return WlCallback;
    return super.childClass(name);
  }
}

export interface WlSeatRequests {
  getPointer(id: WlPointer): void;
  getKeyboard(id: WlKeyboard): void;
  getTouch(id: WlTouch): void;
  release?(): void;
}

export class WlSeat extends Resource<WlSeatRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_seat",
    version: 9,
    requests: [
      {name: "get_pointer", method: "getPointer", since: 1, args: [{name: "id", type: "new_id", interface: "wl_pointer"}]},
      {name: "get_keyboard", method: "getKeyboard", since: 1, args: [{name: "id", type: "new_id", interface: "wl_keyboard"}]},
      {name: "get_touch", method: "getTouch", since: 1, args: [{name: "id", type: "new_id", interface: "wl_touch"}]},
      {name: "release", method: "release", since: 5, destructor: true, args: []},
    ],
    events: [
      {name: "capabilities", method: "capabilities", since: 1, args: [{name: "capabilities", type: "uint"}]},
      {name: "name", method: "name", since: 2, args: [{name: "name", type: "string"}]},
    ],
  };

  static readonly Capability = {pointer: 1, keyboard: 2, touch: 4} as const;

  static readonly Error = {missingCapability: 0} as const;

  declare private readonly brand: "wl_seat";

  sendCapabilities(capabilities: number): void {
    this.post(0, [capabilities]);
  }

  sendName(name: string): void {
    this.post(1, [name]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "wl_pointer") return WlPointer;
    if (name === "wl_keyboard") return WlKeyboard;
    if (name === "wl_touch") return WlTouch;
    return super.childClass(name);
  }
}

export interface WlPointerRequests {
  setCursor(serial: number, surface: WlSurface | null, hotspotX: number, hotspotY: number): void;
  release?(): void;
}

export class WlPointer extends Resource<WlPointerRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_pointer",
    version: 9,
    requests: [
      {name: "set_cursor", method: "setCursor", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface", nullable: true}, {name: "hotspot_x", type: "int"}, {name: "hotspot_y", type: "int"}]},
      {name: "release", method: "release", since: 3, destructor: true, args: []},
    ],
    events: [
      {name: "enter", method: "enter", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "surface_x", type: "fixed"}, {name: "surface_y", type: "fixed"}]},
      {name: "leave", method: "leave", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "motion", method: "motion", since: 1, args: [{name: "time", type: "uint"}, {name: "surface_x", type: "fixed"}, {name: "surface_y", type: "fixed"}]},
      {name: "button", method: "button", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "button", type: "uint"}, {name: "state", type: "uint"}]},
      {name: "axis", method: "axis", since: 1, args: [{name: "time", type: "uint"}, {name: "axis", type: "uint"}, {name: "value", type: "fixed"}]},
      {name: "frame", method: "frame", since: 5, args: []},
      {name: "axis_source", method: "axisSource", since: 5, args: [{name: "axis_source", type: "uint"}]},
      {name: "axis_stop", method: "axisStop", since: 5, args: [{name: "time", type: "uint"}, {name: "axis", type: "uint"}]},
      {name: "axis_discrete", method: "axisDiscrete", since: 5, args: [{name: "axis", type: "uint"}, {name: "discrete", type: "int"}]},
      {name: "axis_value120", method: "axisValue120", since: 8, args: [{name: "axis", type: "uint"}, {name: "value120", type: "int"}]},
      {name: "axis_relative_direction", method: "axisRelativeDirection", since: 9, args: [{name: "axis", type: "uint"}, {name: "direction", type: "uint"}]},
    ],
  };

  static readonly Error = {role: 0} as const;

  static readonly ButtonState = {released: 0, pressed: 1} as const;

  static readonly Axis = {verticalScroll: 0, horizontalScroll: 1} as const;

  static readonly AxisSource = {wheel: 0, finger: 1, continuous: 2, wheelTilt: 3} as const;

  static readonly AxisRelativeDirection = {identical: 0, inverted: 1} as const;

  declare private readonly brand: "wl_pointer";

  sendEnter(serial: number, surface: WlSurface, surfaceX: number, surfaceY: number): void {
    this.post(0, [serial, surface, surfaceX, surfaceY]);
  }

  sendLeave(serial: number, surface: WlSurface): void {
    this.post(1, [serial, surface]);
  }

  sendMotion(time: number, surfaceX: number, surfaceY: number): void {
    this.post(2, [time, surfaceX, surfaceY]);
  }

  sendButton(serial: number, time: number, button: number, state: number): void {
    this.post(3, [serial, time, button, state]);
  }

  sendAxis(time: number, axis: number, value: number): void {
    this.post(4, [time, axis, value]);
  }

  sendFrame(): void {
    this.post(5, []);
  }

  sendAxisSource(axisSource: number): void {
    this.post(6, [axisSource]);
  }

  sendAxisStop(time: number, axis: number): void {
    this.post(7, [time, axis]);
  }

  sendAxisDiscrete(axis: number, discrete: number): void {
    this.post(8, [axis, discrete]);
  }

  sendAxisValue120(axis: number, value120: number): void {
    this.post(9, [axis, value120]);
  }

  sendAxisRelativeDirection(axis: number, direction: number): void {
    this.post(10, [axis, direction]);
  }
}

export interface WlKeyboardRequests {
  release?(): void;
}

export class WlKeyboard extends Resource<WlKeyboardRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_keyboard",
    version: 9,
    requests: [
      {name: "release", method: "release", since: 3, destructor: true, args: []},
    ],
    events: [
      {name: "keymap", method: "keymap", since: 1, args: [{name: "format", type: "uint"}, {name: "fd", type: "fd"}, {name: "size", type: "uint"}]},
      {name: "enter", method: "enter", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "keys", type: "array"}]},
      {name: "leave", method: "leave", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "key", method: "key", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "key", type: "uint"}, {name: "state", type: "uint"}]},
      {name: "modifiers", method: "modifiers", since: 1, args: [{name: "serial", type: "uint"}, {name: "mods_depressed", type: "uint"}, {name: "mods_latched", type: "uint"}, {name: "mods_locked", type: "uint"}, {name: "group", type: "uint"}]},
      {name: "repeat_info", method: "repeatInfo", since: 4, args: [{name: "rate", type: "int"}, {name: "delay", type: "int"}]},
    ],
  };

  static readonly KeymapFormat = {noKeymap: 0, xkbV1: 1} as const;

  static readonly KeyState = {released: 0, pressed: 1} as const;

  declare private readonly brand: "wl_keyboard";

  sendKeymap(format: number, fd: UniqueFd, size: number): void {
    this.post(0, [format, fd, size]);
  }

  sendEnter(serial: number, surface: WlSurface, keys: Uint8Array): void {
    this.post(1, [serial, surface, keys]);
  }

  sendLeave(serial: number, surface: WlSurface): void {
    this.post(2, [serial, surface]);
  }

  sendKey(serial: number, time: number, key: number, state: number): void {
    this.post(3, [serial, time, key, state]);
  }

  sendModifiers(serial: number, modsDepressed: number, modsLatched: number, modsLocked: number, group: number): void {
    this.post(4, [serial, modsDepressed, modsLatched, modsLocked, group]);
  }

  sendRepeatInfo(rate: number, delay: number): void {
    this.post(5, [rate, delay]);
  }
}

export interface WlTouchRequests {
  release?(): void;
}

export class WlTouch extends Resource<WlTouchRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_touch",
    version: 9,
    requests: [
      {name: "release", method: "release", since: 3, destructor: true, args: []},
    ],
    events: [
      {name: "down", method: "down", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "id", type: "int"}, {name: "x", type: "fixed"}, {name: "y", type: "fixed"}]},
      {name: "up", method: "up", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "id", type: "int"}]},
      {name: "motion", method: "motion", since: 1, args: [{name: "time", type: "uint"}, {name: "id", type: "int"}, {name: "x", type: "fixed"}, {name: "y", type: "fixed"}]},
      {name: "frame", method: "frame", since: 1, args: []},
      {name: "cancel", method: "cancel", since: 1, args: []},
      {name: "shape", method: "shape", since: 6, args: [{name: "id", type: "int"}, {name: "major", type: "fixed"}, {name: "minor", type: "fixed"}]},
      {name: "orientation", method: "orientation", since: 6, args: [{name: "id", type: "int"}, {name: "orientation", type: "fixed"}]},
    ],
  };

  declare private readonly brand: "wl_touch";

  sendDown(serial: number, time: number, surface: WlSurface, id: number, x: number, y: number): void {
    this.post(0, [serial, time, surface, id, x, y]);
  }

  sendUp(serial: number, time: number, id: number): void {
    this.post(1, [serial, time, id]);
  }

  sendMotion(time: number, id: number, x: number, y: number): void {
    this.post(2, [time, id, x, y]);
  }

  sendFrame(): void {
    this.post(3, []);
  }

  sendCancel(): void {
    this.post(4, []);
  }

  sendShape(id: number, major: number, minor: number): void {
    this.post(5, [id, major, minor]);
  }

  sendOrientation(id: number, orientation: number): void {
    this.post(6, [id, orientation]);
  }
}

export interface WlOutputRequests {
  release?(): void;
}

export class WlOutput extends Resource<WlOutputRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_output",
    version: 4,
    requests: [
      {name: "release", method: "release", since: 3, destructor: true, args: []},
    ],
    events: [
      {name: "geometry", method: "geometry", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "physical_width", type: "int"}, {name: "physical_height", type: "int"}, {name: "subpixel", type: "int"}, {name: "make", type: "string"}, {name: "model", type: "string"}, {name: "transform", type: "int"}]},
      {name: "mode", method: "mode", since: 1, args: [{name: "flags", type: "uint"}, {name: "width", type: "int"}, {name: "height", type: "int"}, {name: "refresh", type: "int"}]},
      {name: "done", method: "done", since: 2, args: []},
      {name: "scale", method: "scale", since: 2, args: [{name: "factor", type: "int"}]},
      {name: "name", method: "name", since: 4, args: [{name: "name", type: "string"}]},
      {name: "description", method: "description", since: 4, args: [{name: "description", type: "string"}]},
    ],
  };

  static readonly Subpixel = {unknown: 0, none: 1, horizontalRgb: 2, horizontalBgr: 3, verticalRgb: 4, verticalBgr: 5} as const;

  static readonly Transform = {90: 1, 180: 2, 270: 3, normal: 0, flipped: 4, flipped90: 5, flipped180: 6, flipped270: 7} as const;

  static readonly Mode = {current: 1, preferred: 2} as const;

  declare private readonly brand: "wl_output";

  sendGeometry(x: number, y: number, physicalWidth: number, physicalHeight: number, subpixel: number, make: string, model: string, transform: number): void {
    this.post(0, [x, y, physicalWidth, physicalHeight, subpixel, make, model, transform]);
  }

  sendMode(flags: number, width: number, height: number, refresh: number): void {
    this.post(1, [flags, width, height, refresh]);
  }

  sendDone(): void {
    this.post(2, []);
  }

  sendScale(factor: number): void {
    this.post(3, [factor]);
  }

  sendName(name: string): void {
    this.post(4, [name]);
  }

  sendDescription(description: string): void {
    this.post(5, [description]);
  }
}

export interface WlRegionRequests {
  destroy?(): void;
  add(x: number, y: number, width: number, height: number): void;
  subtract(x: number, y: number, width: number, height: number): void;
}

export class WlRegion extends Resource<WlRegionRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_region",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "add", method: "add", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "subtract", method: "subtract", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "wl_region";
}

export interface WlSubcompositorRequests {
  destroy?(): void;
  getSubsurface(id: WlSubsurface, surface: WlSurface, parent: WlSurface): void;
}

export class WlSubcompositor extends Resource<WlSubcompositorRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_subcompositor",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_subsurface", method: "getSubsurface", since: 1, args: [{name: "id", type: "new_id", interface: "wl_subsurface"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "parent", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {badSurface: 0, badParent: 1} as const;

  declare private readonly brand: "wl_subcompositor";

  override childClass(name: string): ResourceClass {
    if (name === "wl_subsurface") return WlSubsurface;
    return super.childClass(name);
  }
}

export interface WlSubsurfaceRequests {
  destroy?(): void;
  setPosition(x: number, y: number): void;
  placeAbove(sibling: WlSurface): void;
  placeBelow(sibling: WlSurface): void;
  setSync(): void;
  setDesync(): void;
}

export class WlSubsurface extends Resource<WlSubsurfaceRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wl_subsurface",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_position", method: "setPosition", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "place_above", method: "placeAbove", since: 1, args: [{name: "sibling", type: "object", interface: "wl_surface"}]},
      {name: "place_below", method: "placeBelow", since: 1, args: [{name: "sibling", type: "object", interface: "wl_surface"}]},
      {name: "set_sync", method: "setSync", since: 1, args: []},
      {name: "set_desync", method: "setDesync", since: 1, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {badSurface: 0} as const;

  declare private readonly brand: "wl_subsurface";
}
