// Users and groups, from wherever the system keeps them. What is not found is undefined.
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>

#include "addon.h"

// Room for a group's list of members.
enum { SCRATCH_SIZE = 1 << 20, NAME_SIZE = 1024 };

static bool to_name(napi_env env, napi_value value, char name[NAME_SIZE]) {
  return napi_get_value_string_utf8(env, value, name, NAME_SIZE, NULL) == napi_ok;
}

static void set_text(napi_env env, napi_value object, const char *key, const char *text) {
  napi_value value;
  napi_create_string_utf8(env, text, NAPI_AUTO_LENGTH, &value);
  napi_set_named_property(env, object, key, value);
}

// findUser(name or uid): {name, uid, gid, home, shell}
FUNCTION(find_user) {
  ARGS(1);
  char name[NAME_SIZE], scratch[16 << 10];
  struct passwd entry, *user = NULL;
  if (to_name(env, argv[0], name)) getpwnam_r(name, &entry, scratch, sizeof scratch, &user);
  else getpwuid_r(to_int(env, argv[0]), &entry, scratch, sizeof scratch, &user);
  if (!user) return NULL;

  napi_value result;
  napi_create_object(env, &result);
  set_text(env, result, "name", user->pw_name);
  set_text(env, result, "home", user->pw_dir);
  set_text(env, result, "shell", user->pw_shell);
  napi_set_named_property(env, result, "uid", from_int(env, user->pw_uid));
  napi_set_named_property(env, result, "gid", from_int(env, user->pw_gid));
  return result;
}

// findGroup(name): its gid
FUNCTION(find_group) {
  ARGS(1);
  char name[NAME_SIZE], *scratch = malloc(SCRATCH_SIZE);
  struct group entry, *group = NULL;
  if (scratch && to_name(env, argv[0], name)) getgrnam_r(name, &entry, scratch, SCRATCH_SIZE, &group);
  free(scratch);
  return group ? from_int(env, entry.gr_gid) : NULL;
}

// groupsOf(name, gid, out): how many gids it has put in `out`
FUNCTION(groups_of) {
  ARGS(3);
  char name[NAME_SIZE];
  size_t room;
  gid_t *groups = to_array(env, argv[2], napi_uint32_array, &room);
  int count = room;
  if (!groups || !to_name(env, argv[0], name)) return from_int(env, -EINVAL);
  return from_int(env, getgrouplist(name, to_int(env, argv[1]), groups, &count) < 0 ? -ERANGE : count);
}

EXPORTS({"findUser", find_user}, {"findGroup", find_group}, {"groupsOf", groups_of})
