/* Which files the running program reads, and how the log names a line of them. */
#ifndef HOST_SOURCES_H
#define HOST_SOURCES_H

#include "files.h"

/* Visits them in the host's order. The caller sets only the walk's calls and context. */
void host_sources_walk(host_walk *walk);

/* The same for the files of host_walk_peer(). */
void host_sources_walk_peer(host_walk *walk, const char *peer);

/* Whether it is relative, and the program has left the folder where it first read its files. */
bool host_path_is_out_of_reach(const char *path);

/*
 * Whether it lies in $CREDENTIALS_DIRECTORY. systemd fills that as the service starts, and closes
 * it to the user whom the daemon then becomes. So a reload that cannot read there misses nothing.
 */
bool host_path_is_credential(const char *path);

/* Whether a line is of the type of the program's own file. */
bool host_line_is_programs(const host_line *line);

enum { HOST_PLACE_SIZE = 256 };

/* A path as printable text; one that is too long loses its start. Returns `out`. */
char *host_show_path(const char *path, char out[HOST_PLACE_SIZE]);

/* The same with ":LINE". An empty path stands for the program's options. */
char *host_show_place(const char *path, unsigned long number, char out[HOST_PLACE_SIZE]);

#endif
