// The calls on processes that Node lacks.
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "addon.h"

// reap(pid): the exit code, or 256 plus the signal. -EAGAIN while the child runs.
FUNCTION(reap) {
  ARGS(1);
  siginfo_t child = {0};
  if (waitid(P_PID, to_int(env, argv[0]), &child, WEXITED | WNOHANG) < 0) return from_int(env, -errno);
  if (child.si_pid == 0) return from_int(env, -EAGAIN);
  return from_int(env, child.si_status + (child.si_code == CLD_EXITED ? 0 : 256));
}

// A child that waits to be reaped. 0 if all are running, and -ECHILD if there are none.
FUNCTION(peek_zombie) {
  siginfo_t child = {0};
  return from_int(env, waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT) < 0 ? -errno : child.si_pid);
}

FUNCTION(open_pidfd) {
  ARGS(1);
  return from_syscall(env, syscall(SYS_pidfd_open, to_int(env, argv[0]), 0));
}

// signalPidfd(pidfd, signal)
FUNCTION(signal_pidfd) {
  ARGS(2);
  return from_syscall(env, syscall(SYS_pidfd_send_signal, to_int(env, argv[0]), to_int(env, argv[1]), NULL, 0));
}

FUNCTION(set_subreaper) {
  ARGS(1);
  return from_syscall(env, prctl(PR_SET_CHILD_SUBREAPER, (unsigned long)to_int(env, argv[0])));
}

FUNCTION(forbid_dumps) {
  return from_syscall(env, prctl(PR_SET_DUMPABLE, 0UL));
}

FUNCTION(fd_limit) {
  struct rlimit limit;
  return from_syscall(env, getrlimit(RLIMIT_NOFILE, &limit) < 0 ? -1 : (ssize_t)limit.rlim_cur);
}

EXPORTS({"reap", reap},
        {"peekZombie", peek_zombie},
        {"openPidfd", open_pidfd},
        {"signalPidfd", signal_pidfd},
        {"setSubreaper", set_subreaper},
        {"forbidDumps", forbid_dumps},
        {"fdLimit", fd_limit})
