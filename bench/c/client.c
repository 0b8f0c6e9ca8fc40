// client WORK STEPS [NUMBER...]: the Wayland client that waygate and its peers are all measured with.
#include <stdbool.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>

#include "sample.h"
#include "wlr-exec-secure-unstable-v1.h"
#include "xdg-shell.h"

enum { SMALL = 64, COMMITS_PER_ROUND_TRIP = 64, MOST = 1000 };

struct connection {
  struct wl_display *display;
  struct wl_compositor *compositor;
  struct wl_subcompositor *subcompositor;
  struct wl_shm *shm;
  struct xdg_wm_base *shell;
  struct zwlr_exec_manager_v1 *exec;
};

struct layer {
  struct connection *connection;
  struct wl_surface *surface;
  struct wl_buffer *buffers[2];
  uint32_t *pixels;  // of both buffers, if the layer is painted for each frame
  int width, height, commits;
  bool configured, framed;
};

static struct connection connections[MOST];
static struct layer layers[MOST];
static int connection_count, layer_count, crowd;
static bool painted;

static void ignore() {}

static void on_ping(void *data, struct xdg_wm_base *shell, uint32_t serial) {
  xdg_wm_base_pong(shell, serial);
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t _) {
  struct connection *c = data;
#define BIND(field, kind, version) \
  if (strcmp(interface, #kind) == 0) c->field = wl_registry_bind(registry, name, &kind##_interface, version)
  BIND(compositor, wl_compositor, 4);
  BIND(subcompositor, wl_subcompositor, 1);
  BIND(shm, wl_shm, 1);
  BIND(shell, xdg_wm_base, 1);
  BIND(exec, zwlr_exec_manager_v1, 1);
}

static void round_trip(struct connection *c) {
  REQUIRE(wl_display_roundtrip(c->display) >= 0);
}

static void await(struct connection *c, bool *flag) {
  while (!*flag) REQUIRE(wl_display_dispatch(c->display) >= 0);
}

static struct connection *join(const char *socket) {
  static const struct wl_registry_listener registry = {on_global, ignore};
  static const struct xdg_wm_base_listener shell = {on_ping};
  struct connection *c = &connections[connection_count++];
  REQUIRE((c->display = wl_display_connect(socket)));
  wl_registry_add_listener(wl_display_get_registry(c->display), &registry, c);
  round_trip(c);
  xdg_wm_base_add_listener(c->shell, &shell, NULL);
  return c;
}

static void leave(void) {
  while (connection_count > 0) wl_display_disconnect(connections[--connection_count].display);
  layer_count = 0;
}

// Two buffers of noise, which give a renderer no short cut. They are translucent, unless the layer is painted.
static struct layer *add_layer(struct connection *c, int width, int height) {
  struct layer *layer = &layers[layer_count++];
  *layer = (struct layer){c, wl_compositor_create_surface(c->compositor), .width = width, .height = height};
  int size = width * height * 4, fd = memfd_create("buffers", 0);
  REQUIRE(ftruncate(fd, 2 * size) == 0);
  uint32_t *pixels = mmap(NULL, 2 * size, PROT_WRITE, MAP_SHARED, fd, 0);
  for (uint32_t i = 0; i < size / 2; i++) pixels[i] = 0x80000000 | (i * 2654435761u & 0x3f7f7f7f);
  if (painted) layer->pixels = pixels;
  else munmap(pixels, 2 * size);
  uint32_t format = painted ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888;
  struct wl_shm_pool *pool = wl_shm_create_pool(c->shm, fd, 2 * size);
  for (int i = 0; i < 2; i++)
    layer->buffers[i] = wl_shm_pool_create_buffer(pool, i * size, width, height, width * 4, format);
  wl_shm_pool_destroy(pool);
  close(fd);
  return layer;
}

static void on_configure(void *layer, struct xdg_surface *surface, uint32_t serial) {
  xdg_surface_ack_configure(surface, serial);
  ((struct layer *)layer)->configured = true;
}

// A small window has a fixed size, and any other is fullscreen.
static void add_window(struct connection *c, int width, int height) {
  static const struct xdg_surface_listener listener = {on_configure};
  struct layer *layer = add_layer(c, width, height);
  struct xdg_surface *surface = xdg_wm_base_get_xdg_surface(c->shell, layer->surface);
  struct xdg_toplevel *toplevel = xdg_surface_get_toplevel(surface);
  xdg_surface_add_listener(surface, &listener, layer);
  if (width == SMALL) {
    xdg_toplevel_set_min_size(toplevel, width, height);
    xdg_toplevel_set_max_size(toplevel, width, height);
  } else {
    xdg_toplevel_set_fullscreen(toplevel, NULL);
  }
  wl_surface_commit(layer->surface);
  await(c, &layer->configured);
}

static void add_subsurface(int width, int height) {
  struct layer *layer = add_layer(connections, width, height);
  wl_subcompositor_get_subsurface(connections->subcompositor, layer->surface, layers->surface);
  round_trip(connections);
}

static void commit(struct layer *layer) {
  int count = layer->width * layer->height;
  if (layer->pixels) memset(layer->pixels + layer->commits % 2 * count, layer->commits, 4 * count);
  wl_surface_attach(layer->surface, layer->buffers[layer->commits++ % 2], 0, 0);
  wl_surface_damage_buffer(layer->surface, 0, 0, layer->width, layer->height);
  wl_surface_commit(layer->surface);
}

static void on_frame(void *layer, struct wl_callback *callback, uint32_t time) {
  wl_callback_destroy(callback);
  ((struct layer *)layer)->framed = true;
}

// Parents come last, since their commits take their subsurfaces' along.
static void draw_frame(void) {
  static const struct wl_callback_listener listener = {on_frame};
  for (struct layer *layer = layers + layer_count; layer-- > layers;) {
    layer->framed = false;
    wl_callback_add_listener(wl_surface_frame(layer->surface), &listener, layer);
    commit(layer);
    if (layer == layers || layer[-1].connection != layer->connection) wl_display_flush(layer->connection->display);
  }
  for (int i = 0; i < layer_count; i++) await(layers[i].connection, &layers[i].framed);
}

static void sync_once(void) {
  round_trip(connections);
}

static void commit_once(void) {
  commit(layers);
  if (layers->commits % COMMITS_PER_ROUND_TRIP == 0) round_trip(connections);
}

static void on_exited(void *exited, struct zwlr_exec_handle_v1 *handle, uint32_t status) {
  REQUIRE(status == 0);
  zwlr_exec_handle_v1_destroy(handle);
  *(bool *)exited = true;
}

static void exec_true(void) {
  static const struct zwlr_exec_handle_v1_listener listener = {ignore, on_exited};
  struct wl_array command = {.size = sizeof "true", .data = "true"};
  struct zwlr_exec_handle_v1 *handle = zwlr_exec_manager_v1_exec_process(connections->exec, &command);
  bool exited = false;
  zwlr_exec_handle_v1_add_listener(handle, &listener, &exited);
  zwlr_exec_handle_v1_exec(handle);
  await(connections, &exited);
}

static void visit(void) {
  join(request);
  leave();
}

static void gather_clients(void) {
  while (layer_count < crowd) add_window(join(NULL), SMALL, SMALL);
}

static void gather_windows(void) {
  for (join(NULL); layer_count < crowd;) add_window(connections, SMALL, SMALL);
}

static void gather_subsurfaces(void) {
  for (add_window(join(NULL), SMALL, SMALL); layer_count < crowd;) add_subsurface(SMALL, SMALL);
}

int main(int argc, char **argv) {
  REQUIRE(argc > 2);
#define IS(work) (strcmp(argv[1], work) == 0)
  int steps = atoi(argv[2]);
  crowd = argc > 3 ? atoi(argv[3]) : 0;
  REQUIRE(crowd <= MOST);
  if (IS("visit")) return serve_samples(steps, NULL, visit, NULL);
  if (IS("clients")) return serve_samples(steps, gather_clients, draw_frame, leave);
  if (IS("windows")) return serve_samples(steps, gather_windows, draw_frame, leave);
  if (IS("subsurfaces")) return serve_samples(steps, gather_subsurfaces, draw_frame, leave);

  join(NULL);
  if (IS("sync")) return serve_samples(steps, NULL, sync_once, NULL);
  if (IS("exec")) return serve_samples(steps, NULL, exec_true, NULL);
  if (IS("commit")) {
    add_window(connections, SMALL, SMALL);
    return serve_samples(steps, NULL, commit_once, NULL);
  }
  painted = IS("painted");
  REQUIRE((painted || IS("layers")) && argc == 6);
  int width = atoi(argv[4]), height = atoi(argv[5]);
  for (add_window(connections, width, height); layer_count < crowd;) add_subsurface(width, height);
  return serve_samples(steps, NULL, draw_frame, NULL);
}
