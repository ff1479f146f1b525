/*
 * Net-SNMP's tools refuse -x 3DES, and -x DES where the library is built without it, before the
 * module has a say. So they are given a cipher that they know, and the module the real one.
 */
#ifndef CLI_STAND_IN_H
#define CLI_STAND_IN_H

#include <stdbool.h>

/* The module reads it in host_session_note_keys(). */
#define CLI_REAL_CIPHER "USMKIT_REAL_CIPHER"

/* Replaces words of a tool's `argv`, and sets that variable if need be. False without memory. */
bool cli_use_stand_in(const char *tool, char **argv);

#endif
