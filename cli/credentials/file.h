/* What the reader of files and the reader of their lines share. */
#ifndef CRED_FILE_H
#define CRED_FILE_H

#include "base/lines.h"
#include "reader.h"
#include "usm/config/secret_source.h"

/* What a file that the user named, and all it includes, has defined. */
typedef struct {
    cred_reader *reader;
    cred_settings defaults;
    bool opens_files;
    bool has_credentials;
} cred_tree;

typedef struct {
    cred_tree *tree;
    const char *path;
    unsigned depth;
    bool is_for_netsnmp;
    cli_lines lines;
    char error[UK_SOURCE_ERROR_SIZE];
} cred_file;

/* These three do nothing if the text is NULL. */
void cred_fail(cred_reader *reader, const char *path, unsigned long line, const char *error);
void cred_warn(const cred_file *in, const char *text);
/* Warns, or fails if the reader refuses doubtful secrets. */
void cred_doubt(const cred_file *in, const char *text);

/* Puts the user in the store, or fails. */
void cred_take_user(cred_reader *reader, const char *path, unsigned long line,
                    const uk_user_line *user);

/* For each file that is opened. */
void cred_note_input(cred_reader *reader, const char *path);

/* `kind` is what follows "include" in the token. */
void cred_include(const cred_file *in, const char *kind, const char *name);

/* The on_line of a cred_file. */
void cred_read_line(char *text, void *context);

#endif
