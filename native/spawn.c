// Everything between fork and exec. The child borrows this process's memory until it execs, so a
// launch costs the same however large the daemon is. For the same reason the child makes only
// system calls, and makes raw ones where libc would involve this process's other threads.
#include <dirent.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "addon.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_UNPOISON_MEMORY_REGION(address, size)
#endif

// On 32-bit machines the calls with the plain names take 16-bit ids.
#ifdef SYS_setresuid32
#define ID_CALL(name, ...) syscall(SYS_##name##32, __VA_ARGS__)
#else
#define ID_CALL(name, ...) syscall(SYS_##name, __VA_ARGS__)
#endif
#ifndef SYS_landlock_create_ruleset
#define SYS_landlock_create_ruleset 444
#define SYS_landlock_restrict_self 446
#endif

// src/exec/child.ts relies on the values in these three lists.
enum flag { NEW_SESSION = 1, CONFINE = 2, NO_NEW_PRIVS = 4, SLOW_CLOSE = 8, SCOPE_SOCKETS = 16, SLOW_PATHS = 32 };
enum step { STEP_FDS = 1, STEP_STATE, STEP_CGROUP, STEP_USER, STEP_DIRECTORY, STEP_EXEC };
enum result { RESULT_PID, RESULT_PIDFD, RESULT_REPORT, RESULT_LENGTH };

enum { SELECT_LIMIT = 1024, CHILD_STACK = 64 << 10 };

// What the main thread waits to hear: that the child has its own fds and its session.
struct birth {
  sem_t known;
  pid_t pid;  // or -errno
  int pidfd;
};

struct mapping {
  int source, target;  // a source of -1 stands for /dev/null
};

// One allocation, which the pointers below point into.
struct plan {
  struct birth *birth;  // NULL once it is known
  int flags, directory_fd, cgroup_fd, report;
  uint64_t tag;  // or 0
  const char *file, *directory;
  char **argv, **envp;
  struct mapping *fds;
  uint32_t *ids;  // none, or the uid, the gid and the groups
  size_t fd_count, id_count;
  char *pointers[];
};

static void announce(struct plan *plan, pid_t pid) {
  struct birth *birth = plan->birth;
  if (!birth) return;
  plan->birth = NULL;
  birth->pid = pid;
  sem_post(&birth->known);
}

static bool close_from(int first) {
  if (syscall(SYS_close_range, first, ~0U, 0) == 0) return true;
  // Before Linux 5.9, and under some seccomp filters.
  int list = open("/proc/self/fd", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (list < 0) return false;
  _Alignas(struct dirent64) char entries[4096];
  long size;
  while ((size = syscall(SYS_getdents64, list, entries, sizeof entries)) > 0) {
    for (char *at = entries; at < entries + size; at += ((struct dirent64 *)at)->d_reclen) {
      int fd = atoi(((struct dirent64 *)at)->d_name);
      if (fd >= first && fd != list) close(fd);
    }
  }
  return size == 0;
}

static bool lift(int *fd, int floor) {
  if (*fd < 0 || *fd >= floor) return true;
  int lifted = fcntl(*fd, F_DUPFD_CLOEXEC, floor);
  if (lifted >= 0) *fd = lifted;
  else if (errno == EINVAL) errno = EMFILE;  // the floor itself is over the limit
  return lifted >= 0;
}

// Gives a number to an fd that is needed only until the exec.
static bool park(int *fd, int number) {
  if (*fd < 0) return true;
  if (dup3(*fd, number, O_CLOEXEC) < 0) return false;
  *fd = number;
  return true;
}

// Once every source lies above every target, no swap or cycle can overwrite one. The daemon's other
// fds are closed here, not by the exec, or a stalled child would keep other clients' pipes open.
static bool arrange_fds(struct plan *plan) {
  struct mapping *end = plan->fds + plan->fd_count;
  int above_targets = 0;
  for (struct mapping *fd = plan->fds; fd < end; fd++)
    if (fd->target >= above_targets) above_targets = fd->target + 1;
  int floor = above_targets + 3, null = -1;

  if (!lift(&plan->report, floor) || !lift(&plan->directory_fd, floor) || !lift(&plan->cgroup_fd, floor))
    return false;
  for (struct mapping *fd = plan->fds; fd < end; fd++) {
    if (fd->source < 0) {
      if (null < 0 && (null = open("/dev/null", O_RDWR)) < 0) return false;
      fd->source = null;
    }
    if (!lift(&fd->source, floor)) return false;
  }

  for (int fd = 0; fd < floor; fd++) close(fd);
  for (struct mapping *fd = plan->fds; fd < end; fd++)
    if (dup2(fd->source, fd->target) < 0) return false;
  return park(&plan->report, floor - 3) && park(&plan->directory_fd, floor - 2) && park(&plan->cgroup_fd, floor - 1) &&
         close_from(floor);
}

static bool lower_soft_limit(int resource, rlim_t value) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) < 0) return false;
  if (limit.rlim_cur <= value) return true;
  limit.rlim_cur = value;
  return setrlimit(resource, &limit) == 0;
}

// src/exec/launch.ts explains the tag. Under a hard limit that is too low for it, the launch does without.
static void set_tag(uint64_t tag) {
  struct rlimit64 limit;
  if (!tag || getrlimit64(RLIMIT_LOCKS, &limit) < 0) return;
  limit.rlim_cur = tag;
  setrlimit64(RLIMIT_LOCKS, &limit);
}

// A Landlock ruleset that handles no file and no port, and that shuts out abstract sockets which others have made.
static int make_socket_scope(void) {
  const uint64_t attributes[] = {0, 0, 1};
  return syscall(SYS_landlock_create_ruleset, attributes, sizeof attributes, 0);
}

static bool scope_sockets(void) {
  int ruleset = make_socket_scope();
  return ruleset >= 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         syscall(SYS_landlock_restrict_self, ruleset, 0) == 0;
}

static bool reset_state(const struct plan *plan) {
  // All zeroes is SIG_DFL in every layout of the kernel's struct. libc would skip its own two signals.
  static const uint64_t default_action[8];
  for (int signal = 1; signal < _NSIG; signal++) syscall(SYS_rt_sigaction, signal, default_action, NULL, _NSIG / 8);

  set_tag(plan->tag);
  if ((plan->flags & NEW_SESSION) && setsid() < 0) return false;
  return !(plan->flags & NO_NEW_PRIVS) || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0;
}

static bool confine(const struct plan *plan) {
  if ((plan->flags & SCOPE_SOCKETS) && !scope_sockets()) return false;
  if (!(plan->flags & CONFINE)) return true;
  umask(022);
  return lower_soft_limit(RLIMIT_NOFILE, SELECT_LIMIT) && lower_soft_limit(RLIMIT_CORE, 0);
}

static bool become_user(const struct plan *plan) {
  if (plan->id_count == 0) return true;
  uid_t uid = plan->ids[0], uids[3];
  gid_t gid = plan->ids[1], gids[3];
  if (ID_CALL(setgroups, plan->id_count - 2, plan->ids + 2) < 0 || ID_CALL(setresgid, gid, gid, gid) < 0 ||
      ID_CALL(setresuid, uid, uid, uid) < 0)
    return false;
  // The new user must not be able to trace a process that still holds the daemon's memory.
  if (prctl(PR_SET_DUMPABLE, 0) < 0) return false;

  if (getresuid(uids, uids + 1, uids + 2) < 0 || getresgid(gids, gids + 1, gids + 2) < 0) return false;
  errno = EPERM;
  for (int i = 0; i < 3; i++)
    if (uids[i] != uid || gids[i] != gid) return false;
  return getgroups(0, NULL) == (int)plan->id_count - 2;
}

// Emptying the inheritable set empties the ambient one too. Root keeps what exec would give back anyway.
static bool drop_capabilities(const struct plan *plan) {
  if (!(plan->flags & CONFINE)) return true;
  struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
  struct __user_cap_data_struct sets[2] = {0};
  if (geteuid() == 0 && syscall(SYS_capget, &header, sets) < 0) return false;
  sets[0].inheritable = sets[1].inheritable = 0;
  return syscall(SYS_capset, &header, sets) == 0;
}

static bool enter_directory(const struct plan *plan) {
  if (plan->directory_fd >= 0) return fchdir(plan->directory_fd) == 0;
  return !*plan->directory || chdir(plan->directory) == 0;
}

// Returns only if a step fails.
static enum step take_steps(struct plan *plan) {
  static const sigset_t no_signals;
  if (!reset_state(plan)) return STEP_STATE;
  // Closing its copy of a client's file waits for that file's FUSE server, and the loop must not wait with it.
  if (plan->flags & SLOW_CLOSE) announce(plan, syscall(SYS_getpid));
  if (!arrange_fds(plan)) return STEP_FDS;
  if (!confine(plan)) return STEP_STATE;
  announce(plan, syscall(SYS_getpid));
  if (plan->cgroup_fd >= 0 && write(plan->cgroup_fd, "0", 1) < 0) return STEP_CGROUP;
  if (!become_user(plan) || !drop_capabilities(plan)) return STEP_USER;
  if (!enter_directory(plan)) return STEP_DIRECTORY;
  if (sigprocmask(SIG_SETMASK, &no_signals, NULL) < 0) return STEP_STATE;
  execve(plan->file, plan->argv, plan->envp);
  return STEP_EXEC;
}

static int child_main(void *argument) {
  struct plan *plan = argument;
  enum step step = take_steps(plan);
  int error = errno;
  eventfd_write(plan->report, step << 16 | error);
  return step == STEP_EXEC && error == ENOENT ? 127 : 126;
}

// Returns, and frees the plan, once the child has called exec or ended.
static pid_t start_child(struct plan *plan) {
  _Alignas(16) char stack[CHILD_STACK];
  int flags = CLONE_VM | CLONE_VFORK | CLONE_PIDFD | SIGCHLD;
  // None of this process's handlers may run in the child.
  sigset_t all, previous;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &previous);
  pid_t pid = clone(child_main, stack + sizeof stack, flags, plan, &plan->birth->pidfd);
  announce(plan, pid < 0 ? -errno : pid);
  pthread_sigmask(SIG_SETMASK, &previous, NULL);
  // The child's frames never returned, so AddressSanitizer's marks for them are still there.
  ASAN_UNPOISON_MEMORY_REGION(stack, sizeof stack);
  free(plan);
  return pid;
}

// The end of this thread would send the child its parent-death signal, if it has asked for one.
static void *parent_thread(void *plan) {
  pid_t pid = start_child(plan);
  while (pid > 0 && waitid(P_PID, pid, &(siginfo_t){0}, WEXITED | WNOWAIT) < 0 && errno == EINTR) continue;
  return NULL;
}

static void start_child_from_thread(struct plan *plan) {
  int error = start_thread(parent_thread, plan);
  if (!error) return;
  announce(plan, -error);
  free(plan);
}

// `text` is NUL-ended strings: the file, the directory, `argc` arguments, and then the environment.
static struct plan *copy_plan(const char *text, size_t text_size, size_t argc, const void *fds, size_t fd_count,
                              const void *ids, size_t id_count) {
  size_t strings = 0;
  for (size_t i = 0; i < text_size; i++) strings += text[i] == '\0';
  errno = EINVAL;
  if (argc < 1 || strings < 2 || argc > strings - 2 || id_count == 1) return NULL;

  // The file and the directory need no pointer in the array, and its two NULLs take their places.
  size_t fds_size = fd_count * sizeof(struct mapping), ids_size = id_count * sizeof(uint32_t);
  struct plan *plan = malloc(sizeof *plan + strings * sizeof(char *) + fds_size + ids_size + text_size);
  if (!plan) return NULL;
  plan->fd_count = fd_count;
  plan->id_count = id_count;
  plan->fds = (struct mapping *)(plan->pointers + strings);
  plan->ids = (uint32_t *)(plan->fds + fd_count);
  if (fd_count) memcpy(plan->fds, fds, fds_size);
  if (id_count) memcpy(plan->ids, ids, ids_size);
  char *at = memcpy(plan->ids + id_count, text, text_size);

  plan->file = at;
  plan->directory = at += strlen(at) + 1;
  plan->argv = plan->pointers;
  plan->envp = plan->pointers + argc + 1;
  for (size_t i = 0; i < strings; i++)
    plan->pointers[i] = i == argc || i == strings - 1 ? NULL : (at += strlen(at) + 1);
  return plan;
}

// spawn(text, argc, fds, ids, directoryFd, flags, results, tag, cgroupFd).
// The report is an eventfd, which holds
// step << 16 | errno if the child could not reach its program.
FUNCTION(spawn) {
  ARGS(9);
  size_t text_size, fd_words, id_count, result_count;
  const char *text = to_array(env, argv[0], napi_uint8_array, &text_size);
  const int32_t *fds = to_array(env, argv[2], napi_int32_array, &fd_words);
  const uint32_t *ids = to_array(env, argv[3], napi_uint32_array, &id_count);
  int32_t *results = to_array(env, argv[6], napi_int32_array, &result_count);
  if (result_count != RESULT_LENGTH) return from_int(env, -EINVAL);

  int report = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  if (report < 0) return from_int(env, -errno);
  struct plan *plan = copy_plan(text, text_size, to_int(env, argv[1]), fds, fd_words / 2, ids, id_count);
  struct birth birth = {.pid = -errno, .pidfd = -1};
  if (plan) {
    plan->birth = &birth;
    plan->report = report;
    plan->directory_fd = to_int(env, argv[4]);
    plan->cgroup_fd = to_int(env, argv[8]);
    plan->flags = to_int(env, argv[5]);
    if (napi_get_value_bigint_uint64(env, argv[7], &plan->tag, &(bool){0}) != napi_ok) plan->tag = 0;

    sem_init(&birth.known, 0, 0);
    // The thread that clones sleeps until the exec. Another user could put that off for ever with
    // SIGSTOP, and so could the file system of a directory or a program: that thread is then not the loop's.
    // Entering a cgroup waits for the whole kernel, which takes milliseconds.
    if (id_count > 0 || plan->directory_fd >= 0 || plan->cgroup_fd >= 0 || (plan->flags & (SLOW_CLOSE | SLOW_PATHS)))
      start_child_from_thread(plan);
    else
      start_child(plan);
    while (sem_wait(&birth.known) < 0) continue;
    sem_destroy(&birth.known);
  }
  if (birth.pid < 0) {
    close(report);
    return from_int(env, birth.pid);
  }
  results[RESULT_PID] = birth.pid;
  results[RESULT_PIDFD] = birth.pidfd;
  results[RESULT_REPORT] = report;
  return from_int(env, 0);
}

FUNCTION(can_scope_sockets) {
  int ruleset = make_socket_scope();
  return from_int(env, ruleset >= 0 && close(ruleset) == 0);
}

EXPORTS({"spawn", spawn}, {"canScopeSockets", can_scope_sockets})
