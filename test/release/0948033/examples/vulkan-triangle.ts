/** Draws a triangle with `waygate/vulkan` alone, and writes it to a PPM file: `vulkan-triangle.js [FILE]`. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import * as vk from 'waygate/vulkan';

const [width, height, format] = [256, 256, vk.Format.R8G8B8A8_SRGB];

using instance = vk.createInstance();
const physicalDevice = instance.enumeratePhysicalDevices()[0]!;
const queueFamilyIndex = instance
  .getPhysicalDeviceQueueFamilyProperties(physicalDevice)
  .findIndex(({ queueFlags }) => queueFlags & vk.QueueFlags.GRAPHICS);
using device = instance.createDevice(physicalDevice, {
  queueCreateInfos: [{ queueFamilyIndex, queuePriorities: [1] }],
  next: { physicalDeviceVulkan13Features: { dynamicRendering: true, synchronization2: true } },
});

function allocate(
  { size, memoryTypeBits }: vk.Filled<vk.MemoryRequirements>,
  properties: vk.MemoryProperty,
): vk.Owned<vk.DeviceMemory> {
  return device.allocateMemory({
    allocationSize: size,
    memoryTypeIndex: device.findMemoryType(memoryTypeBits, properties),
  });
}

// An image to draw in, and a buffer to read it through.
using image = device.createImage({
  imageType: vk.ImageType.TYPE_2D,
  format,
  extent: { width, height, depth: 1 },
  mipLevels: 1,
  arrayLayers: 1,
  samples: vk.SampleCount.COUNT_1,
  usage: vk.ImageUsage.COLOR_ATTACHMENT | vk.ImageUsage.TRANSFER_SRC,
});
using imageMemory = allocate(device.getImageMemoryRequirements(image.get()), vk.MemoryProperty.DEVICE_LOCAL);
device.bindImageMemory(image.get(), imageMemory.get(), 0);
const subresourceRange = { aspectMask: vk.ImageAspect.COLOR, levelCount: 1, layerCount: 1 };
using view = device.createImageView({
  image: image.get(),
  viewType: vk.ImageViewType.TYPE_2D,
  format,
  subresourceRange,
});

using buffer = device.createBuffer({ size: width * height * 4, usage: vk.BufferUsage.TRANSFER_DST });
using bufferMemory = allocate(
  device.getBufferMemoryRequirements(buffer.get()),
  vk.MemoryProperty.HOST_VISIBLE | vk.MemoryProperty.HOST_COHERENT,
);
device.bindBufferMemory(buffer.get(), bufferMemory.get(), 0);

// The pipeline.
function compile(stage: string, glsl: string): vk.Owned<vk.ShaderModule> {
  const code = execFileSync('glslc', [`-fshader-stage=${stage}`, '-o', '-', '-'], {
    input: `#version 450\n${glsl}`,
  });
  return device.createShaderModule({ code: new Uint8Array(code) });
}
using vertex = compile(
  'vertex',
  `layout(location = 0) out vec3 color;
   void main() {
     gl_Position = vec4(vec2[](vec2(-0.5, 0.5), vec2(0.5, 0.5), vec2(0, -0.5))[gl_VertexIndex], 0, 1);
     color = mat3(1)[gl_VertexIndex];
   }`,
);
using fragment = compile(
  'fragment',
  `layout(location = 0) in vec3 color;
   layout(location = 0) out vec4 pixel;
   void main() { pixel = vec4(color, 1); }`,
);
const renderArea = { extent: { width, height } };
const { R, G, B, A } = vk.ColorComponent;
using layout = device.createPipelineLayout({});
using pipeline = device.createGraphicsPipelines(undefined, [
  {
    layout: layout.get(),
    stages: [
      { stage: vk.ShaderStage.VERTEX, module: vertex.get(), name: 'main' },
      { stage: vk.ShaderStage.FRAGMENT, module: fragment.get(), name: 'main' },
    ],
    vertexInputState: {},
    inputAssemblyState: { topology: vk.PrimitiveTopology.TRIANGLE_LIST },
    viewportState: { viewports: [{ width, height, maxDepth: 1 }], scissors: [renderArea] },
    rasterizationState: { lineWidth: 1 },
    multisampleState: { rasterizationSamples: vk.SampleCount.COUNT_1 },
    colorBlendState: { attachments: [{ colorWriteMask: R | G | B | A }] },
    next: { pipelineRenderingCreateInfo: { colorAttachmentFormats: [format] } },
  },
])[0]!;

// The commands.
using pool = device.createCommandPool({ queueFamilyIndex });
const commandBuffer = device.allocateCommandBuffers({ commandPool: pool.get(), commandBufferCount: 1 })[0]!;
const { COLOR_ATTACHMENT_OPTIMAL, TRANSFER_SRC_OPTIMAL } = vk.ImageLayout;

/** Makes everything after it wait for everything before, and changes the image's layout. */
function barrier(oldLayout: vk.ImageLayout, newLayout: vk.ImageLayout): void {
  const all = {
    srcStageMask: vk.PipelineStage2.ALL_COMMANDS,
    srcAccessMask: vk.Access2.MEMORY_WRITE,
    dstStageMask: vk.PipelineStage2.ALL_COMMANDS | vk.PipelineStage2.HOST,
    dstAccessMask: vk.Access2.MEMORY_READ | vk.Access2.MEMORY_WRITE,
  };
  const change = { ...all, image: image.get(), subresourceRange, oldLayout, newLayout };
  device.cmdPipelineBarrier2(commandBuffer, { memoryBarriers: [all], imageMemoryBarriers: [change] });
}

device.beginCommandBuffer(commandBuffer, {});
barrier(vk.ImageLayout.UNDEFINED, COLOR_ATTACHMENT_OPTIMAL);
device.cmdBeginRendering(commandBuffer, {
  renderArea,
  layerCount: 1,
  colorAttachments: [
    { imageView: view.get(), imageLayout: COLOR_ATTACHMENT_OPTIMAL, loadOp: vk.AttachmentLoadOp.CLEAR },
  ],
});
device.cmdBindPipeline(commandBuffer, vk.PipelineBindPoint.GRAPHICS, pipeline.get());
device.cmdDraw(commandBuffer, 3, 1, 0, 0);
device.cmdEndRendering(commandBuffer);
barrier(COLOR_ATTACHMENT_OPTIMAL, TRANSFER_SRC_OPTIMAL);
device.cmdCopyImageToBuffer(commandBuffer, image.get(), TRANSFER_SRC_OPTIMAL, buffer.get(), [
  {
    imageSubresource: { aspectMask: vk.ImageAspect.COLOR, layerCount: 1 },
    imageExtent: { width, height, depth: 1 },
  },
]);
barrier(TRANSFER_SRC_OPTIMAL, TRANSFER_SRC_OPTIMAL);
device.endCommandBuffer(commandBuffer);

const queue = device.getDeviceQueue(queueFamilyIndex, 0);
device.queueSubmit2(queue, [{ commandBufferInfos: [{ commandBuffer }] }], undefined);
await device.queueWaitIdle(queue);

using mapping = device.map(bufferMemory);
const rgb = mapping.bytes.subarray(0, width * height * 4).filter((_, i) => i % 4 !== 3);
writeFileSync(
  process.argv[2] ?? 'triangle.ppm',
  Buffer.concat([Buffer.from(`P6 ${width} ${height} 255\n`), rgb]),
);
