/*
 * Secrets that a usmkitUser line only names: `-f FILE` and `-env NAME`, each for a
 * passphrase or, after -m or -l, for a key in hex. A relative FILE is looked for in
 * $CREDENTIALS_DIRECTORY, then beside the config file.
 *
 * These calls return NULL, or a sentence on what is wrong. It may lie in `error`, and
 * then names the source, escaped. It never holds a secret.
 */
#ifndef UK_SECRET_SOURCE_H
#define UK_SECRET_SOURCE_H

#include "user_line.h"

enum { UK_SOURCE_ERROR_SIZE = 1024 };

/* Where to look, and who is told of each file. Both calls may be NULL. */
typedef struct uk_secret_files {
    const char *config_path; /* the file with the line; with NULL, the working directory counts */
    /* It gave this secret, which suits the line. */
    void (*on_read)(const struct uk_secret_files *files, const char *path, uk_secret *secret);
    /* It may be there, but errno `failure` stands in the way. True if the call set the secret. */
    bool (*on_unreadable)(const struct uk_secret_files *files, const char *path, int failure,
                          uk_secret *secret);
    void *context;
} uk_secret_files;

/* Reads the secrets that a line from uk_user_line_parse_own() names. */
const char *uk_user_line_fetch(uk_user_line *line, const uk_secret_files *files,
                               char error[UK_SOURCE_ERROR_SIZE]);

/* Sets a secret of its present kind from all that its source holds. The sentence is a fixed one. */
const char *uk_secret_decode(uk_secret *secret, uk_span content);

#endif
