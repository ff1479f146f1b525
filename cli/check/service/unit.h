/*
 * The [Service] section of a systemd unit and its drop-ins. It is read from the files, so no
 * systemd need be running, and an edit counts before `systemctl daemon-reload`.
 */
#ifndef CHK_UNIT_H
#define CHK_UNIT_H

#include "check/list.h"

#include <limits.h>
#include <stdbool.h>

#define CHK_CREDENTIALS_ROOT "/run/credentials/"

typedef struct {
    const char *file;
    unsigned long line;
    const char *value; /* with its %-specifiers replaced */
    size_t size;
    char key[];
} chk_directive;

/* Starts zeroed, and then has no directive. */
typedef struct {
    char name[NAME_MAX + 1]; /* empty if there is no unit */
    chk_list files;          /* their paths, the unit's own first */
    chk_list directives;
    /* The last file that could not be read, or NULL, and the errno. */
    const char *unread;
    int failure;
} chk_unit;

/* ".service" may be left out. False if there is no such unit, or it is masked. */
bool chk_unit_load(chk_unit *unit, const char *name);
void chk_unit_clear(chk_unit *unit);

/* The next directive with this key, from `*position` on, which starts at 0. NULL at the end. */
const chk_directive *chk_unit_next(const chk_unit *unit, const char *key, size_t *position);

/* The last directive with this key or NULL; its value or ""; whether that means yes. */
const chk_directive *chk_unit_last(const chk_unit *unit, const char *key);
const char *chk_unit_value(const chk_unit *unit, const char *key);
bool chk_unit_says_yes(const chk_unit *unit, const char *key);

/* Appends the words of every directive with this key. */
void chk_unit_words(const chk_unit *unit, const char *key, chk_list *words);

#endif
