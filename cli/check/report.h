/* What `usmkit check` has read, and what it makes of it. Out of memory, a call ends the command. */
#ifndef CHK_REPORT_H
#define CHK_REPORT_H

#include "base/map.h"
#include "credentials/settings.h"
#include "netsnmp/config/files.h"
#include "netsnmp/host.h"

typedef enum { CHK_SNMPD, CHK_SNMPTRAPD, CHK_CLIENT } chk_program;

/* A growing array of pointers, each to memory of its own. Starts zeroed. */
typedef struct {
    void **items;
    size_t count;
} chk_list;

/* Appends `size` zeroed octets. */
void *chk_append(chk_list *list, size_t size);

typedef struct {
    size_t position; /* in the order of reading */
    bool was_read;
    bool is_saved;
    bool is_public; /* anyone may read it, and that has not been reported yet */
    /* For a file of -c, the path where it is to be installed. */
    const char *stands_for;
    char path[];
} chk_file;

/* `line` is 0 for the file as a whole. */
typedef struct {
    chk_file *file;
    unsigned long line;
} chk_place;

typedef enum { CHK_WARNING, CHK_ERROR } chk_severity;

typedef struct {
    chk_place place;
    size_t position;
    chk_severity severity;
    char text[];
} chk_finding;

typedef enum {
    CHK_IN_FORCE,
    CHK_OUTGOING, /* from snmp.conf, so it admits nobody to a daemon */
    CHK_INACTIVE,
    CHK_LOCKED_OUT,
    CHK_HIDDEN,
    CHK_PARTLY_HIDDEN, /* a line for every engine, at some of them */
    CHK_IGNORED,
    CHK_REPEATED, /* another line says the same, and is shown in its place */
} chk_state;

typedef struct {
    chk_place place;
    const char *token;
    chk_state state;
    struct usmUser *hosted; /* in the host's list; or else */
    uk_user *own;           /* in one of the report's directories */
    bool is_named;          /* for a saved user: some line has its name and engine */
} chk_user;

uk_user_view chk_view(const chk_user *user);

typedef struct {
    chk_place place;
    const uk_policy_token *token;
    bool is_programs; /* rather than snmp.conf's */
    bool is_bad;
    bool is_hidden;
    char text[];
} chk_setting;

/* What the access rules say of one name. */
typedef struct {
    cli_entry entry;
    uk_level lowest;        /* that any rule lets in */
    bool names_lower_level; /* a rule spells out a level below authPriv */
} chk_grant;

typedef struct {
    chk_program program;
    const char *type; /* of the program's own file */
    chk_list files;
    chk_list findings;
    chk_list users;
    chk_list settings;
    size_t errors;

    host_settings draft;
    cli_map grants;
    bool grants_all;
    uk_key_cache keys;
    /* The def... lines, and the last of them that names a user. */
    cred_settings defaults;
    chk_place default_user;
    uk_directory default_users;
    /* `engine_place.file` is NULL if no line sets the ID, and a start would make one up. */
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;
    chk_place engine_place;
} chk_report;

/* It takes over the library's configuration and log, so a process has one report at a time. */
chk_report *chk_report_new(chk_program program);
void chk_report_free(chk_report *report);

chk_file *chk_add_file(chk_report *report, const char *path);
chk_place chk_place_of(const host_line *line);

/* No argument may hold a secret. */
__attribute__((format(printf, 4, 5))) void chk_find(chk_report *report, chk_place place,
                                                    chk_severity severity, const char *format, ...);

/* Puts the findings in the order of their lines. */
void chk_sort_findings(chk_report *report);

#endif
