/* What the subcommands of `usmkit` share. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

/* 126 and 127 as the shell has them: found but not runnable, and not found. */
enum { CLI_EXIT_USAGE = 2, CLI_EXIT_CANNOT_RUN = 126, CLI_EXIT_NOT_FOUND = 127 };

/* Writes text with its control characters escaped. */
void cli_put_escaped(const char *text, FILE *out);

/* Prints "usmkit: ", the message and a newline on stderr, with control characters escaped. */
__attribute__((format(printf, 1, 2))) void cli_error(const char *format, ...);

/* Explains the '?' or ':' that getopt_long() has just returned, without the option's value. */
void cli_bad_option(const char *command, int result, char **argv);

/* Flushes stdout. Returns 0, or CLI_EXIT_USAGE with a message if any of it was not written. */
int cli_finish_output(void);

/*
 * The absolute path of one of our own files. The command knows whether it lies in a
 * build tree or in an installation, which may have been moved as a whole.
 */
bool cli_locate(const char *in_build_tree, const char *when_installed, char path[PATH_MAX]);

/* argv[0] is the subcommand's name. Returns the exit status. */
int cli_run(int argc, char **argv);
int cli_verify(int argc, char **argv);
int cli_probe(int argc, char **argv);
int cli_check(int argc, char **argv);
int cli_status(int argc, char **argv);
int cli_rotate(int argc, char **argv);
int cli_key(int argc, char **argv);
int cli_exec_tools(int argc, char **argv);

#endif
