/* Runs the host's parsers of createUser and usmUser lines: faster, and never into a crash. */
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

/* Whether a usmkitUser line gives the protocols and keys that a user of the host's has. */
bool host_user_has_keys_of(const uk_user_view *hosted, const uk_user *line);

#endif
