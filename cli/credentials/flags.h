/* snmpget's SNMPv3 flags, for each command that takes them. */
#ifndef CRED_FLAGS_H
#define CRED_FLAGS_H

#include "reader.h"

#define CRED_FLAG_LETTERS "u:a:A:x:X:e:l:3:v:n:E:Z:" /* for getopt */

/* A reader's `complain` that prints on stderr. */
void cred_complain(const char *file, unsigned long line, bool is_error, const char *text);

/*
 * Takes one of those letters with getopt's optarg, and erases a secret from argv. Errors count
 * in the reader; the caller goes on after one, so that later secrets are erased too.
 */
void cred_take_flag(cred_reader *reader, int option, int argc, char **argv);

#endif
