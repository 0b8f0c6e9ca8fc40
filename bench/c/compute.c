// compute RUNS SHADER: what `gpu.fn(...).run(input, output)` does, in plain Vulkan. SHADER is a file of the shader cache.
#include <vulkan/vulkan.h>

#include "sample.h"

#define CHECK(call) REQUIRE((call) == VK_SUCCESS)
#define INFO(Type, TYPE, ...) &(Vk##Type){.sType = VK_STRUCTURE_TYPE_##TYPE, __VA_ARGS__}

enum { LENGTH = 1000000, WORKGROUP = 256, DIGEST_BYTES = 32 };

static const uint32_t invocations[4] = {LENGTH, 1, 1};
static float input[LENGTH], output[LENGTH];
static VkPhysicalDevice physical;
static VkDevice device;
static VkQueue queue;
static VkPipelineLayout layout;
static VkPipeline pipeline;
static VkDescriptorSet set;
static VkCommandPool pool;
static VkCommandBuffer commands;
static VkFence fence;
static void *mapped[2];

static void open_device(void) {
  VkInstance instance;
  VkApplicationInfo *application = INFO(ApplicationInfo, APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3);
  CHECK(vkCreateInstance(INFO(InstanceCreateInfo, INSTANCE_CREATE_INFO, .pApplicationInfo = application), NULL,
                         &instance));
  REQUIRE(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical) >= 0 && physical);
  VkDeviceQueueCreateInfo *queues =
      INFO(DeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1});
  CHECK(vkCreateDevice(physical,
                       INFO(DeviceCreateInfo, DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = queues),
                       NULL, &device));
  vkGetDeviceQueue(device, 0, 0, &queue);
  CHECK(vkCreateCommandPool(device, INFO(CommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO), NULL, &pool));
  CHECK(vkAllocateCommandBuffers(
      device, INFO(CommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool, .commandBufferCount = 1),
      &commands));
  CHECK(vkCreateFence(device, INFO(FenceCreateInfo, FENCE_CREATE_INFO), NULL, &fence));
}

static VkShaderModule load_shader(const char *path) {
  static uint32_t code[1 << 14];
  FILE *file = fopen(path, "rb");
  REQUIRE(file);
  size_t size = fread(code, 1, sizeof code, file) - DIGEST_BYTES;
  VkShaderModule module;
  CHECK(vkCreateShaderModule(
      device, INFO(ShaderModuleCreateInfo, SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code), NULL, &module));
  return module;
}

static void make_pipeline(VkShaderModule module) {
  const VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  const VkShaderStageFlags stage = VK_SHADER_STAGE_COMPUTE_BIT;
  VkDescriptorSetLayoutBinding bindings[] = {{0, type, 1, stage}, {1, type, 1, stage}};
  VkDescriptorSetLayout set_layout;
  VkDescriptorPool sets;
  CHECK(vkCreateDescriptorSetLayout(
      device, INFO(DescriptorSetLayoutCreateInfo, DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = 2, .pBindings = bindings),
      NULL, &set_layout));
  CHECK(vkCreateDescriptorPool(device,
                               INFO(DescriptorPoolCreateInfo, DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 1,
                                    .poolSizeCount = 1, .pPoolSizes = &(VkDescriptorPoolSize){type, 2}),
                               NULL, &sets));
  CHECK(vkAllocateDescriptorSets(device,
                                 INFO(DescriptorSetAllocateInfo, DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorPool = sets,
                                      .descriptorSetCount = 1, .pSetLayouts = &set_layout),
                                 &set));
  CHECK(vkCreatePipelineLayout(device,
                               INFO(PipelineLayoutCreateInfo, PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1,
                                    .pSetLayouts = &set_layout, .pushConstantRangeCount = 1,
                                    .pPushConstantRanges = &(VkPushConstantRange){stage, 0, sizeof invocations}),
                               NULL, &layout));
  VkPipelineShaderStageCreateInfo *shader = INFO(PipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                 .stage = stage, .module = module, .pName = "main");
  CHECK(vkCreateComputePipelines(
      device, NULL, 1, INFO(ComputePipelineCreateInfo, COMPUTE_PIPELINE_CREATE_INFO, .stage = *shader, .layout = layout),
      NULL, &pipeline));
}

// The software driver has one type of memory, which the host can map.
static void bind_buffer(uint32_t binding) {
  VkBuffer buffer;
  VkDeviceMemory memory;
  VkMemoryRequirements needs;
  CHECK(vkCreateBuffer(
      device, INFO(BufferCreateInfo, BUFFER_CREATE_INFO, .size = sizeof input, .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT),
      NULL, &buffer));
  vkGetBufferMemoryRequirements(device, buffer, &needs);
  CHECK(vkAllocateMemory(device, INFO(MemoryAllocateInfo, MEMORY_ALLOCATE_INFO, .allocationSize = needs.size), NULL,
                         &memory));
  CHECK(vkBindBufferMemory(device, buffer, memory, 0));
  CHECK(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped[binding]));
  vkUpdateDescriptorSets(device, 1,
                         INFO(WriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = set, .dstBinding = binding,
                              .descriptorCount = 1, .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                              .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 0, VK_WHOLE_SIZE}),
                         0, NULL);
}

static void run(void) {
  memcpy(mapped[0], input, sizeof input);
  CHECK(vkResetCommandPool(device, pool, 0));
  CHECK(vkBeginCommandBuffer(commands, INFO(CommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO)));
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
  vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, NULL);
  vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof invocations, invocations);
  vkCmdDispatch(commands, (LENGTH + WORKGROUP - 1) / WORKGROUP, 1, 1);
  VkMemoryBarrier *to_host = INFO(MemoryBarrier, MEMORY_BARRIER, .srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT,
                                  .dstAccessMask = VK_ACCESS_HOST_READ_BIT);
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, to_host, 0,
                       NULL, 0, NULL);
  CHECK(vkEndCommandBuffer(commands));
  CHECK(vkQueueSubmit(queue, 1, INFO(SubmitInfo, SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands),
                      fence));
  CHECK(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX));
  CHECK(vkResetFences(device, 1, &fence));
  memcpy(output, mapped[1], sizeof output);
}

int main(int argc, char **argv) {
  REQUIRE(argc == 3);
  open_device();
  make_pipeline(load_shader(argv[2]));
  bind_buffer(0);
  bind_buffer(1);
  for (int i = 0; i < LENGTH; i++) input[i] = i;
  run();
  for (int i = 0; i < LENGTH; i++) REQUIRE(output[i] == 2 * i + 10);
  return serve_samples(atoi(argv[1]), NULL, run, NULL);
}
