#include "watch.h"

#include <stdio.h>

/* Messages overtake each other, and a clock is read in whole seconds. */
enum { CLOCK_SLACK = 2 };

/* An engine at the first address it spoke from. */
typedef struct {
    cap_endpoint address;
    uk_time time;
    int64_t captured_at;
} home;

typedef struct {
    cli_entry entry;
    home homes[3]; /* with no address, on IPv4 and on IPv6: one host may well have both */
} engine;

static bool is_unset(uk_time time)
{
    return time.boots == 0 && time.time == 0;
}

static void watch_report(vf_watch *watch, vf_finding *finding)
{
    const uk_message *msg = &finding->msg;
    uk_report report = uk_report_of(&finding->pdu);
    size_t slot = msg->id % VF_REQUESTS;
    bool was_seen = watch->requests[slot].is_set && watch->requests[slot].id == msg->id;
    bool is_discovery =
        was_seen && watch->requests[slot].lacks_engine && watch->requests[slot].is_unsigned;
    finding->hints[VF_ON_REPORT] = uk_report_hint(report);
    if (report == UK_REPORT_UNKNOWN_ENGINE) {
        finding->report_is_routine = !was_seen || watch->requests[slot].lacks_engine;
    } else if (is_discovery && msg->engine.len) {
        finding->report_is_routine = true;
        finding->hints[VF_ON_REPORT] = "this answers discovery with the engine ID; some devices "
                                       "name another counter there than usmStatsUnknownEngineIDs";
    } else if (report == UK_REPORT_NOT_IN_TIME_WINDOW) {
        finding->report_is_routine = was_seen && watch->requests[slot].lacks_time;
    } else if (report == UK_REPORT_UNKNOWN_USER && !was_seen && msg->user.len == 0) {
        finding->hints[VF_ON_REPORT] = "this may only answer discovery, as the request is not in "
                                       "the capture; else the other end lacks the user (check -u)";
    }
}

static engine *engine_for(vf_watch *watch, uk_span id)
{
    engine *found = cli_map_find(&watch->engines, id);
    if (!found && watch->engines.table.count == VF_WATCHED_ENGINES_MAX) {
        cli_map_remove(&watch->engines, cli_map_oldest(&watch->engines));
        watch->evictions++;
    }
    return found ? found : cli_map_add(&watch->engines, id, sizeof *found);
}

static void watch_clock(home *known, vf_finding *finding)
{
    uk_time now = finding->msg.time;
    if (is_unset(now))
        return;
    /* Captures may be given in any order. */
    bool is_later = finding->captured->time.seconds >= known->captured_at;
    if (is_later && (now.boots < known->time.boots ||
                     (now.boots == known->time.boots && now.time + CLOCK_SLACK < known->time.time)))
        finding->hints[VF_ON_CLOCK] =
            "this engine's clock went back without its boots rising, so peers refuse it as not in "
            "the time window; make it save engineBoots across restarts, or add 'usmkitClock "
            "relaxed NAME' at the peer";
    known->time = now;
    known->captured_at = finding->captured->time.seconds;
}

static void watch_engine(vf_watch *watch, vf_finding *finding)
{
    const cap_endpoint *src = &finding->captured->src;
    size_t family = src->ip_version == 6 ? 2 : src->ip_version == 4;
    home *known = &engine_for(watch, finding->msg.engine)->homes[family];
    if (known->address.ip_version == 0)
        known->address = *src;
    if (memcmp(known->address.address, src->address, sizeof src->address) == 0) {
        watch_clock(known, finding);
        return;
    }
    char first[CAP_ENDPOINT_SIZE];
    char second[CAP_ENDPOINT_SIZE];
    snprintf(watch->hint, sizeof watch->hint,
             "one engine ID is at two addresses, %s and %s; unless they are one host, give each "
             "device its own engine ID, as a clone keeps the original's",
             cap_address_text(&known->address, first), cap_address_text(src, second));
    finding->hints[VF_ON_ADDRESS] = watch->hint;
}

void vf_watch_message(vf_watch *watch, vf_finding *finding)
{
    const uk_message *msg = &finding->msg;
    if (!msg->data.data || finding->verdict == VF_MALFORMED || finding->verdict == VF_TRUNCATED)
        return;
    /* A request carries its receiver's engine ID and clock, and all else its sender's. */
    if (vf_is_request(finding)) {
        size_t slot = msg->id % VF_REQUESTS;
        watch->requests[slot].is_set = true;
        watch->requests[slot].lacks_engine = msg->engine.len == 0 || msg->user.len == 0;
        watch->requests[slot].lacks_time = is_unset(msg->time);
        watch->requests[slot].is_unsigned = msg->level == UK_NO_AUTH;
        watch->requests[slot].id = msg->id;
        return;
    }
    if (finding->has_pdu && finding->pdu.type == UK_PDU_REPORT)
        watch_report(watch, finding);
    if (msg->engine.len)
        watch_engine(watch, finding);
}
