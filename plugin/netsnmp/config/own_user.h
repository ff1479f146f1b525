/* A usmkitUser line becomes a user. */
#ifndef HOST_OWN_USER_H
#define HOST_OWN_USER_H

#include "files.h"
#include "usm/config/secret_source.h"
#include "usm/store/directory.h"

/* Holds secrets: hc_wipe() it when done. */
typedef struct {
    uk_user *user; /* the directory's, or NULL */
    /* What to keep of the line: keys for its passphrases, unless it names a source. Or NULL. */
    const char *text_to_keep;
    bool no_memory;
    char with_keys[UK_USER_LINE_SIZE];
    char error[UK_SOURCE_ERROR_SIZE];
} host_own_user;

/*
 * Returns NULL, or what is wrong. If `keeps`, the keys from its -f files are kept, and stand in
 * for a file that can no longer be read.
 */
const char *host_own_user_add(uk_directory *directory, const char *text, const char *config_path,
                              bool keeps, host_own_user *added);

/* Logs, with its place, why a usmkitUser or createUser line may not mean what it seems to. */
void host_warn_of_quoting(const host_line *line);

#endif
