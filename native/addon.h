// What the addon's files share. A function that can fail returns -errno, because JavaScript
// cannot read errno before something else has changed it.
#pragma once

#define NAPI_VERSION 8
#include <errno.h>
#include <node_api.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <sys/types.h>
#include <time.h>

#ifndef SYS_close_range
#define SYS_close_range 436
#endif

#define LENGTH(array) (sizeof(array) / sizeof *(array))

// Defines a function that JavaScript can call. ARGS(n) then puts its arguments in argv.
#define FUNCTION(name) static napi_value name(napi_env env, __attribute__((unused)) napi_callback_info info)
#define ARGS(count)       \
  napi_value argv[count]; \
  napi_get_cb_info(env, info, &(size_t){count}, argv, NULL, NULL)

// Each file ends with EXPORTS({"nameInJavaScript", function}, ...).
#define EXPORTS(...)                                                 \
  __attribute__((constructor)) static void add_this_file(void) {     \
    static const struct export exports[] = {__VA_ARGS__};            \
    static struct export_list list = {exports, LENGTH(exports), 0};  \
    add_exports(&list);                                              \
  }

struct export {
  const char *name;
  napi_callback function;
};

struct export_list {
  const struct export *exports;
  size_t count;
  struct export_list *next;
};

void add_exports(struct export_list *list);

// These three are in foreign-fd.c. The thread takes no signal but its own interrupts. Returns an errno.
int start_thread(void *(*main)(void *), void *argument);
// Until the timer is deleted, a call that blocks on this thread soon fails with EINTR.
bool start_interrupts(timer_t *timer, long nanoseconds);
void unmap_later(void *data, size_t size);

// -1 for anything but a number, which every system call then refuses.
static inline int32_t to_int(napi_env env, napi_value value) {
  int32_t number = -1;
  napi_get_value_int32(env, value, &number);
  return number;
}

// A typed array's memory and its number of elements; none if it is of another type.
static inline void *to_array(napi_env env, napi_value value, napi_typedarray_type expected, size_t *length) {
  napi_typedarray_type type;
  void *data;
  if (napi_get_typedarray_info(env, value, &type, length, &data, NULL, NULL) == napi_ok && type == expected)
    return data;
  *length = 0;
  return NULL;
}

static inline napi_value from_int(napi_env env, int64_t number) {
  napi_value value;
  napi_create_int64(env, number, &value);
  return value;
}

static inline napi_value from_syscall(napi_env env, ssize_t result) {
  return from_int(env, result < 0 ? -errno : result);
}
