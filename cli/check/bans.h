/* Protocols that usmkitForbid names, or that OpenSSL rules out, as it does in FIPS mode. */
#ifndef CHK_BANS_H
#define CHK_BANS_H

#include "report.h"

/* Reads as "CAUSE NAME". `protocol` is NULL if there is no ban. */
typedef struct {
    const uk_protocol_id *protocol;
    const char *cause;
} chk_ban;

/* Asks OpenSSL, for the back end that the lines so far have chosen. */
void chk_try_protocols(chk_report *report);

/* The first ban on a message of this user, at a level that it can reach. `peer` may be NULL. */
chk_ban chk_ban_on(const chk_report *report, const chk_peer *peer, const uk_user_view *user,
                   uk_level level);

uk_level chk_level_of(const uk_user_view *user);

#endif
