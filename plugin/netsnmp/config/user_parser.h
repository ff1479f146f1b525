/*
 * From a line to a user, for the module and `usmkit check` alike. The host's own parsers read
 * createUser and usmUser lines: faster than alone, and never into a crash.
 */
#ifndef HOST_USER_PARSER_H
#define HOST_USER_PARSER_H

#include "netsnmp/host.h"
#include "user_list.h"

/* Whether the token is one of those two; and whether it is one of userSetAuthPass and its kin. */
bool host_token_makes_user(const char *token);
bool host_token_sets_key(const char *token);

/*
 * The line's user, in no list, or NULL. `*error` is then a fixed sentence, unless the host has
 * logged its own. With a cache, it is we who derive keys from passphrases.
 */
struct usmUser *host_user_parse(host_line_parser *stock, const char *token, const char *text,
                                uk_key_cache *cache, const char **error);

/* For userSetAuthPass and its kin: NULL, or why the host must not be given the line. */
const char *host_key_change_flaw(const char *token, const char *text);

/* Adds the user of a usmkitUser line whose secrets are at hand. Returns NULL, or why not. */
const char *host_add_own_user(uk_directory *directory, const uk_user_line *line,
                              uk_key_cache *cache, uk_user **added);

/* Whether a usmkitUser line gives the protocols and keys that a user of the host's has. */
bool host_user_has_keys_of(const uk_user_view *hosted, const uk_user *line);

#endif
