// stopwatch COUNT COMMAND...: times posix_spawn and wait. The command's stdout is thrown away.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sample.h"

static char **command;
static posix_spawn_file_actions_t actions;

static void run(void) {
  pid_t pid;
  int status;
  REQUIRE(posix_spawnp(&pid, command[0], &actions, NULL, command, environ) == 0);
  REQUIRE(waitpid(pid, &status, 0) == pid && status == 0);
}

int main(int argc, char **argv) {
  REQUIRE(argc > 2);
  command = argv + 2;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
  return serve_samples(atoi(argv[1]), NULL, run, NULL);
}
