// The calls on file descriptors that Node lacks. Every fd made here is close-on-exec.
#include <fcntl.h>
#include <limits.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "addon.h"

FUNCTION(close_fd) {
  ARGS(1);
  return from_syscall(env, close(to_int(env, argv[0])));
}

// Never 0, 1 or 2: whatever took those numbers would receive stray output.
FUNCTION(dup_fd) {
  ARGS(1);
  return from_syscall(env, fcntl(to_int(env, argv[0]), F_DUPFD_CLOEXEC, 3));
}

FUNCTION(make_pipe) {
  ARGS(1);
  size_t length;
  int *ends = to_array(env, argv[0], napi_int32_array, &length);
  return length == 2 ? from_syscall(env, pipe2(ends, O_CLOEXEC)) : from_int(env, -EINVAL);
}

FUNCTION(make_memfd) {
  return from_syscall(env, memfd_create("waygate", MFD_CLOEXEC | MFD_ALLOW_SEALING));
}

FUNCTION(seal) {
  ARGS(1);
  int seals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE | F_SEAL_SEAL;
  return from_syscall(env, fcntl(to_int(env, argv[0]), F_ADD_SEALS, seals));
}

FUNCTION(try_lock) {
  ARGS(1);
  return from_syscall(env, flock(to_int(env, argv[0]), LOCK_EX | LOCK_NB));
}

// hasAttribute(path, name): whether a file has that extended attribute.
FUNCTION(has_attribute) {
  ARGS(2);
  char path[PATH_MAX] = "", name[NAME_MAX] = "";
  napi_get_value_string_utf8(env, argv[0], path, sizeof path, NULL);
  napi_get_value_string_utf8(env, argv[1], name, sizeof name, NULL);
  return from_int(env, getxattr(path, name, NULL, 0) >= 0);
}

EXPORTS({"close", close_fd},
        {"dup", dup_fd},
        {"pipe", make_pipe},
        {"memfd", make_memfd},
        {"seal", seal},
        {"tryLock", try_lock},
        {"hasAttribute", has_attribute})
