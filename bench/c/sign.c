// sign shm|dmabuf FRAMES REPORT: a fullscreen window on vkms, all of which changes in every frame. To the file REPORT
// goes the time of day at which its first frame was on the screen. Then, for each hundred frames, go the server's
// milliseconds of CPU a frame, and how many of the frames were scanned out.
#include <fcntl.h>
#include <linux/dma-heap.h>
#include <stdbool.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#include <wayland-client.h>

#include "linux-dmabuf-v1.h"
#include "presentation-time.h"
#include "sample.h"
#include "xdg-shell.h"

enum { WIDTH = 1024, HEIGHT = 768, STRIDE = 4 * WIDTH, SIZE = STRIDE * HEIGHT };
enum { BUFFERS = 3, SAMPLE = 100, FOURCC_XRGB8888 = 0x34325258 };

static struct wl_display *display;
static struct wl_compositor *compositor;
static struct wl_shm *shm;
static struct xdg_wm_base *shell;
static struct wp_presentation *presentation;
static struct zwp_linux_dmabuf_v1 *dmabuf;
static bool configured, framed;
static int presented, scanned_out;

static void ignore() {}

static void dispatch(void) {
  REQUIRE(wl_display_dispatch(display) >= 0);
}

static double milliseconds(clockid_t clock) {
  struct timespec time;
  REQUIRE(clock_gettime(clock, &time) == 0);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t _) {
#define BIND(global, kind, version) \
  if (strcmp(interface, #kind) == 0) global = wl_registry_bind(registry, name, &kind##_interface, version)
  BIND(compositor, wl_compositor, 4);
  BIND(shm, wl_shm, 1);
  BIND(shell, xdg_wm_base, 1);
  BIND(presentation, wp_presentation, 1);
  BIND(dmabuf, zwp_linux_dmabuf_v1, 3);
}

static void on_configure(void *data, struct xdg_surface *surface, uint32_t serial) {
  xdg_surface_ack_configure(surface, serial);
  configured = true;
}

static void on_frame(void *data, struct wl_callback *callback, uint32_t time) {
  wl_callback_destroy(callback);
  framed = true;
}

static void on_presented(void *data, struct wp_presentation_feedback *feedback, uint32_t seconds_high, uint32_t seconds,
                         uint32_t nanoseconds, uint32_t period, uint32_t count_high, uint32_t count, uint32_t flags) {
  wp_presentation_feedback_destroy(feedback);
  presented++;
  if (flags & WP_PRESENTATION_FEEDBACK_KIND_ZERO_COPY) scanned_out++;
}

// The pages are filled, so that no server is spared from reading them.
static void paint(int fd, int shade) {
  void *pixels = mmap(NULL, SIZE, PROT_WRITE, MAP_SHARED, fd, 0);
  REQUIRE(pixels != MAP_FAILED);
  munmap(memset(pixels, shade, SIZE), SIZE);
}

static struct wl_buffer *shm_buffer(int shade) {
  int fd = memfd_create("buffer", 0);
  REQUIRE(ftruncate(fd, SIZE) == 0);
  paint(fd, shade);
  struct wl_shm_pool *pool = wl_shm_create_pool(shm, fd, SIZE);
  return wl_shm_pool_create_buffer(pool, 0, WIDTH, HEIGHT, STRIDE, WL_SHM_FORMAT_XRGB8888);
}

static struct wl_buffer *heap_buffer(int shade) {
  struct dma_heap_allocation_data memory = {.len = SIZE, .fd_flags = O_RDWR};
  REQUIRE(dmabuf && ioctl(open("/dev/dma_heap/system", O_RDONLY), DMA_HEAP_IOCTL_ALLOC, &memory) == 0);
  paint(memory.fd, shade);
  struct zwp_linux_buffer_params_v1 *params = zwp_linux_dmabuf_v1_create_params(dmabuf);
  zwp_linux_buffer_params_v1_add(params, memory.fd, 0, 0, STRIDE, 0, 0);
  return zwp_linux_buffer_params_v1_create_immed(params, WIDTH, HEIGHT, FOURCC_XRGB8888, 0);
}

static struct wl_surface *open_window(void) {
  static const struct wl_registry_listener registry = {on_global, ignore};
  static const struct xdg_surface_listener listener = {on_configure};
  REQUIRE((display = wl_display_connect(NULL)));
  wl_registry_add_listener(wl_display_get_registry(display), &registry, NULL);
  REQUIRE(wl_display_roundtrip(display) >= 0);
  struct wl_surface *surface = wl_compositor_create_surface(compositor);
  struct xdg_surface *window = xdg_wm_base_get_xdg_surface(shell, surface);
  xdg_surface_add_listener(window, &listener, NULL);
  xdg_toplevel_set_fullscreen(xdg_surface_get_toplevel(window), NULL);
  wl_surface_commit(surface);
  while (!configured) dispatch();
  return surface;
}

static void draw_frame(struct wl_surface *surface, struct wl_buffer *buffer) {
  static const struct wl_callback_listener frame = {on_frame};
  static const struct wp_presentation_feedback_listener feedback = {ignore, on_presented, ignore};
  wl_callback_add_listener(wl_surface_frame(surface), &frame, NULL);
  wp_presentation_feedback_add_listener(wp_presentation_feedback(presentation, surface), &feedback, NULL);
  wl_surface_attach(surface, buffer, 0, 0);
  wl_surface_damage_buffer(surface, 0, 0, WIDTH, HEIGHT);
  wl_surface_commit(surface);
  for (framed = false; !framed;) dispatch();
}

// It counts all of the server's threads.
static clockid_t server_clock(void) {
  struct ucred server;
  clockid_t clock;
  REQUIRE(getsockopt(wl_display_get_fd(display), SOL_SOCKET, SO_PEERCRED, &server, &(socklen_t){sizeof server}) == 0);
  REQUIRE(clock_getcpuclockid(server.pid, &clock) == 0);
  return clock;
}

int main(int argc, char **argv) {
  REQUIRE(argc == 4 && freopen(argv[3], "w", stdout));
  struct wl_buffer *(*new_buffer)(int) = strcmp(argv[1], "shm") == 0 ? shm_buffer : heap_buffer;
  struct wl_surface *surface = open_window();
  struct wl_buffer *buffers[BUFFERS] = {new_buffer(0x40)};
  draw_frame(surface, buffers[0]);
  while (presented == 0) dispatch();
  printf("%.3f\n", milliseconds(CLOCK_REALTIME));

  for (int i = 1; i < BUFFERS; i++) buffers[i] = new_buffer(0x40 * (i + 1));
  clockid_t clock = server_clock();
  for (int frame = 1; frame < atoi(argv[2]);) {
    double start = milliseconds(clock);
    presented = scanned_out = 0;
    while (presented < SAMPLE) draw_frame(surface, buffers[frame++ % BUFFERS]);
    printf("%.6f %d\n", (milliseconds(clock) - start) / presented, scanned_out);
  }
  return 0;
}
