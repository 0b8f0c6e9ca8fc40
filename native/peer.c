// Which process is at the other end of a Unix socket. Its pid alone does not say: a pid can be reused.
#include <linux/netlink.h>
#include <linux/sock_diag.h>
#include <linux/unix_diag.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "addon.h"

#ifndef SO_PEERPIDFD
#define SO_PEERPIDFD 77  // Linux 6.5
#endif

// peerPidfd(fd): a pidfd for the process that connected.
FUNCTION(peer_pidfd) {
  ARGS(1);
  int pidfd;
  bool ok = getsockopt(to_int(env, argv[0]), SOL_SOCKET, SO_PEERPIDFD, &pidfd, &(socklen_t){sizeof pidfd}) == 0;
  return from_syscall(env, ok ? pidfd : -1);
}

// peerHasFinished(fd): 1 if nothing waits to be read, and nothing more can come.
FUNCTION(peer_has_finished) {
  ARGS(1);
  return from_int(env, recv(to_int(env, argv[0]), &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT) == 0);
}

// peerInode(fd, out): fills `out` with the inode of the other end, by which /proc names that socket.
FUNCTION(peer_inode) {
  ARGS(2);
  size_t length;
  uint32_t *out = to_array(env, argv[1], napi_uint32_array, &length);
  struct stat own;
  if (length != 1) return from_int(env, -EINVAL);
  if (fstat(to_int(env, argv[0]), &own) < 0) return from_int(env, -errno);

  struct {
    struct nlmsghdr header;
    struct unix_diag_req body;
  } request = {
      {.nlmsg_len = sizeof request, .nlmsg_type = SOCK_DIAG_BY_FAMILY, .nlmsg_flags = NLM_F_REQUEST},
      {.sdiag_family = AF_UNIX, .udiag_ino = own.st_ino, .udiag_show = UDIAG_SHOW_PEER, .udiag_cookie = {~0U, ~0U}},
  };
  // The peer is the only optional attribute that is asked for, and so comes first.
  struct {
    struct nlmsghdr header;
    struct unix_diag_msg body;
    struct nlattr attribute;
    uint32_t inode;
  } reply = {0};

  int diag = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_SOCK_DIAG);
  if (diag < 0) return from_int(env, -errno);
  // The kernel answers within the send.
  bool ok = send(diag, &request, sizeof request, 0) > 0 && recv(diag, &reply, sizeof reply, 0) == sizeof reply &&
            reply.header.nlmsg_type == SOCK_DIAG_BY_FAMILY && reply.attribute.nla_type == UNIX_DIAG_PEER;
  close(diag);
  *out = reply.inode;
  return from_int(env, ok ? 0 : -ENOENT);
}

EXPORTS({"peerPidfd", peer_pidfd}, {"peerHasFinished", peer_has_finished}, {"peerInode", peer_inode})
