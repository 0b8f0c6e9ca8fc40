// Generated from protocols/color-representation-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface WpColorRepresentationManagerV1Requests {
  destroy?(): void;
  getSurface(id: WpColorRepresentationSurfaceV1, surface: WlSurface): void;
}

export class WpColorRepresentationManagerV1 extends Resource<WpColorRepresentationManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_color_representation_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_surface", method: "getSurface", since: 1, args: [{name: "id", type: "new_id", interface: "wp_color_representation_surface_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
      {name: "supported_alpha_mode", method: "supportedAlphaMode", since: 1, args: [{name: "alpha_mode", type: "uint"}]},
      {name: "supported_coefficients_and_ranges", method: "supportedCoefficientsAndRanges", since: 1, args: [{name: "coefficients", type: "uint"}, {name: "range", type: "uint"}]},
      {name: "done", method: "done", since: 1, args: []},
    ],
  };

  static readonly Error = {surfaceExists: 1} as const;

  declare private readonly brand: "wp_color_representation_manager_v1";

  sendSupportedAlphaMode(alphaMode: number): void {
    this.post(0, [alphaMode]);
  }

  sendSupportedCoefficientsAndRanges(coefficients: number, range: number): void {
    this.post(1, [coefficients, range]);
  }

  sendDone(): void {
    this.post(2, []);
  }

  override childClass(name: string): ResourceClass {
    if (name === "wp_color_representation_surface_v1") return WpColorRepresentationSurfaceV1;
    return super.childClass(name);
  }
}

export interface WpColorRepresentationSurfaceV1Requests {
  destroy?(): void;
  setAlphaMode(alphaMode: number): void;
  setCoefficientsAndRange(coefficients: number, range: number): void;
  setChromaLocation(chromaLocation: number): void;
}

export class WpColorRepresentationSurfaceV1 extends Resource<WpColorRepresentationSurfaceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_color_representation_surface_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_alpha_mode", method: "setAlphaMode", since: 1, args: [{name: "alpha_mode", type: "uint"}]},
      {name: "set_coefficients_and_range", method: "setCoefficientsAndRange", since: 1, args: [{name: "coefficients", type: "uint"}, {name: "range", type: "uint"}]},
      {name: "set_chroma_location", method: "setChromaLocation", since: 1, args: [{name: "chroma_location", type: "uint"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alphaMode: 1, coefficients: 2, pixelFormat: 3, inert: 4} as const;

  static readonly AlphaMode = {premultipliedElectrical: 0, premultipliedOptical: 1, straight: 2} as const;

  static readonly Coefficients = {identity: 1, bt709: 2, fcc: 3, bt601: 4, smpte240: 5, bt2020: 6, bt2020Cl: 7, ictcp: 8} as const;

  static readonly Range = {full: 1, limited: 2} as const;

  static readonly ChromaLocation = {type0: 1, type1: 2, type2: 3, type3: 4, type4: 5, type5: 6} as const;

  declare private readonly brand: "wp_color_representation_surface_v1";
}
