// DRM synchronization objects with timelines. The ioctls are declared here because Debian 12's libdrm and kernel
// headers lack the one that signals an eventfd. Each function takes the fd of a DRM node first, and none waits.
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "addon.h"

enum { CREATE = 0xbf, DESTROY, HANDLE_TO_FD, FD_TO_HANDLE, WAIT = 0xca, SIGNAL = 0xcd, EVENTFD = 0xcf };
enum { WAIT_FOR_SUBMIT = 1 << 1 };

struct handle_args { uint32_t handle, flags; };
struct file_args { uint32_t handle, flags; int32_t fd; uint32_t pad; };
struct wait_args { uint64_t handles, points; int64_t deadline; uint32_t count, flags, first_signalled, pad; };
struct signal_args { uint64_t handles, points; uint32_t count, flags; };
struct eventfd_args { uint32_t handle, flags; uint64_t point; int32_t fd; uint32_t pad; };

static int call(int node, unsigned long request, void *args) {
  int result;
  do result = ioctl(node, request, args);
  while (result < 0 && (errno == EINTR || errno == EAGAIN));
  return result < 0 ? -errno : 0;
}

#define CALL(number, args) call(to_int(env, argv[0]), _IOWR('d', number, args), &(args))

static uint64_t to_point(napi_env env, napi_value value) {
  uint64_t point = 0;
  bool lossless;
  napi_get_value_bigint_uint64(env, value, &point, &lossless);
  return point;
}

FUNCTION(create) {
  ARGS(1);
  struct handle_args args = {0};
  return from_int(env, CALL(CREATE, args) ?: (int64_t)args.handle);
}

// syncobjDestroy(node, handle)
FUNCTION(destroy) {
  ARGS(2);
  struct handle_args args = {.handle = to_int(env, argv[1])};
  return from_int(env, CALL(DESTROY, args));
}

// syncobjExport(node, handle): an fd.
FUNCTION(export_fd) {
  ARGS(2);
  struct file_args args = {.handle = to_int(env, argv[1])};
  return from_int(env, CALL(HANDLE_TO_FD, args) ?: args.fd);
}

// syncobjImport(node, fd): a handle.
FUNCTION(import_fd) {
  ARGS(2);
  struct file_args args = {.fd = to_int(env, argv[1])};
  return from_int(env, CALL(FD_TO_HANDLE, args) ?: (int64_t)args.handle);
}

// syncobjTest(node, handle, point): 0 if the point has been signalled.
FUNCTION(test) {
  ARGS(3);
  uint32_t handle = to_int(env, argv[1]);
  uint64_t point = to_point(env, argv[2]);
  struct wait_args args = {.handles = (uintptr_t)&handle, .points = (uintptr_t)&point, .count = 1, .flags = WAIT_FOR_SUBMIT};
  return from_int(env, CALL(WAIT, args));
}

// syncobjSignal(node, handle, point)
FUNCTION(signal_point) {
  ARGS(3);
  uint32_t handle = to_int(env, argv[1]);
  uint64_t point = to_point(env, argv[2]);
  struct signal_args args = {.handles = (uintptr_t)&handle, .points = (uintptr_t)&point, .count = 1};
  return from_int(env, CALL(SIGNAL, args));
}

// syncobjEventfd(node, handle, point): an fd that turns readable once the point has been signalled.
FUNCTION(make_eventfd) {
  ARGS(3);
  struct eventfd_args args = {.handle = to_int(env, argv[1]), .point = to_point(env, argv[2])};
  if ((args.fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0) return from_int(env, -errno);
  int result = CALL(EVENTFD, args);
  if (result < 0) close(args.fd);
  return from_int(env, result ?: args.fd);
}

EXPORTS({"syncobjCreate", create},
        {"syncobjDestroy", destroy},
        {"syncobjExport", export_fd},
        {"syncobjImport", import_fd},
        {"syncobjTest", test},
        {"syncobjSignal", signal_point},
        {"syncobjEventfd", make_eventfd})
