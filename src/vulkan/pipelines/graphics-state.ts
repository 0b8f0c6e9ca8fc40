/** The fixed-function half of a graphics pipeline. The viewport and the scissor are left to each draw. */
import { checkCount, choice, invalid, unsupported } from '../checks.js';
import type { LogicalDevice } from '../device/logical-device.js';
import { DEPTH_FORMAT, formatOf, hasStencil, type ImageFormat, isDepth } from '../resources/format.js';
import { type Comparison, COMPARISONS } from '../resources/sampler.js';
import * as Vk from '../vk/generated/api.js';

export interface VertexAttribute {
  readonly location: number;
  readonly offset: number;
  readonly type: keyof typeof VECTOR_FORMATS;
  /** From 1 to 4. */
  readonly count: number;
}

export interface VertexLayout {
  readonly stride: number;
  readonly perInstance?: boolean;
  readonly attributes: readonly VertexAttribute[];
}

/** What happens to the stored stencil value. `increment` and `decrement` stop at 255 and 0. */
export type StencilOperation =
  'keep' | 'zero' | 'replace' | 'invert' | 'increment' | 'decrement' | 'increment-wrap' | 'decrement-wrap';

/** The stencil test for one side of a triangle. */
export interface StencilFace {
  /** How `reference` is compared with the stored value. The default is `always`. */
  readonly compare?: Comparison;
  /** From 0, the default, to 255. */
  readonly reference?: number;
  /** If the stencil and depth tests both pass. The default of each operation is `keep`. */
  readonly pass?: StencilOperation;
  /** If the stencil test fails. */
  readonly fail?: StencilOperation;
  /** If the stencil test passes and the depth test fails. */
  readonly depthFail?: StencilOperation;
  /** The bits that are compared. The default is 255. */
  readonly readMask?: number;
  /** The bits that are written. The default is 255. */
  readonly writeMask?: number;
}

/** The stencil test. */
export interface StencilState extends StencilFace {
  /** What differs for back faces. */
  readonly back?: StencilFace;
}

/** Moves a triangle's depth, as against shadow acne or for decals. */
export interface DepthBias {
  /** In the smallest steps that the depth texture can tell apart. */
  readonly constant?: number;
  /** Times the triangle's change of depth from one pixel to the next. */
  readonly slope?: number;
  /** The most that depth may move. It needs the feature `depthBiasClamp`. */
  readonly clamp?: number;
}

export interface GraphicsState {
  readonly vertexBuffers?: readonly VertexLayout[];
  readonly topology?: keyof typeof TOPOLOGIES;
  readonly cull?: keyof typeof CULL_MODES;
  readonly frontFace?: keyof typeof FRONT_FACES;
  readonly wireframe?: boolean;
  readonly blend?: keyof typeof BLENDS;
  readonly colors: readonly ImageFormat[];
  readonly colorWrite?: boolean;
  readonly samples?: number;
  readonly lineWidth?: number;
  /** With tessellation, the number of vertices in a patch. It takes the place of `topology`. */
  readonly patchSize?: number;
  readonly depthBias?: DepthBias;
  readonly stencil?: StencilState;
  /** Set exactly if the pass has a depth attachment. */
  readonly depth?: {
    readonly test?: boolean;
    readonly write?: boolean;
    readonly compare?: Comparison;
    /** The default is `depth32float`. */
    readonly format?: ImageFormat;
  };
}

const { Format, BlendFactor } = Vk;

export const VECTOR_FORMATS = {
  f32: [Format.R32_SFLOAT, Format.R32G32_SFLOAT, Format.R32G32B32_SFLOAT, Format.R32G32B32A32_SFLOAT],
  i32: [Format.R32_SINT, Format.R32G32_SINT, Format.R32G32B32_SINT, Format.R32G32B32A32_SINT],
  u32: [Format.R32_UINT, Format.R32G32_UINT, Format.R32G32B32_UINT, Format.R32G32B32A32_UINT],
};

const TOPOLOGIES = {
  triangles: Vk.PrimitiveTopology.TRIANGLE_LIST,
  'triangle-strip': Vk.PrimitiveTopology.TRIANGLE_STRIP,
  lines: Vk.PrimitiveTopology.LINE_LIST,
  'line-strip': Vk.PrimitiveTopology.LINE_STRIP,
  points: Vk.PrimitiveTopology.POINT_LIST,
  'lines-adjacency': Vk.PrimitiveTopology.LINE_LIST_WITH_ADJACENCY,
  'triangles-adjacency': Vk.PrimitiveTopology.TRIANGLE_LIST_WITH_ADJACENCY,
};

const CULL_MODES = { none: Vk.CullMode.NONE, back: Vk.CullMode.BACK, front: Vk.CullMode.FRONT };
const FRONT_FACES = { ccw: Vk.FrontFace.COUNTER_CLOCKWISE, cw: Vk.FrontFace.CLOCKWISE };

export const STENCIL_OPERATIONS: Record<StencilOperation, Vk.StencilOp> = {
  keep: Vk.StencilOp.KEEP,
  zero: Vk.StencilOp.ZERO,
  replace: Vk.StencilOp.REPLACE,
  invert: Vk.StencilOp.INVERT,
  increment: Vk.StencilOp.INCREMENT_AND_CLAMP,
  decrement: Vk.StencilOp.DECREMENT_AND_CLAMP,
  'increment-wrap': Vk.StencilOp.INCREMENT_AND_WRAP,
  'decrement-wrap': Vk.StencilOp.DECREMENT_AND_WRAP,
};

const BLENDS = {
  none: {},
  alpha: blending(BlendFactor.SRC_ALPHA, BlendFactor.ONE_MINUS_SRC_ALPHA),
  premultiplied: blending(BlendFactor.ONE, BlendFactor.ONE_MINUS_SRC_ALPHA),
  add: blending(BlendFactor.ONE, BlendFactor.ONE),
};

function blending(source: Vk.BlendFactor, target: Vk.BlendFactor): Vk.PipelineColorBlendAttachmentState {
  return {
    blendEnable: true,
    srcColorBlendFactor: source,
    dstColorBlendFactor: target,
    srcAlphaBlendFactor: BlendFactor.ONE,
    dstAlphaBlendFactor: target,
  };
}

function stencilFace(face: StencilFace): Vk.StencilOpState {
  const { compare = 'always', reference, readMask = 255, writeMask = 255 } = face;
  const operation = (name: StencilOperation = 'keep'): Vk.StencilOp =>
    choice('A stencil operation', STENCIL_OPERATIONS, name);
  return {
    compareOp: choice('A stencil comparison', COMPARISONS, compare),
    passOp: operation(face.pass),
    failOp: operation(face.fail),
    depthFailOp: operation(face.depthFail),
    compareMask: readMask,
    writeMask,
    reference,
  };
}

/** Throws for state that the device does not have. */
export function checkFeatures(device: LogicalDevice, state: Omit<GraphicsState, 'colors' | 'depth'>): void {
  const { wireframe, lineWidth = 1, depthBias, topology, patchSize = 0 } = state;
  if (wireframe) device.require('fillModeNonSolid', 'A wireframe');
  if (lineWidth !== 1) device.require('wideLines', 'A lineWidth other than 1');
  if (depthBias?.clamp) device.require('depthBiasClamp', 'A clamped depth bias');
  if (topology?.endsWith('adjacency')) device.require('geometryShader', 'A topology with adjacency');
  checkCount("A line's width", Math.ceil(lineWidth), Math.ceil(device.limits.lineWidthRange[1]!));
  checkCount("A patch's size", patchSize, device.limits.maxTessellationPatchSize);
}

export function fixedFunctions(device: LogicalDevice, state: GraphicsState): Vk.GraphicsPipelineCreateInfo {
  const { topology = 'triangles', cull = 'none', frontFace = 'ccw', blend = 'none', colors, depth } = state;
  const { test = true, write = true, compare = 'less', format = DEPTH_FORMAT } = depth ?? {};
  const { colorWrite = true, samples = 1, lineWidth = 1, patchSize, depthBias, stencil } = state;
  checkFeatures(device, state);
  checkTargets(device, state);
  const { R, G, B, A } = Vk.ColorComponent;
  const attachment = {
    ...choice('A blend mode', BLENDS, blend),
    colorWriteMask: colorWrite ? R | G | B | A : 0,
  };
  return {
    vertexInputState: vertexInput(device, state.vertexBuffers ?? []),
    inputAssemblyState: {
      topology: patchSize ? Vk.PrimitiveTopology.PATCH_LIST : choice('A topology', TOPOLOGIES, topology),
    },
    // With this origin, a tessellation shader's `ccw` means anticlockwise where y points up.
    tessellationState: patchSize
      ? {
          patchControlPoints: patchSize,
          next: {
            pipelineTessellationDomainOriginStateCreateInfo: {
              domainOrigin: Vk.TessellationDomainOrigin.LOWER_LEFT,
            },
          },
        }
      : undefined,
    viewportState: { viewportCount: 1, scissorCount: 1 },
    rasterizationState: {
      polygonMode: state.wireframe ? Vk.PolygonMode.LINE : Vk.PolygonMode.FILL,
      cullMode: choice('A cull mode', CULL_MODES, cull),
      frontFace: choice('A front face', FRONT_FACES, frontFace),
      lineWidth,
      depthBiasEnable: depthBias !== undefined,
      depthBiasConstantFactor: depthBias?.constant,
      depthBiasSlopeFactor: depthBias?.slope,
      depthBiasClamp: depthBias?.clamp,
    },
    multisampleState: { rasterizationSamples: samples },
    depthStencilState: depth && {
      // Vulkan writes depth only while it tests it.
      depthTestEnable: test || write,
      depthWriteEnable: write,
      depthCompareOp: choice('A depth comparison', COMPARISONS, test ? compare : 'always'),
      stencilTestEnable: stencil !== undefined,
      front: stencil && stencilFace(stencil),
      back: stencil && stencilFace({ ...stencil, ...stencil.back }),
    },
    colorBlendState: { attachments: colors.map(() => attachment) },
    dynamicState: { dynamicStates: [Vk.DynamicState.VIEWPORT, Vk.DynamicState.SCISSOR] },
    next: {
      pipelineRenderingCreateInfo: {
        colorAttachmentFormats: colors.map((format) => formatOf(format).code),
        depthAttachmentFormat: depth && formatOf(format).code,
        stencilAttachmentFormat: hasStencil(format) ? formatOf(format).code : undefined,
      },
    },
  };
}

function checkTargets(device: LogicalDevice, { colors, blend = 'none' }: GraphicsState): void {
  const { instance, physical, info } = device;
  checkCount('The number of colour attachments', colors.length, device.limits.maxColorAttachments);
  if (colors.some(isDepth)) throw invalid(`${colors.find(isDepth)} is not a colour format.`);
  for (const format of blend === 'none' ? [] : colors) {
    const offered = instance.vk.getPhysicalDeviceFormatProperties(physical.handle, formatOf(format).code);
    if (!(offered.optimalTilingFeatures & Vk.FormatFeature.COLOR_ATTACHMENT_BLEND))
      throw unsupported(`${info.name} cannot blend into the format ${format}.`);
  }
}

function vertexInput(
  { limits }: LogicalDevice,
  layouts: readonly VertexLayout[],
): Vk.PipelineVertexInputStateCreateInfo {
  checkCount('The number of vertex buffers', layouts.length, limits.maxVertexInputBindings);
  return {
    vertexBindingDescriptions: layouts.map(({ stride, perInstance }, binding) => {
      checkCount("A vertex's size", stride, limits.maxVertexInputBindingStride);
      return {
        binding,
        stride,
        inputRate: perInstance ? Vk.VertexInputRate.INSTANCE : Vk.VertexInputRate.VERTEX,
      };
    }),
    vertexAttributeDescriptions: layouts.flatMap(({ attributes }, binding) =>
      attributes.map(({ location, offset, type, count }) => {
        checkCount("A vertex attribute's location", location, limits.maxVertexInputAttributes - 1);
        checkCount("A vertex attribute's offset", offset, limits.maxVertexInputAttributeOffset);
        checkCount("A vertex attribute's number of components", count, 4, 1);
        const format = choice("A vertex attribute's type", VECTOR_FORMATS, type)[count - 1];
        return { binding, location, offset, format };
      }),
    ),
  };
}
