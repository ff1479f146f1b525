/* The requests to a device's usmUserTable (RFC 3414 section 5), and what its refusals mean. */
#ifndef FL_USER_TABLE_H
#define FL_USER_TABLE_H

#include "fleet/search/verdict.h"
#include "fleet/talk/pdu.h"
#include "key_change.h"
#include "usm/crypto/keys.h"

/* A GET of usmUserSpinLock, then of three things that are only good to know. */
void fl_lock_request(uk_span engine, uk_span name, fl_pdu *request);

/* Holds secrets: hc_wipe() it when done. */
typedef struct {
    fl_pdu request;
    uint8_t values[2][FL_KEY_CHANGE_MAX];
} fl_change;

/* Bits for the keys in which the two differ. */
enum { FL_AUTH_KEY = 1, FL_PRIV_KEY = 2 };
unsigned fl_keys_to_change(const uk_keys *held, const uk_keys *goal);

/* One SET of the lock and of each key that differs. `is_own` takes the columns for one's own. */
bool fl_change_request(const uk_keys *held, const uk_keys *goal, long lock, bool is_own,
                       fl_change *change);

/*
 * snmpd keeps changed keys in memory until it stops, and goes back to the saved ones on SIGHUP or
 * after a crash. So where the lock's answer shows its object for saving, the SET also has that.
 */
bool fl_can_save(const fl_pdu *response);
void fl_add_saving(fl_change *change);
/* `is_certain` unless an earlier run made the change, and may or may not have had it saved. */
void fl_warn_of_unsaved_keys(bool is_certain, fl_diagnosis *out);
/* snmpd's lock starts at 0. While it is, the keys are not from a change of ours since its start. */
bool fl_is_lock_untouched(const fl_pdu *response);

/* Who asks, at which level, and about whom. */
typedef struct {
    uk_span actor;
    uk_level level;
    bool is_own;
    bool has_privacy; /* the user whose keys are to change */
} fl_asker;

/* False, with the verdict, if the answer to fl_lock_request() rules a change out. */
bool fl_check_lock(const fl_pdu *response, const fl_asker *asker, fl_diagnosis *out);

bool fl_is_lock_refusal(const fl_pdu *response);
void fl_explain_refusal(const fl_pdu *response, const fl_asker *asker, fl_diagnosis *out);

#endif
