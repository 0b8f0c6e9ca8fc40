// Asks a file system one question about a path: at once, or on a thread if the answer may never come.
// src/policy/lookup.ts decides which, and follows the paths.
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "addon.h"

// src/policy/lookup.ts relies on these values, and on the layout of an answer.
enum question { STATUS, KNOWN_STATUS, TARGET, HEAD };
enum { HEAD_SIZE = 256, UNSHARE = 1 << 1 };  // The second is CLOSE_RANGE_UNSHARE.
// The kernel tells what it knows, and asks neither the file's server nor an automounter.
enum { WITHOUT_ASKING = AT_STATX_DONT_SYNC | AT_NO_AUTOMOUNT };

struct answer {
  int32_t result;  // the number of bytes, or -errno
  uint32_t mode, uid, on_disk, mount;
  char bytes[PATH_MAX];
};

static int read_status(const char *path, int flags, struct answer *answer) {
  struct statx status;
  if (statx(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW | flags, STATX_BASIC_STATS, &status) < 0) return -1;
  answer->mode = status.stx_mode;
  answer->uid = status.stx_uid;
  answer->on_disk = status.stx_dev_major != 0;
  answer->mount = 0;
#ifdef STATX_MNT_ID  // Linux 5.8
  if (status.stx_mask & STATX_MNT_ID) answer->mount = status.stx_mnt_id;
#endif
  return 0;
}

static int read_head(const char *path, struct answer *answer) {
  int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (fd < 0) return -1;
  int size = read(fd, answer->bytes, HEAD_SIZE), error = errno;
  close(fd);
  errno = error;
  return size;
}

struct lookup {
  enum question question;
  char path[PATH_MAX + 8];  // A longer one is cut to a length that the kernel refuses too.
};

static void ask(const struct lookup *lookup, struct answer *answer) {
  const char *path = lookup->path;
  int result;
  if (lookup->question == TARGET) result = readlink(path, answer->bytes, sizeof answer->bytes);
  else if (lookup->question == HEAD) result = read_head(path, answer);
  else result = read_status(path, lookup->question == KNOWN_STATUS ? WITHOUT_ASKING : 0, answer);
  answer->result = result < 0 ? -errno : result;
}

// A path with a NUL in it becomes the empty one, which does not exist.
static void read_arguments(napi_env env, const napi_value *argv, struct lookup *lookup) {
  size_t length = 0;
  lookup->question = to_int(env, argv[0]);
  if (napi_get_value_string_utf8(env, argv[1], lookup->path, sizeof lookup->path, &length) != napi_ok ||
      strlen(lookup->path) != length)
    *lookup->path = '\0';
}

// lookUp(question, path, answer)
FUNCTION(look_up) {
  ARGS(3);
  struct lookup lookup;
  size_t words;
  struct answer *answer = to_array(env, argv[2], napi_int32_array, &words);
  read_arguments(env, argv, &lookup);
  if (words * sizeof(int32_t) == sizeof *answer) ask(&lookup, answer);
  return NULL;
}

struct errand {
  struct lookup lookup;
  struct answer answer;
  int reply;
};

// The file must not be among the daemon's fds: a new child would inherit it, and wait for its server in closing it.
static void *ask_with_own_fds(void *argument) {
  struct errand *errand = argument;
  if (syscall(SYS_close_range, 0, ~0U, UNSHARE) < 0) unshare(CLONE_FILES);  // before Linux 5.9
  ask(&errand->lookup, &errand->answer);
  return NULL;
}

static void *run_errand(void *argument) {
  struct errand *errand = argument;
  pthread_t reader;
  if (errand->lookup.question != HEAD) ask(&errand->lookup, &errand->answer);
  else if (pthread_create(&reader, NULL, ask_with_own_fds, errand) == 0) pthread_join(reader, NULL);
  else shutdown(errand->reply, SHUT_WR);
  send(errand->reply, &errand->answer, sizeof errand->answer, MSG_NOSIGNAL);
  close(errand->reply);
  free(errand);
  return NULL;
}

// lookUpLater(question, path): a socket on which the answer will arrive. Without a thread for it, none does.
FUNCTION(look_up_later) {
  ARGS(2);
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0) return from_int(env, -errno);
  struct errand *errand = calloc(1, sizeof *errand);
  if (errand) {
    read_arguments(env, argv, &errand->lookup);
    errand->reply = ends[1];
  }
  int error = errand ? start_thread(run_errand, errand) : ENOMEM;
  if (!error) return from_int(env, ends[0]);
  free(errand);
  close(ends[0]);
  close(ends[1]);
  return from_int(env, -error);
}

EXPORTS({"lookUp", look_up}, {"lookUpLater", look_up_later})
