// What a library that is called through an FFI needs of C: addresses of JavaScript's memory, views of
// the library's memory that can be withdrawn, and a Vulkan callback that is safe on any thread.
#include <string.h>
#include <unistd.h>

#include "addon.h"

// pointerTo(bytes)
FUNCTION(pointer_to) {
  ARGS(1);
  size_t length;
  return from_int(env, (intptr_t)to_array(env, argv[0], napi_uint8_array, &length));
}

// viewAt(address, size)
FUNCTION(view_at) {
  ARGS(2);
  int64_t address = 0, size = 0;
  napi_get_value_int64(env, argv[0], &address);
  napi_get_value_int64(env, argv[1], &size);
  napi_value buffer = NULL;
  napi_create_external_arraybuffer(env, (void *)(intptr_t)address, size, NULL, NULL, &buffer);
  return buffer;
}

FUNCTION(detach) {
  ARGS(1);
  napi_detach_arraybuffer(env, argv[0]);
  return NULL;
}

// The head of VkDebugUtilsMessengerCallbackDataEXT, so that building needs no Vulkan headers.
struct vulkan_message {
  int32_t type;
  const void *next;
  uint32_t flags;
  const char *id_name;
  int32_t id;
  const char *text;
};

// Appends the text and its NUL to the fd that is given as user data. A JavaScript callback would
// deadlock if a driver's thread called it while JavaScript was inside the driver.
static uint32_t append_message(__attribute__((unused)) uint32_t severity, __attribute__((unused)) uint32_t types,
                               const struct vulkan_message *message, void *fd) {
  __attribute__((unused)) ssize_t written = write((intptr_t)fd, message->text, strlen(message->text) + 1);
  return 0;
}

FUNCTION(vulkan_messenger) {
  return from_int(env, (intptr_t)append_message);
}

EXPORTS({"pointerTo", pointer_to},
        {"viewAt", view_at},
        {"detach", detach},
        {"vulkanMessenger", vulkan_messenger})
