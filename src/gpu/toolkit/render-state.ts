/** The fixed state of a render pipeline, as users give it. */
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import {
  checkFeatures,
  type DepthBias,
  STENCIL_OPERATIONS,
  type StencilFace,
  type StencilState,
} from '../../vulkan/pipelines/graphics-state.js';
import { COMPARISONS, type Comparison } from '../../vulkan/resources/sampler.js';
import { checkChoice, checkFlag, checkInteger, checkNumber, checkOptions } from '../schema/input.js';
import type { DrawShaders } from './draw-shaders.js';

/** How vertices are joined. The two with adjacency give a geometry shader each primitive's neighbours too. */
export type Topology =
  | 'triangles'
  | 'triangle-strip'
  | 'lines'
  | 'line-strip'
  | 'points'
  | 'lines-adjacency'
  | 'triangles-adjacency';

/** How a render pipeline turns vertices into pixels. `pipeline.with()` changes any of it. */
export interface RenderState {
  /** The default is `triangles`. */
  readonly topology?: Topology;
  /** Which triangles are left out. The default is `none`. A front face is anticlockwise, with y up. */
  readonly cull?: 'none' | 'back' | 'front';
  /** How a colour is combined with the one in the target. The default, `none`, replaces it. */
  readonly blend?: 'none' | 'alpha' | 'premultiplied' | 'add';
  /** The depth test. `true` keeps the nearest fragment. It is off by default, unless the pipeline draws no colour. */
  readonly depth?: boolean | { readonly compare?: Comparison; readonly write?: boolean };
  /** Moves each triangle's depth. */
  readonly depthBias?: DepthBias;
  /** The stencil test, which is off by default. */
  readonly stencil?: StencilState;
  /** `false` leaves the colours as they are, as for a stencil mask. */
  readonly colorWrite?: boolean;
  /** Draws only the edges of triangles. It needs the feature `fillModeNonSolid`. */
  readonly wireframe?: boolean;
  /** In pixels. Other than 1, it needs the feature `wideLines`. */
  readonly lineWidth?: number;
}

/** The SPIR-V execution mode of a geometry shader that takes each topology. */
const GEOMETRY_INPUTS: Record<Topology, number> = {
  triangles: 22,
  'triangle-strip': 22,
  lines: 20,
  'line-strip': 20,
  points: 19,
  'lines-adjacency': 21,
  'triangles-adjacency': 23,
};

const oneOf =
  (choices: string[]) =>
  (value: string, name: string): unknown =>
    checkChoice(value, name, choices);
const checkByte = (value: unknown, name: string): unknown => checkInteger(value, name, 0, 255);

type Checks<T> = { readonly [Name in keyof T]-?: (value: NonNullable<T[Name]>, name: string) => unknown };

function checkAll<T extends object>(options: T, what: string, checks: Checks<T>, prefix = `${what}.`): void {
  checkOptions(options, what, Object.keys(checks));
  for (const [name, value] of Object.entries(options))
    if (value !== undefined && value !== null) checks[name as keyof T](value as never, prefix + name);
}

const [comparison, operation] = [oneOf(Object.keys(COMPARISONS)), oneOf(Object.keys(STENCIL_OPERATIONS))];

const FACE: Checks<StencilFace> = {
  compare: comparison,
  reference: checkByte,
  pass: operation,
  fail: operation,
  depthFail: operation,
  readMask: checkByte,
  writeMask: checkByte,
};

const CHECKS: Checks<RenderState> = {
  topology: oneOf(Object.keys(GEOMETRY_INPUTS)),
  cull: oneOf(['none', 'back', 'front']),
  blend: oneOf(['none', 'alpha', 'premultiplied', 'add']),
  depth: (depth, name) =>
    typeof depth === 'boolean' || checkAll(depth, name, { compare: comparison, write: checkFlag }),
  depthBias: (bias, name) =>
    checkAll(bias, name, { constant: checkNumber, slope: checkNumber, clamp: checkNumber }),
  stencil: (stencil, name) =>
    checkAll(stencil, name, { ...FACE, back: (face, name) => checkAll(face, name, FACE) }),
  colorWrite: checkFlag,
  wireframe: checkFlag,
  lineWidth: (width, name) => checkNumber(width, name, 1),
};

export const STATE_NAMES = Object.keys(CHECKS);

/** A copy of the state in `options`, which may hold other things too. */
export function checkState(
  context: Context,
  { modules, description }: DrawShaders,
  options: RenderState,
): RenderState {
  const state: RenderState = Object.fromEntries(
    Object.entries(options).filter(([name, value]) => name in CHECKS && value !== null),
  );
  checkAll(state, 'The state', CHECKS, '');
  checkFeatures(context, { ...state, patchSize: description.patchSize });
  const { topology = 'triangles' } = state;
  if (description.patchSize) {
    if (state.topology)
      throw invalid('A pipeline with tessellation draws patches: give it a patchSize, and no topology.');
  } else if (
    modules.some(({ stage, modes }) => stage === 'geometry' && !modes.includes(GEOMETRY_INPUTS[topology]))
  ) {
    throw invalid(`The geometry shader's input layout does not take the topology ${topology}.`);
  }
  return structuredClone(state);
}
