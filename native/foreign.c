// What a library that is called through an FFI needs of C: addresses of JavaScript's memory, views of
// the library's memory that can be withdrawn, and a Vulkan callback that is safe on any thread.
#include <string.h>
#include <sys/uio.h>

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

// VkDebugUtilsObjectNameInfoEXT and VkDebugUtilsMessengerCallbackDataEXT, so that building needs no Vulkan headers.
struct vulkan_object {
  int32_t type;
  const void *next;
  int32_t kind;
  uint64_t handle;
  const char *name;
};

struct vulkan_message {
  int32_t type;
  const void *next;
  uint32_t flags;
  const char *id_name;
  int32_t id;
  const char *text;
  struct {
    uint32_t count;
    const void *labels;
  } queue, command_buffer;
  uint32_t object_count;
  const struct vulkan_object *objects;
};

enum { MAX_NAMES = 8 };

static struct iovec piece(const char *text) {
  return (struct iovec){(void *)text, strlen(text)};
}

// Appends the text and a NUL to the fd that is given as user data. A JavaScript callback would
// deadlock if a driver's thread called it while JavaScript was inside the driver.
static uint32_t append_message(__attribute__((unused)) uint32_t severity, __attribute__((unused)) uint32_t types,
                               const struct vulkan_message *message, void *fd) {
  struct iovec pieces[2 + 2 * MAX_NAMES] = {piece(message->text)};
  int count = 1;
  // Newer layers leave the names of the objects out of the text.
  for (uint32_t i = 0; i < message->object_count && i < MAX_NAMES; i++) {
    const char *name = message->objects[i].name;
    if (!name || strstr(message->text, name)) continue;
    pieces[count++] = piece("\nObject: ");
    pieces[count++] = piece(name);
  }
  pieces[count++] = (struct iovec){"", 1};
  __attribute__((unused)) ssize_t written = writev((intptr_t)fd, pieces, count);
  return 0;
}

FUNCTION(vulkan_messenger) {
  return from_int(env, (intptr_t)append_message);
}

EXPORTS({"pointerTo", pointer_to},
        {"viewAt", view_at},
        {"detach", detach},
        {"vulkanMessenger", vulkan_messenger})
