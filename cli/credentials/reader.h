/* Reads the files that hold credentials: Net-SNMP's configuration and Wireshark's snmp_users. */
#ifndef CRED_READER_H
#define CRED_READER_H

#include "settings.h"
#include "store.h"
#include "usm/config/policy.h"

#include <sys/stat.h>

enum { CRED_INCLUDE_DEPTH_MAX = 16, CRED_FILES_MAX = 4096 };

/* Starts zeroed but for the first group. Holds secrets until cred_finish(). */
typedef struct {
    cred_store *store;
    /* `line` is 0 for the file as a whole, and `file` NULL for the flags. No text is a secret. */
    void (*complain)(const char *file, unsigned long line, bool is_error, const char *text);
    cred_settings flags;
    /* For a command that sends, and can find out protocols: see cred_resolve_for_sending(). */
    bool finds_protocols;
    /* Some devices allow a passphrase of fewer than 8 characters. It then draws a warning. */
    bool takes_short_passphrases;
    /* A line whose secret may not be what it looks like is then an error, not a warning. */
    bool refuses_doubtful_secrets;
    uk_policy *policy;         /* if not NULL, it takes the usmkitForbid lines */
    const struct stat *output; /* if not NULL, a file that the command means to write */

    bool output_is_input;
    unsigned long errors;
    unsigned long files;
    cred_settings defaults;
    const char *defaults_file;
} cred_reader;

/* Follows include lines. "-" is standard input. The path must outlast the reader. */
void cred_read_file(cred_reader *reader, const char *path);
/* The same for text in memory, but it opens no file. */
void cred_read_text(cred_reader *reader, const char *name, uk_span text);
/*
 * Adds the user of the flags and def... lines, and wipes both. Where -u lacks a passphrase that it
 * needs and there is a terminal, it asks. False if anything was an error.
 */
bool cred_finish(cred_reader *reader);

#endif
