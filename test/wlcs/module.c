// wlcs loads this in place of a compositor. It passes each call to run.js as one line, and waits for the answer.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <wayland-client-core.h>
#include <wlcs/display_server.h>
#include <wlcs/pointer.h>
#include <wlcs/touch.h>

enum { CHANNEL = 3, NO_FD = -1 };

__attribute__((format(printf, 2, 3))) static char *call(int fd, const char *format, ...) {
  static char line[8192];
  va_list arguments;
  va_start(arguments, format);
  struct iovec data = {line, vsnprintf(line, sizeof line, format, arguments)};
  va_end(arguments);

  union {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(sizeof fd)];
  } control = {{.cmsg_len = CMSG_LEN(sizeof fd), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS}};
  memcpy(CMSG_DATA(&control.header), &fd, sizeof fd);
  struct msghdr message = {.msg_iov = &data, .msg_iovlen = 1};
  if (fd != NO_FD) message.msg_control = &control, message.msg_controllen = sizeof control;

  ssize_t length = sendmsg(CHANNEL, &message, 0) < 0 ? -1 : read(CHANNEL, line, sizeof line - 1);
  if (length <= 0) abort();
  line[length] = 0;
  return line;
}

static void start(WlcsDisplayServer *server) { call(NO_FD, "start"); }
static void stop(WlcsDisplayServer *server) { call(NO_FD, "stop"); }

static int create_client_socket(WlcsDisplayServer *server) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) abort();
  call(ends[0], "connect %d", ends[1]);
  close(ends[0]);
  return ends[1];
}

static void position_window(WlcsDisplayServer *server, wl_display *client, wl_surface *surface, int x, int y) {
  call(NO_FD, "place %d %u %d %d", wl_display_get_fd(client), wl_proxy_get_id((struct wl_proxy *)surface), x, y);
}

static void move_to(WlcsPointer *pointer, wl_fixed_t x, wl_fixed_t y) { call(NO_FD, "moveTo %f %f", x / 256., y / 256.); }
static void move_by(WlcsPointer *pointer, wl_fixed_t x, wl_fixed_t y) { call(NO_FD, "moveBy %f %f", x / 256., y / 256.); }
static void button_up(WlcsPointer *pointer, int button) { call(NO_FD, "button %d 0", button); }
static void button_down(WlcsPointer *pointer, int button) { call(NO_FD, "button %d 1", button); }
static void destroy_pointer(WlcsPointer *pointer) {}

static WlcsPointer *create_pointer(WlcsDisplayServer *server) {
  static WlcsPointer pointer = {1, move_to, move_by, button_up, button_down, destroy_pointer};
  return &pointer;
}

struct finger {
  WlcsTouch touch;
  int id;
};

// wlcs passes touch coordinates as plain integers, whatever their type says.
static int id_of(WlcsTouch *touch) { return ((struct finger *)touch)->id; }
static void touch_down(WlcsTouch *touch, wl_fixed_t x, wl_fixed_t y) { call(NO_FD, "touchDown %d %d %d", id_of(touch), x, y); }
static void touch_move(WlcsTouch *touch, wl_fixed_t x, wl_fixed_t y) { call(NO_FD, "touchMove %d %d %d", id_of(touch), x, y); }
static void touch_up(WlcsTouch *touch) { call(NO_FD, "touchUp %d", id_of(touch)); }
static void destroy_touch(WlcsTouch *touch) { free(touch); }

static WlcsTouch *create_touch(WlcsDisplayServer *server) {
  static int next_id;
  struct finger *finger = malloc(sizeof *finger);
  *finger = (struct finger){{1, touch_down, touch_move, touch_up, destroy_touch}, next_id++};
  return &finger->touch;
}

// The answer is "name version name version ...".
static const WlcsIntegrationDescriptor *get_descriptor(const WlcsDisplayServer *server) {
  static WlcsExtensionDescriptor globals[128];
  static WlcsIntegrationDescriptor descriptor = {1, 0, globals};
  if (descriptor.num_extensions > 0) return &descriptor;
  for (char *name = strtok(call(NO_FD, "globals"), " "); name; name = strtok(NULL, " "))
    globals[descriptor.num_extensions++] = (WlcsExtensionDescriptor){strdup(name), atoi(strtok(NULL, " "))};
  return &descriptor;
}

static WlcsDisplayServer *create_server(int argc, const char **argv) {
  static WlcsDisplayServer server = {
      2, start, stop, create_client_socket, position_window, create_pointer, create_touch, get_descriptor, NULL,
  };
  return &server;
}

static void destroy_server(WlcsDisplayServer *server) {}

const WlcsServerIntegration wlcs_server_integration = {1, create_server, destroy_server};
