/* What `usmkit check` has read, and what it makes of it. Out of memory, a call ends the command. */
#ifndef CHK_REPORT_H
#define CHK_REPORT_H

#include "base/map.h"
#include "credentials/settings.h"
#include "netsnmp/config/files.h"
#include "netsnmp/host.h"
#include "service/service.h"

typedef enum { CHK_SNMPD, CHK_SNMPTRAPD, CHK_CLIENT } chk_program;

/* What the lines of hosts/NAME.conf add, for the sessions to that host. */
typedef struct {
    uk_policy policy;
    uk_directory users;
    bool has_defaults; /* def... lines, which may give a session its user and keys */
    char name[];
} chk_peer;

typedef struct {
    chk_peer *peer;  /* NULL if its lines hold for the whole program */
    size_t position; /* in the order of reading */
    bool was_read;
    bool is_saved;
    bool is_credential; /* systemd reads it, as root, and only at a start */
    bool is_public;     /* anyone may read it, and that has not been reported yet */
    bool is_staged;     /* it is a file of -c, or is to be installed along with one */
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
    struct usmUser *hosted; /* in Net-SNMP's list; or else */
    uk_user *own;           /* in one of the report's directories */
    bool is_for_sending;    /* its line is in snmp.conf, and the program is a daemon */
    /* For a saved user: some line has its name and engine; that line has its keys, or will. */
    bool is_named;
    bool is_superseded;
} chk_user;

uk_user_view chk_view(const chk_user *user);
bool chk_admits(const chk_user *user);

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
    const char *type; /* of the program's own file */
    chk_list files;
    chk_list findings;
    chk_list users;
    chk_list settings;
    size_t errors;

    chk_service service;
    chk_list needs; /* files that the service must be able to read */
    /* The last line about SNMPv3. */
    chk_place last_v3_line;

    host_settings draft;
    uk_policy unusable; /* forbids what OpenSSL does not allow */
    chk_list peers;
    chk_list sessions;
    cli_map names; /* that can log in */
    cli_map grants;
    chk_list rules;
    chk_list views;
    chk_list communities; /* the names that groups have under v1 and v2c */
    uk_key_cache keys;
    /* The def... lines, and the last of them that names a user. */
    cred_settings defaults;
    chk_place default_user;
    uk_directory default_users;
    /* `engine_place.file` is NULL if no line sets the ID, and a start would make one up. */
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;
    chk_place engine_place;
    chk_place saving_stopped; /* by noPersistentLoad or noPersistentSave */

    chk_program program;
    bool
        is_incomplete; /* a file or a user's line could not be read, so a missing user is no news */
    bool skips_hosts;  /* by dontLoadHostConfig */
    bool defaults_to_community; /* by defVersion */
    bool engine_is_fixed;       /* by a line outside the persistent file */
    bool reads_saved_file;
    bool grants_all;
    bool has_bad_rule;
    bool lacks_agent_library;
} chk_report;

chk_report *chk_report_new(chk_program program);
void chk_report_free(chk_report *report);

chk_file *chk_add_file(chk_report *report, const char *path);
chk_place chk_place_of(const host_line *line);

/* No argument may hold a secret. */
__attribute__((format(printf, 4, 5))) void chk_find(chk_report *report, chk_place place,
                                                    chk_severity severity, const char *format, ...);

/* The same of a user, at its line: the text follows its name. */
__attribute__((format(printf, 4, 5))) void chk_say(chk_report *report, const chk_user *user,
                                                   chk_severity severity, const char *format, ...);

/* Warns, once for each file, if anyone may read it. */
void chk_note_secret(chk_report *report, chk_place place);
void chk_note_name(chk_report *report, uk_span name);

bool chk_is_own_engine(const chk_report *report, uk_span engine);

/* Puts the findings in the order of their lines. */
void chk_sort_findings(chk_report *report);

#endif
