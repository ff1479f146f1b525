/* The part of the command line that probe and rotate share. */
#ifndef FL_OPTIONS_H
#define FL_OPTIONS_H

#include "fleet/hosts/list.h"
#include "fleet/talk/peer.h"
#include "usm/config/policy.h"

#include <getopt.h>

typedef struct {
    fl_manners manners;
    unsigned rate;
    unsigned parallel;
    bool json;
    bool failed_only;
    fl_hosts hosts;
    uk_known *known; /* of --known-engines, or NULL */
    uk_policy policy;
    uint8_t context_engine[UK_ENGINE_MAX];
} fl_options;

enum { FL_FIRST_OWN_OPTION = 512, FL_OWN_WORDS_MAX = 4, FL_PROCEED = -1 };

typedef struct {
    const char *name;
    /* The shared options are listed between these. */
    const char *usage_head;
    const char *usage_foot;
    const char *letters;
    struct option words[FL_OWN_WORDS_MAX];
    /* Takes one of its own options. False after a message. */
    bool (*take)(void *context, int option, int argc, char **argv);
} fl_syntax;

/* Also reads the lists of hosts and snmp.conf. Returns FL_PROCEED, or the exit status. */
int fl_read_options(int argc, char **argv, const fl_syntax *syntax, void *context,
                    fl_options *options);
void fl_options_clear(fl_options *options);

#endif
