// One epoll set on Node's loop. libuv never sees the fds in it, so it cannot make them
// non-blocking behind their other holders' backs, or abort on one of the wrong kind.
#include <poll.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "addon.h"

// The part of libuv's stable ABI that is needed, so that building takes no Node headers.
struct uv_loop_s;
enum { UV_POLL = 8, UV_READABLE = 1 };
size_t uv_handle_size(int type);
int uv_poll_init(struct uv_loop_s *loop, void *handle, int fd);
int uv_poll_start(void *handle, int events, void (*ready)(void *handle, int status, int events));
void uv_ref(void *handle);
void uv_unref(void *handle);
void uv_close(void *handle, void (*closed)(void *handle));

// As many as there can be connections. A client behind a full batch would wait for a slice of work after each.
enum { BATCH = 4096 };
// The word after the batch. JavaScript changes IN_TURN to CALL_AGAIN, to be called once its microtasks have run.
enum { TURN = 2 * BATCH, NO_TURN = 0, IN_TURN, CALL_AGAIN };

struct poller {
  napi_env env;
  napi_ref callback, batch;
  uint32_t *pairs;  // the batch's memory: a token and its events for each ready fd
  napi_async_cleanup_hook_handle cleanup;
  int epoll;
  max_align_t handle[];
};

static struct poller *poller_of(void *handle) {
  return (struct poller *)((char *)handle - offsetof(struct poller, handle));
}

static void call(struct poller *poller, int count) {
  napi_env env = poller->env;
  napi_handle_scope scope;
  napi_value callback, error;
  napi_open_handle_scope(env, &scope);
  napi_get_reference_value(env, poller->callback, &callback);
  napi_value argument = from_int(env, count);
  if (napi_make_callback(env, NULL, callback, callback, 1, &argument, NULL) == napi_pending_exception) {
    napi_get_and_clear_last_exception(env, &error);
    napi_fatal_exception(env, error);
  }
  napi_close_handle_scope(env, scope);
}

static void on_ready(void *handle, __attribute__((unused)) int status, __attribute__((unused)) int events) {
  struct poller *poller = poller_of(handle);
  struct epoll_event ready[BATCH];
  int count = epoll_wait(poller->epoll, ready, BATCH, 0);
  if (count <= 0) return;
  for (int i = 0; i < count; i++) {
    poller->pairs[2 * i] = ready[i].data.u32;
    poller->pairs[2 * i + 1] = ready[i].events;
  }
  poller->pairs[TURN] = IN_TURN;
  call(poller, count);
  bool again = poller->pairs[TURN] == CALL_AGAIN;
  poller->pairs[TURN] = NO_TURN;
  if (again) call(poller, 0);
}

static void on_closed(void *handle) {
  struct poller *poller = poller_of(handle);
  close(poller->epoll);
  napi_remove_async_cleanup_hook(poller->cleanup);
  free(poller);
}

static void on_cleanup(__attribute__((unused)) napi_async_cleanup_hook_handle hook, void *poller) {
  uv_close(((struct poller *)poller)->handle, on_closed);
}

static struct poller *current(napi_env env) {
  void *poller = NULL;
  napi_get_instance_data(env, &poller);
  return poller;
}

// pollOpen(batch, callback), once for each thread. Returns the epoll fd.
FUNCTION(poll_open) {
  ARGS(2);
  size_t length;
  uint32_t *pairs = to_array(env, argv[0], napi_uint32_array, &length);
  if (length != TURN + 1 || current(env)) return from_int(env, -EINVAL);

  int epoll = epoll_create1(EPOLL_CLOEXEC);
  if (epoll < 0) return from_int(env, -errno);
  struct uv_loop_s *loop;
  napi_get_uv_event_loop(env, &loop);
  struct poller *poller = malloc(sizeof *poller + uv_handle_size(UV_POLL));
  int error = poller ? uv_poll_init(loop, poller->handle, epoll) : -ENOMEM;
  if (error) {
    free(poller);
    close(epoll);
    return from_int(env, error);
  }
  poller->env = env;
  poller->pairs = pairs;
  poller->epoll = epoll;
  napi_create_reference(env, argv[0], 1, &poller->batch);
  napi_create_reference(env, argv[1], 1, &poller->callback);
  napi_add_async_cleanup_hook(env, on_cleanup, poller, &poller->cleanup);
  napi_set_instance_data(env, poller, NULL, NULL);
  uv_poll_start(poller->handle, UV_READABLE, on_ready);
  uv_unref(poller->handle);
  return from_int(env, epoll);
}

// pollControl(epoll, operation, fd, events, token)
FUNCTION(poll_control) {
  ARGS(5);
  struct epoll_event event = {.events = to_int(env, argv[3]), .data.u32 = to_int(env, argv[4])};
  return from_syscall(env, epoll_ctl(to_int(env, argv[0]), to_int(env, argv[1]), to_int(env, argv[2]), &event));
}

// pollHold(1 or 0): whether the set keeps the process alive.
FUNCTION(poll_hold) {
  ARGS(1);
  struct poller *poller = current(env);
  if (poller) (to_int(env, argv[0]) ? uv_ref : uv_unref)(poller->handle);
  return NULL;
}

// pollNow(fd, events): the events that hold at this moment.
FUNCTION(poll_now) {
  ARGS(2);
  struct pollfd one = {.fd = to_int(env, argv[0]), .events = to_int(env, argv[1])};
  return from_int(env, poll(&one, 1, 0) > 0 ? one.revents : 0);
}

FUNCTION(timer_open) {
  return from_syscall(env, timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC));
}

// timerSet(fd, time): makes the fd readable at that many milliseconds on CLOCK_MONOTONIC, or with 0, never.
FUNCTION(timer_set) {
  ARGS(2);
  double time = 0;
  napi_get_value_double(env, argv[1], &time);
  time_t seconds = time / 1e3;
  struct itimerspec when = {.it_value = {seconds, (time - seconds * 1e3) * 1e6}};
  return from_syscall(env, timerfd_settime(to_int(env, argv[0]), TFD_TIMER_ABSTIME, &when, NULL));
}

EXPORTS({"pollOpen", poll_open},
        {"pollControl", poll_control},
        {"pollHold", poll_hold},
        {"pollNow", poll_now},
        {"timerOpen", timer_open},
        {"timerSet", timer_set})
