#include "flags.h"

#include "command.h"

#include <getopt.h>

void cred_complain(const char *file, unsigned long line, bool is_error, const char *text)
{
    const char *grade = is_error ? "" : "warning: ";
    if (!file)
        cli_error("%s%s", grade, text);
    else if (line)
        cli_error("%s:%lu: %s%s", file, line, grade, text);
    else
        cli_error("%s: %s%s", file, grade, text);
}

static void take_value(cred_reader *reader, const char *prefix, char letter, char *value)
{
    reader->flags.may_be_short = reader->takes_short_passphrases;
    const char *error = strchr("nEZ", letter) ? NULL : cred_set(&reader->flags, letter, value);
    if (strchr("AXmMkK", letter))
        hc_wipe(value, strlen(value));
    if (error) {
        cli_error("%s%c: %s", prefix, letter, error);
        reader->errors++;
    }
}

/* -3mKEY, -3m=KEY or -3m KEY. Any SNMPv3 flag may be written so. */
static void take_v3_flag(cred_reader *reader, int argc, char **argv)
{
    char letter = *optarg;
    char *value = letter ? optarg + 1 + (optarg[1] == '=') : optarg;
    if (!*value)
        value = optind < argc ? argv[optind++] : NULL;
    if (letter && strchr("uaAxXelmMkKnEZ", letter) && value) {
        take_value(reader, "-3", letter, value);
    } else {
        cli_error("-3 is followed by m, M, k or K, and a key");
        reader->errors++;
    }
}

void cred_take_flag(cred_reader *reader, int option, int argc, char **argv)
{
    if (option == '3') {
        take_v3_flag(reader, argc, argv);
    } else if (option != 'v') {
        take_value(reader, "-", (char)option, optarg);
    } else if (strcmp(optarg, "3") != 0) {
        cli_error("-v: only version 3 is spoken here");
        reader->errors++;
    }
}
