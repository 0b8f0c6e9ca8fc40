/** The fixed-function half of a graphics pipeline. The viewport and the scissor are left to each draw. */
import { checkCount, choice, invalid, unsupported } from './checks.js';
import type { LogicalDevice } from './logical-device.js';
import { DEPTH_FORMAT, formatOf, type ImageFormat } from './format.js';
import * as Vk from './vk/generated/api.js';

export interface VertexAttribute {
  readonly location: number;
  readonly offset: number;
  readonly type: keyof typeof ATTRIBUTE_FORMATS;
  /** From 1 to 4. */
  readonly count: number;
}

export interface VertexLayout {
  readonly stride: number;
  readonly perInstance?: boolean;
  readonly attributes: readonly VertexAttribute[];
}

export interface GraphicsState {
  readonly vertexBuffers?: readonly VertexLayout[];
  readonly topology?: keyof typeof TOPOLOGIES;
  readonly cull?: keyof typeof CULL_MODES;
  readonly frontFace?: keyof typeof FRONT_FACES;
  readonly wireframe?: boolean;
  readonly blend?: keyof typeof BLENDS;
  readonly colors: readonly ImageFormat[];
  /** Set exactly if the pass has a depth attachment. */
  readonly depth?: {
    readonly test?: boolean;
    readonly write?: boolean;
    readonly compare?: keyof typeof COMPARES;
  };
}

const { Format, BlendFactor } = Vk;

const ATTRIBUTE_FORMATS = {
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
};

const CULL_MODES = { none: Vk.CullMode.NONE, back: Vk.CullMode.BACK, front: Vk.CullMode.FRONT };
const FRONT_FACES = { ccw: Vk.FrontFace.COUNTER_CLOCKWISE, cw: Vk.FrontFace.CLOCKWISE };

const COMPARES = {
  never: Vk.CompareOp.NEVER,
  less: Vk.CompareOp.LESS,
  'less-equal': Vk.CompareOp.LESS_OR_EQUAL,
  equal: Vk.CompareOp.EQUAL,
  'not-equal': Vk.CompareOp.NOT_EQUAL,
  'greater-equal': Vk.CompareOp.GREATER_OR_EQUAL,
  greater: Vk.CompareOp.GREATER,
  always: Vk.CompareOp.ALWAYS,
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

export function fixedFunctions(device: LogicalDevice, state: GraphicsState): Vk.GraphicsPipelineCreateInfo {
  const { topology = 'triangles', cull = 'none', frontFace = 'ccw', blend = 'none', colors, depth } = state;
  const { test = true, write = true, compare = 'less' } = depth ?? {};
  checkTargets(device, state);
  const { R, G, B, A } = Vk.ColorComponent;
  const attachment = { ...choice('A blend mode', BLENDS, blend), colorWriteMask: R | G | B | A };
  return {
    vertexInputState: vertexInput(device, state.vertexBuffers ?? []),
    inputAssemblyState: { topology: choice('A topology', TOPOLOGIES, topology) },
    viewportState: { viewportCount: 1, scissorCount: 1 },
    rasterizationState: {
      polygonMode: state.wireframe ? Vk.PolygonMode.LINE : Vk.PolygonMode.FILL,
      cullMode: choice('A cull mode', CULL_MODES, cull),
      frontFace: choice('A front face', FRONT_FACES, frontFace),
      lineWidth: 1,
    },
    multisampleState: { rasterizationSamples: Vk.SampleCount.COUNT_1 },
    depthStencilState: depth && {
      // Vulkan writes depth only while it tests it.
      depthTestEnable: test || write,
      depthWriteEnable: write,
      depthCompareOp: choice('A depth comparison', COMPARES, test ? compare : 'always'),
    },
    colorBlendState: { attachments: colors.map(() => attachment) },
    dynamicState: { dynamicStates: [Vk.DynamicState.VIEWPORT, Vk.DynamicState.SCISSOR] },
    next: {
      pipelineRenderingCreateInfo: {
        colorAttachmentFormats: colors.map((format) => formatOf(format).code),
        depthAttachmentFormat: depth && formatOf(DEPTH_FORMAT).code,
      },
    },
  };
}

function checkTargets(device: LogicalDevice, { colors, wireframe, blend = 'none' }: GraphicsState): void {
  const { instance, physical, info } = device;
  checkCount('The number of colour attachments', colors.length, device.limits.maxColorAttachments);
  if (colors.includes(DEPTH_FORMAT)) throw invalid(`${DEPTH_FORMAT} is not a colour format.`);
  if (wireframe && !device.features.fillModeNonSolid)
    throw unsupported(`${info.name} cannot draw wireframes.`);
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
        const format = choice("A vertex attribute's type", ATTRIBUTE_FORMATS, type)[count - 1];
        return { binding, location, offset, format };
      }),
    ),
  };
}
