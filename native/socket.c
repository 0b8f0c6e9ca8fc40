// Unix stream sockets that carry fds. No call here blocks.
#include <fcntl.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "addon.h"

enum { MAX_FDS = 253 };  // the kernel's limit for one message

#ifndef SO_PASSPIDFD
#define SO_PASSPIDFD 76  // Linux 6.5
#endif

union control {
  struct cmsghdr aligned;
  char bytes[CMSG_SPACE(MAX_FDS * sizeof(int))];
};

// Makes a socket and fills in the address that `path` names. Returns -errno on failure.
static int open_socket(napi_env env, napi_value path, struct sockaddr_un *address) {
  size_t length = 0;
  napi_get_value_string_utf8(env, path, NULL, 0, &length);
  if (length >= sizeof address->sun_path) return -ENAMETOOLONG;
  *address = (struct sockaddr_un){.sun_family = AF_UNIX};
  napi_get_value_string_utf8(env, path, address->sun_path, sizeof address->sun_path, NULL);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  return fd < 0 ? -errno : fd;
}

// An abstract name starts with a NUL, and takes in every byte up to the size that is given with it.
static socklen_t address_size(const struct sockaddr_un *address) {
  if (address->sun_path[0]) return sizeof *address;
  return sizeof address->sun_family + 1 + strlen(address->sun_path + 1);
}

static napi_value keep_if(napi_env env, bool ok, int fd) {
  if (ok) return from_int(env, fd);
  int error = errno;
  close(fd);
  return from_int(env, -error);
}

// Whoever may write to the folder could have swapped the new socket for a link to some other file. So the mode is
// changed through an fd, and only if that is a socket of ours. Without /proc, the umask's mode stays.
static bool set_mode(const char *path, int mode) {
  int file = open(path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
  if (file < 0) return false;
  char name[32];
  snprintf(name, sizeof name, "/proc/self/fd/%d", file);
  struct stat status;
  errno = EPERM;
  bool ok = fstat(file, &status) == 0 && S_ISSOCK(status.st_mode) && status.st_uid == geteuid() &&
            status.st_nlink == 1 && (chmod(name, mode) == 0 || errno == ENOENT);
  close(file);
  return ok;
}

// listen(path, mode), where a negative mode leaves it to the umask. Nobody can connect before
// listen(), so the mode is in force from the start.
FUNCTION(listen_on) {
  ARGS(2);
  struct sockaddr_un address;
  int fd = open_socket(env, argv[0], &address);
  if (fd < 0) return from_int(env, fd);
  int mode = to_int(env, argv[1]);
  // bind() takes the file's mode from the socket, less the umask.
  if (mode >= 0) fchmod(fd, mode);
  if (bind(fd, (struct sockaddr *)&address, address_size(&address)) < 0) return keep_if(env, false, fd);
  bool ok = (mode < 0 || set_mode(address.sun_path, mode)) && listen(fd, SOMAXCONN) == 0;
  int error = errno;
  if (!ok && address.sun_path[0]) unlink(address.sun_path);
  errno = error;
  return keep_if(env, ok, fd);
}

FUNCTION(connect_to) {
  ARGS(1);
  struct sockaddr_un address;
  int fd = open_socket(env, argv[0], &address);
  if (fd < 0) return from_int(env, fd);
  return keep_if(env, connect(fd, (struct sockaddr *)&address, address_size(&address)) == 0, fd);
}

// Readies a listener that someone else made: checks its kind, and makes it non-blocking.
FUNCTION(adopt_listener) {
  ARGS(1);
  int fd = to_int(env, argv[0]);
  const int expected[][2] = {{SO_DOMAIN, AF_UNIX}, {SO_TYPE, SOCK_STREAM}, {SO_ACCEPTCONN, 1}};
  for (size_t i = 0; i < LENGTH(expected); i++) {
    int value;
    if (getsockopt(fd, SOL_SOCKET, expected[i][0], &value, &(socklen_t){sizeof value}) < 0)
      return from_int(env, -errno);
    if (value != expected[i][1]) return from_int(env, -EINVAL);
  }
  return from_syscall(env, ioctl(fd, FIONBIO, &(int){1}));
}

FUNCTION(accept_one) {
  ARGS(1);
  return from_syscall(env, accept4(to_int(env, argv[0]), NULL, NULL, SOCK_CLOEXEC));
}

// Accepts from a listener that someone else holds too. They can make it blocking again at any
// moment, and accept has no MSG_DONTWAIT, so a timer cuts the wait short: that is -EINTR.
FUNCTION(accept_shared) {
  ARGS(1);
  timer_t timer;
  if (!start_interrupts(&timer, 200 * 1000)) return from_int(env, -errno);
  int fd = accept4(to_int(env, argv[0]), NULL, NULL, SOCK_CLOEXEC);
  if (fd < 0) fd = -errno;
  timer_delete(timer);

  // These are inherited from the listener. With the last, every read would leave us a pidfd.
  const int extras[] = {SO_PASSCRED, SO_PASSSEC, SO_PASSPIDFD};
  for (size_t i = 0; fd >= 0 && i < LENGTH(extras); i++)
    setsockopt(fd, SOL_SOCKET, extras[i], &(int){0}, sizeof(int));
  return from_int(env, fd);
}

FUNCTION(socket_pair) {
  ARGS(1);
  size_t length;
  int *ends = to_array(env, argv[0], napi_int32_array, &length);
  if (length != 2) return from_int(env, -EINVAL);
  return from_syscall(env, socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends));
}

// peerCredentials(fd, out): fills `out` with pid, uid and gid.
FUNCTION(peer_credentials) {
  ARGS(2);
  size_t length;
  void *out = to_array(env, argv[1], napi_uint32_array, &length);
  socklen_t size = length * sizeof(uint32_t);
  return from_syscall(env, getsockopt(to_int(env, argv[0]), SOL_SOCKET, SO_PEERCRED, out, &size));
}

// peerGroups(fd, out): the number of groups that the peer had. `out` is filled if they fit.
FUNCTION(peer_groups) {
  ARGS(2);
  size_t length;
  void *out = to_array(env, argv[1], napi_uint32_array, &length);
  socklen_t size = length * sizeof(gid_t);
  bool ok = getsockopt(to_int(env, argv[0]), SOL_SOCKET, SO_PEERGROUPS, out, &size) == 0 || errno == ERANGE;
  return from_syscall(env, ok ? (ssize_t)(size / sizeof(gid_t)) : -1);
}

// unreadBytes(fd): zero once the peer has read all that was sent.
FUNCTION(unread_bytes) {
  ARGS(1);
  int bytes = 0;
  return from_syscall(env, ioctl(to_int(env, argv[0]), SIOCOUTQ, &bytes) < 0 ? -1 : bytes);
}

FUNCTION(shut_down) {
  ARGS(1);
  return from_syscall(env, shutdown(to_int(env, argv[0]), SHUT_RDWR));
}

// The part of a byte array from `start` to `end`; empty if that is out of its bounds.
static struct iovec slice(napi_env env, napi_value bytes, int32_t start, int32_t end) {
  size_t length;
  char *data = to_array(env, bytes, napi_uint8_array, &length);
  if (start < 0 || end < start || (size_t)end > length) return (struct iovec){0};
  return (struct iovec){data + start, end - start};
}

// send(fd, bytes, start, end, fds)
FUNCTION(send_message) {
  ARGS(5);
  struct iovec data = slice(env, argv[1], to_int(env, argv[2]), to_int(env, argv[3]));
  struct msghdr message = {.msg_iov = &data, .msg_iovlen = 1};
  size_t count;
  int *fds = to_array(env, argv[4], napi_int32_array, &count);
  if (data.iov_len == 0 || count > MAX_FDS) return from_int(env, -EINVAL);

  union control control;
  if (count > 0) {
    message.msg_control = memset(&control, 0, sizeof control);
    message.msg_controllen = CMSG_SPACE(count * sizeof(int));
    control.aligned.cmsg_level = SOL_SOCKET;
    control.aligned.cmsg_type = SCM_RIGHTS;
    control.aligned.cmsg_len = CMSG_LEN(count * sizeof(int));
    memcpy(CMSG_DATA(&control.aligned), fds, count * sizeof(int));
  }
  return from_syscall(env, sendmsg(to_int(env, argv[0]), &message, MSG_DONTWAIT | MSG_NOSIGNAL));
}

// receive(fd, bytes, start, end, fds): `fds` gets a count and then the fds, even on failure.
FUNCTION(receive_message) {
  ARGS(5);
  struct iovec data = slice(env, argv[1], to_int(env, argv[2]), to_int(env, argv[3]));
  size_t room;
  int *fds = to_array(env, argv[4], napi_int32_array, &room);
  if (data.iov_len == 0 || room < 1 + MAX_FDS) return from_int(env, -EINVAL);

  union control control;
  struct msghdr message = {
      .msg_iov = &data,
      .msg_iovlen = 1,
      .msg_control = &control,
      .msg_controllen = CMSG_LEN(MAX_FDS * sizeof(int)),
  };
  fds[0] = 0;
  ssize_t size = recvmsg(to_int(env, argv[0]), &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  if (size < 0) return from_int(env, -errno);
  for (struct cmsghdr *header = CMSG_FIRSTHDR(&message); header; header = CMSG_NXTHDR(&message, header)) {
    if (header->cmsg_level != SOL_SOCKET || header->cmsg_type != SCM_RIGHTS) continue;
    size_t bytes = header->cmsg_len - CMSG_LEN(0);
    memcpy(fds + 1 + fds[0], CMSG_DATA(header), bytes);
    fds[0] += bytes / sizeof(int);
  }
  // With room for the kernel's maximum, fds are only ever dropped because our table is full.
  return from_int(env, message.msg_flags & MSG_CTRUNC ? -EMFILE : size);
}

EXPORTS({"listen", listen_on},
        {"connect", connect_to},
        {"adoptListener", adopt_listener},
        {"accept", accept_one},
        {"acceptShared", accept_shared},
        {"socketPair", socket_pair},
        {"peerCredentials", peer_credentials},
        {"peerGroups", peer_groups},
        {"unreadBytes", unread_bytes},
        {"shutDown", shut_down},
        {"send", send_message},
        {"receive", receive_message})
