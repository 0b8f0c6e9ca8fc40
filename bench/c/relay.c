// relay UPSTREAM: passes one client's bytes on to a compositor and back. No filter in a process of its own can cost less.
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "sample.h"

int main(int argc, char **argv) {
  REQUIRE(argc == 2);
  struct sockaddr_un own = {AF_UNIX}, upstream = {AF_UNIX};
  snprintf(own.sun_path, sizeof own.sun_path, "%s/wayland-0", getenv("XDG_RUNTIME_DIR"));
  snprintf(upstream.sun_path, sizeof upstream.sun_path, "%s", argv[1]);
  int listener = socket(AF_UNIX, SOCK_STREAM, 0), host = socket(AF_UNIX, SOCK_STREAM, 0);
  REQUIRE(bind(listener, (struct sockaddr *)&own, sizeof own) == 0 && listen(listener, 1) == 0);
  REQUIRE(connect(host, (struct sockaddr *)&upstream, sizeof upstream) == 0);

  struct pollfd ends[] = {{accept(listener, NULL, NULL), POLLIN}, {host, POLLIN}};
  while (poll(ends, 2, -1) > 0) {
    for (int i = 0; i < 2; i++) {
      if (!ends[i].revents) continue;
      char bytes[4096];
      ssize_t size = read(ends[i].fd, bytes, sizeof bytes);
      if (size <= 0) return 0;
      REQUIRE(write(ends[!i].fd, bytes, size) == size);
    }
  }
}
