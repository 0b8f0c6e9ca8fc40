// Shared memory as ArrayBuffers. The file's other holder can shrink it at any moment, and touching
// the lost pages raises SIGBUS; the handler then puts zeroes under the mapping and marks it broken.
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/queue.h>

#include "addon.h"

struct mapping {
  char *data;
  size_t size;
  volatile sig_atomic_t broken;
  LIST_ENTRY(mapping) link;
};

// SIGBUS goes to the thread that faulted, so a list for each thread needs no lock.
static __thread LIST_HEAD(, mapping) mappings;
static __thread volatile uint32_t faults;
static struct sigaction previous;

static void on_sigbus(int number, siginfo_t *info, __attribute__((unused)) void *context) {
  struct mapping *mapping;
  LIST_FOREACH(mapping, &mappings, link) {
    if ((uintptr_t)info->si_addr - (uintptr_t)mapping->data >= mapping->size) continue;
    mapping->broken = 1;
    faults++;
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | MAP_NORESERVE;
    if (mmap(mapping->data, mapping->size, PROT_READ | PROT_WRITE, flags, -1, 0) != MAP_FAILED) return;
  }
  sigaction(number, &previous, NULL);
  raise(number);
}

static void install_handler(void) {
  struct sigaction action = {.sa_sigaction = on_sigbus, .sa_flags = SA_SIGINFO | SA_NODEFER};
  sigaction(SIGBUS, &action, &previous);
}

static napi_value expose(napi_env env, struct mapping *mapping) {
  napi_value buffer = NULL;
  napi_create_external_arraybuffer(env, mapping->data, mapping->size, NULL, NULL, &buffer);
  napi_wrap(env, buffer, mapping, NULL, NULL, NULL);
  return buffer;
}

// Detaching empties every view, so JavaScript cannot reach memory that has moved or gone.
static void withdraw(napi_env env, napi_value buffer) {
  napi_remove_wrap(env, buffer, NULL);
  napi_detach_arraybuffer(env, buffer);
}

static struct mapping *mapping_of(napi_env env, napi_value buffer) {
  void *mapping = NULL;
  napi_unwrap(env, buffer, &mapping);
  return mapping;
}

// map(fd, size, offset, shared, writable)
FUNCTION(map) {
  ARGS(5);
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, install_handler);

  int32_t size = to_int(env, argv[1]);
  int64_t offset = 0;
  napi_get_value_int64(env, argv[2], &offset);
  if (size <= 0) return from_int(env, -EINVAL);
  struct mapping *mapping = calloc(1, sizeof *mapping);
  if (!mapping) return from_int(env, -ENOMEM);
  int protection = to_int(env, argv[4]) ? PROT_READ | PROT_WRITE : PROT_READ;
  int sharing = to_int(env, argv[3]) ? MAP_SHARED : MAP_PRIVATE;
  mapping->size = size;
  mapping->data = mmap(NULL, size, protection, sharing, to_int(env, argv[0]), offset);
  if (mapping->data == MAP_FAILED) {
    int error = errno;
    free(mapping);
    return from_int(env, -error);
  }
  LIST_INSERT_HEAD(&mappings, mapping, link);
  return expose(env, mapping);
}

// remap(buffer, size)
FUNCTION(remap) {
  ARGS(2);
  struct mapping *mapping = mapping_of(env, argv[0]);
  int32_t size = to_int(env, argv[1]);
  if (!mapping || size <= 0) return from_int(env, -EINVAL);
  void *data = mremap(mapping->data, mapping->size, size, MREMAP_MAYMOVE);
  if (data == MAP_FAILED) return from_int(env, -errno);
  withdraw(env, argv[0]);
  mapping->data = data;
  mapping->size = size;
  return expose(env, mapping);
}

// unmap(buffer, later)
FUNCTION(unmap) {
  ARGS(2);
  struct mapping *mapping = mapping_of(env, argv[0]);
  if (!mapping) return NULL;
  withdraw(env, argv[0]);
  LIST_REMOVE(mapping, link);
  if (to_int(env, argv[1]) == 1) unmap_later(mapping->data, mapping->size);
  else munmap(mapping->data, mapping->size);
  free(mapping);
  return NULL;
}

FUNCTION(is_broken) {
  ARGS(1);
  struct mapping *mapping = mapping_of(env, argv[0]);
  return from_int(env, mapping && mapping->broken);
}

// The memory of this thread's count of faults, which spares most accesses a call of isBroken.
FUNCTION(fault_count) {
  napi_value buffer = NULL;
  napi_create_external_arraybuffer(env, (void *)&faults, sizeof faults, NULL, NULL, &buffer);
  return buffer;
}

EXPORTS({"map", map},
        {"remap", remap},
        {"unmap", unmap},
        {"isBroken", is_broken},
        {"faultCount", fault_count})
