#include "user_hint.h"

#include "usm/base/text.h"

#include <stdio.h>

#define SAY(...) snprintf(hint, UK_HINT_SIZE, __VA_ARGS__)

enum { PLACE_SHOWN = 100 };

static const char *tail_of(const char *place)
{
    size_t len = strlen(place);
    return place + (len > PLACE_SHOWN ? len - PLACE_SHOWN : 0);
}

static void explain_elsewhere(uk_span other, const uk_outcome *outcome, char *hint)
{
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    uk_hex(other, engine, sizeof engine);
    size_t len = strlen(hint);
    if (outcome->is_own_engine && outcome->role == UK_RECEIVER)
        SAY("this user exists only under engine ID %s, but an inform comes under the receiver's "
            "own; add a createUser or usmkitUser line without -e",
            engine);
    else
        snprintf(hint + len, UK_HINT_SIZE - len,
                 ". The name exists only under another engine ID, %s%s", engine,
                 outcome->is_own_engine ? ", as after a lost state file" : "");
}

void host_amend_hint(const host_user_facts *facts, const uk_outcome *outcome,
                     char hint[UK_HINT_SIZE])
{
    static const char *const fixed[] = {
        [HOST_STANDING_IGNORED] = "no line defines this user, and 'usmkitSavedUsers ignore' passes "
                                  "over the saved one; add a createUser or usmkitUser line",
        [HOST_STANDING_INACTIVE] = "this user's row in usmUserTable is not active; delete it with "
                                   "snmpusm, and define the user again",
        [HOST_STANDING_ALTERED] =
            "this user's keys have been changed, as by snmpusm, and 'usmkitSavedUsers ignore' "
            "takes only those of its line; a reload or restart brings them back",
        [HOST_STANDING_FOR_CLIENTS] =
            "this user's usmkitUser line is in snmp.conf, where it serves only what this program "
            "sends; move it to the daemon's own file",
    };
    if (facts->standing == HOST_STANDING_HIDDEN)
        SAY("a saved user (%.100s) hides the line at %.100s, whose keys are not tried; add "
            "'usmkitSavedUsers ignore', or stop the daemon and delete the usmUser line",
            tail_of(facts->saved), tail_of(facts->line));
    else if (facts->standing == HOST_STANDING_ELSEWHERE)
        explain_elsewhere(facts->engine, outcome, hint);
    else if (facts->standing != HOST_STANDING_PLAIN)
        SAY("%s", fixed[facts->standing]);
}
