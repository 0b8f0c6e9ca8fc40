// The addon's entry point. Each file's typed face is the module of the same name in src/.
#include "addon.h"

NAPI_MODULE_INIT() {
  export_fd(env, exports);
  export_poll(env, exports);
  export_shm(env, exports);
  export_socket(env, exports);
  return exports;
}
