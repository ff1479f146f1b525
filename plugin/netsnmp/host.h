/* What the files that bind USM to Net-SNMP share: the host's headers, one state and one lock. */
#ifndef HOST_H
#define HOST_H

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

#include "usm/incoming.h"

/* What the usmkit lines of the configuration say. It is replaced whole. */
typedef struct {
    uk_policy policy;
    /* usmkitUser lines from the program's own file. */
    uk_directory users;
    /* Those from snmp.conf. Every program reads that file, so they open no listening port. */
    uk_directory client_users;
} host_settings;

void host_settings_clear(host_settings *settings);

typedef struct {
    host_settings settings;
    /* If set, it is called with the lock held before the settings change, and again after. */
    void (*on_settings)(bool is_settled);
    uk_engines engines;
    uk_replay_guard guard;
    uint64_t readings; /* of the configuration */
    uint64_t signed_count;
    uint64_t verified_count;
    uint64_t discoveries;
    uint64_t time_syncs;
    bool self_test_passed;
    /* Our entries are in Net-SNMP's table for security model 3. */
    bool is_in_charge;
    /* Net-SNMP is reading its files. */
    bool is_reading;
    /* An agent or a receiver, by any name: it has a log to write to, and runs alarms. */
    bool is_daemon;
    /* The program takes the options of snmpget and its kin. */
    bool takes_client_options;
    /*
     * It leaves its traps to snmptrapd's library, and calls nothing that reads or changes
     * the host's users or clocks. So it changes them only in ways that we see.
     */
    bool leaves_tables_alone;
} host_state;

extern host_state host;

/* The host's own entries for security model 3, as they were before ours. */
extern struct snmp_secmod_def host_stock;

/*
 * The lock guards all state of this layer, and our calls into the host's user and
 * clock tables. Nothing is logged or sent under it, as either can come back to us.
 */
void host_lock(void);
void host_unlock(void);
bool host_lock_is_free(void);

/* The type of the program's own config file, and the handlers for its tokens. */
const char *host_programs_type(void);
struct config_line *host_config_handlers(void);

/* The handler for one of them, or NULL. Which tokens a program takes shows what it does. */
struct config_line *host_config_handler(const char *token);

/* Gives a line to its handler, if that is for the pass `when`. The host's is static from 5.9.5. */
void host_run_handler(struct config_line *handlers, const char *token, char *text, int when);

/* Whether the program handles notifications, as snmptrapd does. */
bool host_is_receiver(void);

/* Our own engine ID, copied into `buffer`, and our own clock. */
uk_span host_engine_id(uint8_t buffer[UK_ENGINE_MAX]);
uk_time host_engine_time(void);

/* From the host's numbers, which are wider than RFC 3414's. */
uk_time host_time_of(u_long boots, u_long time);

/* A steady count, which a restart of the library does not reset. */
uint64_t host_milliseconds(void);

/* NULL for "none" and for a protocol that we do not know. */
const uk_auth_protocol *host_auth_protocol(const oid *name, size_t len);
const uk_priv_protocol *host_priv_protocol(const oid *name, size_t len);

#endif
