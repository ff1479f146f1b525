#include "command.h"

#include <stdio.h>
#include <string.h>

/* This file is the start of both `usmkit` and `usmkit-tools`, which the first execs. */
#ifdef USMKIT_TOOLS
#include "usm/crypto/crypto.h"
#include "usm/init.h"

#define IN_FRONT(function) NULL
#define IN_TOOLS(function) function

static bool start(void)
{
    uk_set_backend(UK_BY_OPENSSL_POLICY);
    return uk_init();
}
#else
#define IN_FRONT(function) function
#define IN_TOOLS(function) cli_exec_tools

static bool start(void)
{
    return true;
}
#endif

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *arguments;
    const char *summary;
} commands[] = {
    {"probe", IN_TOOLS(cli_probe), "[-u NAME -A PASS -X PASS] [-c FILE] [--hosts FILE] HOST...",
     "ask live devices why SNMPv3 fails, or audit a fleet"},
    {"verify", IN_TOOLS(cli_verify),
     "[-u NAME -a AUTH -A PASS -x PRIV -X PASS] [-c FILE] CAPTURE...",
     "check captured SNMPv3 messages, and say why one fails"},
    {"check", IN_TOOLS(cli_check), "snmpd|snmptrapd|snmp [-c FILE]",
     "find the mistakes in a configuration before you reload it"},
    {"status", IN_TOOLS(cli_status), "[PID|UNIT...]",
     "show which running programs use usmkit, and what is in force there"},
    {"run", IN_FRONT(cli_run), "PROGRAM [ARG...]",
     "run a Net-SNMP program, such as snmpget, with usmkit"},
    {"rotate", IN_TOOLS(cli_rotate), "-c OLD --to NEW [--apply] [--hosts FILE] HOST...",
     "change the passphrases on a fleet of devices"},
    {"key", IN_TOOLS(cli_key), "-a AUTH [-x PRIV] [-e ENGINE] [-u NAME]",
     "turn passphrases into keys or a createUser line"},
};

enum { COMMAND_COUNT = sizeof commands / sizeof commands[0] };

static void print_usage(FILE *out)
{
    fputs("Usage: usmkit COMMAND [ARG...]\n"
          "       usmkit --help | --version\n\n"
          "Says why SNMPv3 fails, and takes over SNMPv3's security (USM) in Net-SNMP.\n\n"
          "Commands:\n",
          out);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        fprintf(out, "  %s %s\n      %s\n", commands[i].name, commands[i].arguments,
                commands[i].summary);
    fputs("\n'usmkit COMMAND --help' shows all of a command's options, and an example.\n"
          "'man usmkit' says how to enable usmkit in a daemon, and where the manual is.\n",
          out);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return CLI_EXIT_USAGE;
    }
    const char *name = argv[1];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return 0;
    }
    if (strcmp(name, "--version") == 0 || strcmp(name, "-V") == 0) {
        puts("usmkit " USMKIT_VERSION);
        return 0;
    }
    if (!start()) {
        cli_error("cannot start: OpenSSL gives no random numbers");
        return CLI_EXIT_USAGE;
    }
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (commands[i].run && strcmp(name, commands[i].name) == 0)
            return commands[i].run(argc - 1, argv + 1);
    cli_error("unknown command '%s'; see 'usmkit --help'", name);
    return CLI_EXIT_USAGE;
}
