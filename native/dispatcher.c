// What libwayland-client calls back. ffi-rs runs a callback only after the call has returned, when an
// event's strings and arrays are gone, so this copies each event into JavaScript's queue as it arrives.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "addon.h"

// libwayland's stable ABI, declared here so that the addon builds and loads without it.
#define MAX_ARGUMENTS 20

struct wl_message {
  const char *name, *signature;
};

struct wl_array {
  size_t size, alloc;
  void *data;
};

union wl_argument {
  int32_t i;
  uint32_t u;
  const char *s;
  void *o;
  struct wl_array *a;
};

struct queue {
  napi_env env;
  napi_ref enqueue;
};

static napi_value from_address(napi_env env, uintptr_t address) {
  napi_value value;
  napi_create_bigint_uint64(env, address, &value);
  return value;
}

static napi_value from_argument(napi_env env, char type, union wl_argument argument) {
  napi_value value;
  napi_get_null(env, &value);
  if (type == 'i' || type == 'h') napi_create_int32(env, argument.i, &value);
  else if (type == 'u') napi_create_uint32(env, argument.u, &value);
  else if (type == 'f') napi_create_double(env, argument.i / 256.0, &value);
  else if (type == 's' && argument.s) napi_create_string_utf8(env, argument.s, NAPI_AUTO_LENGTH, &value);
  else if (type == 'a') napi_create_buffer_copy(env, argument.a->size, argument.a->data, NULL, &value);
  else if ((type == 'o' || type == 'n') && argument.o) value = from_address(env, (uintptr_t)argument.o);
  return value;
}

static int dispatch(const struct queue *queue, void *proxy, uint32_t opcode, const struct wl_message *message,
                    const union wl_argument *arguments) {
  napi_env env = queue->env;
  napi_value argv[2 + MAX_ARGUMENTS] = {from_address(env, (uintptr_t)proxy), from_int(env, opcode)};
  size_t argc = 2;
  for (const char *type = message->signature; *type && argc < LENGTH(argv); type++)
    if (strchr("iufsonah", *type)) argv[argc++] = from_argument(env, *type, *arguments++);

  napi_value enqueue;
  napi_get_reference_value(env, queue->enqueue, &enqueue);
  napi_call_function(env, enqueue, enqueue, argc, argv, NULL);
  return 0;
}

// libwayland gives the text of a protocol error to its log and to nothing else.
static _Thread_local char last_log[1024];

static void keep_log(const char *format, va_list arguments) {
  vsnprintf(last_log, sizeof last_log, format, arguments);
}

// Returns what wl_proxy_add_dispatcher and wl_log_set_handler_client take.
FUNCTION(open_dispatcher) {
  ARGS(1);
  struct queue *queue = malloc(sizeof *queue);
  if (!queue) return from_int(env, -ENOMEM);
  queue->env = env;
  napi_create_reference(env, argv[0], 1, &queue->enqueue);
  napi_add_env_cleanup_hook(env, free, queue);

  napi_value result;
  napi_create_object(env, &result);
  napi_set_named_property(env, result, "dispatch", from_address(env, (uintptr_t)dispatch));
  napi_set_named_property(env, result, "queue", from_address(env, (uintptr_t)queue));
  napi_set_named_property(env, result, "log", from_address(env, (uintptr_t)keep_log));
  return result;
}

FUNCTION(take_log) {
  napi_value line;
  napi_create_string_utf8(env, last_log, NAPI_AUTO_LENGTH, &line);
  last_log[0] = 0;
  return line;
}

EXPORTS({"openDispatcher", open_dispatcher}, {"takeWaylandLog", take_log})
