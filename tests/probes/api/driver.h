/*
 * A program on the library's public API, for comparing what stock and the module let it see.
 * Each line of stdin is `COMMAND NAME=VALUE...`, and gets one line of stdout.
 */
#ifndef API_DRIVER_H
#define API_DRIVER_H

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

typedef struct {
    const char *name;
    void (*run)(void);
} command;

/* Each list ends with a NULL name. */
extern const command session_commands[];
extern const command table_commands[];
extern const command unusual_commands[];

/* The session in the slot that the current command names. */
void *chosen_session(void);
void close_sessions(void);

/* The current command's arguments. One that is absent is NULL, 0 or empty. */
char *text_of(const char *name);
long number_of(const char *name);
size_t octets_of(const char *name, u_char out[SNMP_MAX_ENG_SIZE]);

#endif
