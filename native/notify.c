// What talking to systemd takes that Node lacks: Unix datagrams, and the address of an inherited socket.
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "addon.h"

// notify(address, bytes). An address that starts with "@" is abstract. Never blocks.
FUNCTION(notify) {
  ARGS(2);
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  size_t length = 0, size;
  napi_get_value_string_utf8(env, argv[0], NULL, 0, &length);
  if (length >= sizeof address.sun_path) return from_int(env, -ENAMETOOLONG);
  napi_get_value_string_utf8(env, argv[0], address.sun_path, sizeof address.sun_path, NULL);
  if (address.sun_path[0] == '@') address.sun_path[0] = '\0';
  const void *bytes = to_array(env, argv[1], napi_uint8_array, &size);

  int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0) return from_int(env, -errno);
  socklen_t used = offsetof(struct sockaddr_un, sun_path) + length;
  napi_value result = from_syscall(env, sendto(fd, bytes, size, 0, (struct sockaddr *)&address, used));
  close(fd);
  return result;
}

// socketPath(fd): empty unless it is a Unix socket that is bound to a file.
FUNCTION(socket_path) {
  ARGS(1);
  struct {
    struct sockaddr_un address;
    char end;  // a path may fill sun_path to the last byte
  } name = {0};
  getsockname(to_int(env, argv[0]), (struct sockaddr *)&name.address, &(socklen_t){sizeof name.address});
  napi_value path;
  napi_create_string_utf8(env, name.address.sun_family == AF_UNIX ? name.address.sun_path : "", NAPI_AUTO_LENGTH, &path);
  return path;
}

EXPORTS({"notify", notify}, {"socketPath", socket_path})
