/* The command line of `usmkit verify`. */
#ifndef VF_OPTIONS_H
#define VF_OPTIONS_H

#include "credentials/store.h"

typedef struct {
    bool json;
    const char *output; /* or NULL */
    bool output_has_credentials;
    char **captures;
    size_t capture_count;
} vf_options;

enum { VF_PROCEED = -1 };

/* Erases secrets from argv and reads every -c file. Returns VF_PROCEED, or the exit status. */
int vf_read_options(int argc, char **argv, vf_options *options, cred_store *store);

#endif
