// A terminal signals its whole foreground group. A wrapper in the same group as its command must not
// pass those signals on a second time, and Node cannot tell where a signal came from.
#include <signal.h>

#include "addon.h"

static void (*handlers[NSIG])(int);

static void unless_from_terminal(int number, siginfo_t *info, __attribute__((unused)) void *context) {
  if (info->si_code != SI_KERNEL) handlers[number](number);
}

// ignoreFromTerminal(signal): wraps the handler that a JavaScript listener has installed.
FUNCTION(ignore_from_terminal) {
  ARGS(1);
  int number = to_int(env, argv[0]);
  struct sigaction action;
  if (sigaction(number, NULL, &action) < 0) return from_int(env, -errno);
  if (action.sa_flags & SA_SIGINFO || action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN)
    return from_int(env, -EINVAL);
  handlers[number] = action.sa_handler;
  action.sa_sigaction = unless_from_terminal;
  action.sa_flags |= SA_SIGINFO;
  return from_syscall(env, sigaction(number, &action, NULL));
}

EXPORTS({"ignoreFromTerminal", ignore_from_terminal})
