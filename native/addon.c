// The addon's entry point. Each other file has its typed face in one module of src/.
#include "addon.h"

static struct export_list *lists;

void add_exports(struct export_list *list) {
  list->next = lists;
  lists = list;
}

NAPI_MODULE_INIT() {
  for (struct export_list *list = lists; list; list = list->next) {
    for (const struct export *export = list->exports; export < list->exports + list->count; export++) {
      bool taken = false;
      napi_has_named_property(env, exports, export->name, &taken);
      if (taken) napi_fatal_error(export->name, NAPI_AUTO_LENGTH, "is exported twice", NAPI_AUTO_LENGTH);
      napi_value function;
      napi_create_function(env, export->name, NAPI_AUTO_LENGTH, export->function, NULL, &function);
      napi_set_named_property(env, exports, export->name, function);
    }
  }
  return exports;
}
