// Launches its arguments through the published protocol, on its own stdout. The events go to stderr.
#include <stdio.h>
#include <string.h>
#include <wayland-client.h>

#include "exec.h"

static struct zwlr_exec_manager_v1 *manager;
static int exit_status = -1;

static void on_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface,
                      uint32_t version) {
  if (strcmp(interface, zwlr_exec_manager_v1_interface.name) == 0)
    manager = wl_registry_bind(registry, name, &zwlr_exec_manager_v1_interface, 1);
}

static void on_pid(void *data, struct zwlr_exec_handle_v1 *handle, uint32_t pid) {
  fprintf(stderr, "pid %u\n", pid);
}

static void on_exit_event(void *data, struct zwlr_exec_handle_v1 *handle, uint32_t status) {
  fprintf(stderr, "exit %u\n", status);
  exit_status = status;
}

int main(int argc, char **argv) {
  struct wl_display *display = wl_display_connect(NULL);
  if (!display) return 125;
  wl_registry_add_listener(wl_display_get_registry(display), &(struct wl_registry_listener){on_global}, NULL);
  wl_display_roundtrip(display);
  if (!manager) return 125;

  struct wl_array command;
  wl_array_init(&command);
  for (int i = 1; i < argc; i++) strcpy(wl_array_add(&command, strlen(argv[i]) + 1), argv[i]);
  struct zwlr_exec_handle_v1 *handle = zwlr_exec_manager_v1_exec_process(manager, &command);
  zwlr_exec_handle_v1_add_listener(handle, &(struct zwlr_exec_handle_v1_listener){on_pid, on_exit_event}, NULL);
  zwlr_exec_handle_v1_environment(handle, "LANG", "C.UTF-8");
  zwlr_exec_handle_v1_fd(handle, 1, 1);
  zwlr_exec_handle_v1_exec(handle);
  while (exit_status < 0)
    if (wl_display_dispatch(display) < 0) return 126;
  return exit_status;
}
