/* Standard output as a person sees it, and who has standard input. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>

/* The columns of standard output. SIZE_MAX if it is no terminal: scripts get whole lines. */
size_t cli_width(void);

/*
 * Prints text from `column` on, broken at spaces to fit, with later lines indented. A word is
 * never broken, and no newline ends the text.
 */
void cli_put_wrapped(const char *text, size_t column, size_t indent);

/* For each file that an option names. False, after a message, for a second standard input. */
bool cli_claim_stdin(const char *path, const char *option);

#endif
