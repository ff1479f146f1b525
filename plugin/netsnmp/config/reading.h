/* One reading of all usmkit lines, from the files and the options, into new settings. */
#ifndef HOST_READING_H
#define HOST_READING_H

#include "kept.h"
#include "netsnmp/host.h"

/* The `config_time` that our handlers have meanwhile, and no handler of the host's has. */
enum { HOST_OUR_PASS = 'u' };

#define HOST_NO_MEMORY_TO_READ "there was no memory to read the configuration"

/*
 * Each user's `mark` is then its host_kept_line, or 0, until the next reading. Returns whether a
 * dlmod line of ours stood in a file that can no longer be read.
 */
bool host_reading_run(host_settings *draft);

/* For our handlers: takes a --token=value option. False if no reading is under way. */
bool host_reading_take_option(const host_line *line);

/* Applies a line that the program gave the library itself. Returns NULL, or what is wrong. */
const char *host_reading_apply(host_settings *settings, const host_line *line, char *error,
                               size_t error_size);

/* Whether it is a usmkit line, and meant for this program. */
bool host_reading_wants(const host_line *line);

/* Logs what is wrong with a line, in the form of the host's own errors. */
void host_reading_complain(const host_line *line, const char *token, const char *error);

#endif
