// The dma-buf calls that belong to no driver.
#include <linux/dma-buf.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/vfs.h>

#include "addon.h"

FUNCTION(is_dmabuf) {
  ARGS(1);
  struct statfs system;
  return from_int(env, fstatfs(to_int(env, argv[0]), &system) == 0 && system.f_type == DMA_BUF_MAGIC);
}

// bracketDmabufAccess(fd, write, end)
FUNCTION(bracket_access) {
  ARGS(3);
  int use = to_int(env, argv[1]) ? DMA_BUF_SYNC_WRITE : DMA_BUF_SYNC_READ;
  struct dma_buf_sync sync = {use | (to_int(env, argv[2]) ? DMA_BUF_SYNC_END : DMA_BUF_SYNC_START)};
  int result;
  do result = ioctl(to_int(env, argv[0]), DMA_BUF_IOCTL_SYNC, &sync);
  while (result < 0 && errno == EINTR);
  return from_syscall(env, result);
}

EXPORTS({"isDmabuf", is_dmabuf}, {"bracketDmabufAccess", bracket_access})
