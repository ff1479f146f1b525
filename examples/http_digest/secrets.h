/* Reads the files that hold passwords. Errors go to stderr by file and line, without the text. */
#ifndef HTTP_DIGEST_SECRETS_H
#define HTTP_DIGEST_SECRETS_H

#include "http_digest.h"

enum { HD_LINE_MAX = 1024 };

/* Adds a user for each line of `name:password`. */
bool hd_load_users(const char *path, hd_verifier *verifier);

/* Takes the file's first line. With no path, asks at the terminal or reads standard input. */
bool hd_load_password(const char *path, char out[HD_LINE_MAX + 1]);

#endif
