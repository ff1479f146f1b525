#include "stand_in.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    const char *name;
    const char *stand_in;
    /* snmpusm makes new keys by itself, so it needs a cipher whose keys are made the same way. */
    const char *with_same_keys;
} cipher;

static const cipher ciphers[] = {
    {"DES", "AES", "AES"},
    {"3DES-EDE", "AES", "AES-256-C"},
};

/* Net-SNMP takes any start of a name. */
static const cipher *cipher_called(const char *name)
{
    for (size_t i = 0; i < sizeof ciphers / sizeof *ciphers && *name; i++)
        if (strncasecmp(ciphers[i].name, name, strlen(name)) == 0)
            return &ciphers[i];
    return NULL;
}

/* -3x takes its value in the same word, after any `=` and blanks, or else in the next. */
static const char *value_of_dash_3(int argc, char **argv)
{
    const char *value = optarg + (*optarg != '\0');
    value += *value == '=';
    while (isspace((unsigned char)*value))
        value++;
    return *value || optind == argc ? value : argv[optind++];
}

/* The value of the next -x or -3x, as snmp_parse_args() will find it, or NULL. */
static const char *next_cipher(int argc, char **argv)
{
    /* The library's options, and then the tools' own. */
    static const char options[] = ":Y:VhHm:M:O:I:P:D:dv:r:t:c:Z:e:E:n:u:l:x:X:a:A:p:T:-:3:L:s:"
                                  "C:iR";
    for (int option; (option = getopt(argc, argv, options)) != -1;) {
        const char *value = option == '3' ? value_of_dash_3(argc, argv) : optarg;
        if (option == 'x' || (option == '3' && *optarg == 'x'))
            return value;
        /* Some of these take a second word, as in -Lf FILE, where musl's getopt() would stop. */
        if (strchr("CILO", option) && optind < argc && *argv[optind] != '-')
            optind++;
    }
    return NULL;
}

/* `end` is the last part of `word`, which is one of argv's. */
static bool replace_end(char **argv, const char *word, const char *end, const char *with)
{
    while (*argv != word)
        argv++;
    return asprintf(argv, "%.*s%s", (int)(end - word), word, with) >= 0;
}

bool cli_use_stand_in(const char *tool, char **argv)
{
    int argc = 0;
    while (argv[argc])
        argc++;
    /* getopt() puts the words in another order. */
    char **copy = calloc((size_t)argc + 1, sizeof *copy);
    if (!copy)
        return false;
    memcpy(copy, argv, (size_t)argc * sizeof *copy);

    bool changes_keys = strcmp(tool, "snmpusm") == 0;
    bool ok = true;
    const cipher *last = NULL;
    for (const char *name; ok && (name = next_cipher(argc, copy));)
        if ((last = cipher_called(name)))
            ok = replace_end(argv, copy[optind - 1], name,
                             changes_keys ? last->with_same_keys : last->stand_in);
    free(copy);
    return ok && (!last || setenv(CLI_REAL_CIPHER, last->name, 1) == 0);
}
