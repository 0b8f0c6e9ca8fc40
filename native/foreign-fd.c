// Fds that a client holds too. The client can make almost any call on one block: it can clear O_NONBLOCK, set SO_LINGER,
// hold a pipe's lock in a splice, or be the file's FUSE server. So other threads make those calls, and the loop never
// waits for them.
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "addon.h"

#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid  // glibc 2.41
#endif

// src/sys/foreign-fd.ts relies on these values.
enum kind { IN_KERNEL, SPECIAL, ON_DISK, ON_OTHER_FILE_SYSTEM };

// Only a file system that never answers keeps a thread for long.
enum { MAX_CLOSERS = 256, MAX_PUMPS = 256, THREAD_STACK = 256 << 10 };
// In blocks of 512 bytes. Whoever closes a file in memory last has to free all its pages.
enum { QUICK_TO_FREE = 8192 };

static void interrupt(__attribute__((unused)) int number) {}

bool start_interrupts(timer_t *timer, long nanoseconds) {
  struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGRTMAX - 1};
  event.sigev_notify_thread_id = gettid();
  if (sigaction(event.sigev_signo, &(struct sigaction){.sa_handler = interrupt}, NULL) < 0 ||
      timer_create(CLOCK_MONOTONIC, &event, timer) < 0)
    return false;
  // It repeats, because the first signal may come before the call.
  const struct timespec period = {.tv_nsec = nanoseconds};
  timer_settime(*timer, 0, &(struct itimerspec){period, period}, NULL);
  return true;
}

int start_thread(void *(*main)(void *), void *argument) {
  pthread_t thread;
  pthread_attr_t attributes;
  sigset_t blocked, previous;
  sigfillset(&blocked);
  sigdelset(&blocked, SIGRTMAX - 1);
  pthread_attr_init(&attributes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize(&attributes, THREAD_STACK);
  pthread_sigmask(SIG_SETMASK, &blocked, &previous);
  int error = pthread_create(&thread, &attributes, main, argument);
  pthread_sigmask(SIG_SETMASK, &previous, NULL);
  pthread_attr_destroy(&attributes);
  return error;
}

// Neither call asks the file system. Eventfds, dma-bufs and the like have no type of file.
static int kind_of(int fd, struct statx *status) {
  if (statx(fd, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, STATX_TYPE | STATX_BLOCKS, status) < 0) return -errno;
  int type = status->stx_mode & S_IFMT;
  if (type == 0 || fcntl(fd, F_GET_SEALS) >= 0) return IN_KERNEL;
  if (type != S_IFREG && type != S_IFDIR && type != S_IFLNK) return SPECIAL;
  return status->stx_dev_major ? ON_DISK : ON_OTHER_FILE_SYSTEM;
}

// inspect(fd, out): returns the kind of file, and gives `out` the minor number of its file system's device.
FUNCTION(inspect) {
  ARGS(2);
  struct statx status = {0};
  size_t length;
  uint32_t *out = to_array(env, argv[1], napi_uint32_array, &length);
  int kind = kind_of(to_int(env, argv[0]), &status);
  if (length > 0) *out = status.stx_dev_minor;
  return from_int(env, kind);
}

// An fd to close, or else a mapping to remove.
struct job {
  int fd;
  void *data;
  size_t size;
  STAILQ_ENTRY(job) link;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_jobs = PTHREAD_COND_INITIALIZER;
static STAILQ_HEAD(, job) jobs = STAILQ_HEAD_INITIALIZER(jobs);
// A closer is free unless it is inside a job.
static int closers, free_closers;
static atomic_int unfinished, pumps;

static void *closer(void *unused);

// Call it with the lock held. While jobs wait, one closer is always free, so a job that hangs holds up no other.
static void staff(void) {
  if (STAILQ_EMPTY(&jobs)) return;
  if (free_closers > 0) return (void)pthread_cond_signal(&has_jobs);
  if (closers == MAX_CLOSERS || start_thread(closer, NULL) != 0) return;
  closers++;
  free_closers++;
}

static void finish(const struct job *job) {
  if (job->data) return (void)munmap(job->data, job->size);
  // A signal ends the wait of a lingering socket or a terminal.
  timer_t timer;
  bool timed = start_interrupts(&timer, 10 * 1000 * 1000);
  close(job->fd);
  if (timed) timer_delete(timer);
}

static void *closer(__attribute__((unused)) void *unused) {
  pthread_mutex_lock(&lock);
  do {
    while (STAILQ_EMPTY(&jobs)) pthread_cond_wait(&has_jobs, &lock);
    struct job *job = STAILQ_FIRST(&jobs);
    STAILQ_REMOVE_HEAD(&jobs, link);
    free_closers--;
    staff();
    pthread_mutex_unlock(&lock);
    finish(job);
    free(job);
    unfinished--;
    pthread_mutex_lock(&lock);
  } while (++free_closers <= 2);
  free_closers--;
  closers--;
  pthread_mutex_unlock(&lock);
  return NULL;
}

static void submit(struct job wanted) {
  struct job *job = malloc(sizeof *job);
  if (!job) return finish(&wanted);
  *job = wanted;
  unfinished++;
  pthread_mutex_lock(&lock);
  STAILQ_INSERT_TAIL(&jobs, job, link);
  staff();
  pthread_mutex_unlock(&lock);
}

void unmap_later(void *data, size_t size) {
  submit((struct job){.data = data, .size = size});
}

// closeForeign(fd, isConnection). Closing a connection also closes the fds that wait in it, unless it is empty for good.
FUNCTION(close_foreign) {
  ARGS(2);
  int fd = to_int(env, argv[0]), unread = 1;
  struct statx status;
  bool quick = to_int(env, argv[1])
                   ? shutdown(fd, SHUT_RDWR) == 0 && ioctl(fd, FIONREAD, &unread) == 0 && unread == 0
                   : kind_of(fd, &status) == IN_KERNEL && status.stx_blocks <= QUICK_TO_FREE;
  if (quick) close(fd);
  else submit((struct job){.fd = fd});
  return NULL;
}

FUNCTION(count_unfinished) {
  return from_int(env, unfinished + pumps);
}

// `own` is one end of a socket pair whose other end the loop has. The loop gives up by closing that.
struct pump {
  int own, foreign;
  bool outward;
};

static bool await(const struct pump *pump, int fd, short events) {
  struct pollfd fds[] = {{.fd = fd, .events = events}, {.fd = pump->own}};
  while (poll(fds, LENGTH(fds), -1) < 0)
    if (errno != EINTR) return false;
  return !(fds[1].revents & POLLHUP);
}

static bool should_retry(void) {
  return errno == EINTR || errno == EAGAIN;
}

static void copy(const struct pump *pump, int from, int to) {
  char bytes[64 << 10];
  while (await(pump, from, POLLIN)) {
    ssize_t size = read(from, bytes, sizeof bytes);
    if (size == 0 || (size < 0 && !should_retry())) return;
    for (ssize_t at = 0; at < size;) {
      if (!await(pump, to, POLLOUT)) return;
      ssize_t written = write(to, bytes + at, size - at);
      if (written == 0 || (written < 0 && !should_retry())) return;
      if (written > 0) at += written;
    }
  }
}

static void *run_pump(void *argument) {
  struct pump *pump = argument;
  // A call on an fd that has been made blocking comes back now and then, to see whether the loop has given up.
  timer_t timer;
  bool timed = start_interrupts(&timer, 250 * 1000 * 1000);
  if (pump->outward) copy(pump, pump->own, pump->foreign);
  else copy(pump, pump->foreign, pump->own);
  close(pump->foreign);
  close(pump->own);
  if (timed) timer_delete(timer);
  free(pump);
  pumps--;
  return NULL;
}

// pump(own, foreign, outward): copies from one to the other on a thread. On success, that thread owns both fds.
FUNCTION(start_pump) {
  ARGS(3);
  struct pump *pump = malloc(sizeof *pump);
  if (!pump) return from_int(env, -ENOMEM);
  *pump = (struct pump){to_int(env, argv[0]), to_int(env, argv[1]), to_int(env, argv[2]) == 1};
  int error = ++pumps > MAX_PUMPS ? EAGAIN : start_thread(run_pump, pump);
  if (error) {
    pumps--;
    free(pump);
  }
  return from_int(env, -error);
}

EXPORTS({"inspectForeign", inspect},
        {"closeForeign", close_foreign},
        {"pump", start_pump},
        {"unfinishedForeignCalls", count_unfinished})
