#include "clocks.h"

#include "netsnmp/tables/clock_table.h"

typedef enum {
    ZERO,     /* which draws a Report with the right one */
    OWN,      /* this engine's, for a message under its ID */
    SESSION,  /* what the peer has told this session, with a MAC or in a Report */
    GIVEN,    /* to the session by the program, as with -Z */
    TABLE,    /* the host's, which programs write too; snmptrap puts its -Z there */
    RECEIVED, /* from the engine's notifications */
} clock_source;

/* The first source that has a clock for the engine is used. */
static const clock_source orders[][6] = {
    [HOST_SENDS_REQUEST] = {OWN, SESSION, GIVEN, TABLE, RECEIVED, ZERO},
    [HOST_SENDS_TRAP] = {TABLE, OWN, GIVEN, RECEIVED, ZERO},
    [HOST_SENDS_REPLY] = {OWN, RECEIVED, TABLE, ZERO},
};

static bool has_given_clock(const host_session *state)
{
    return !state->peer.is_overruled && (state->session->engineBoots || state->session->engineTime);
}

static uk_time given_clock(const host_session *state)
{
    return host_time_of(state->session->engineBoots, state->session->engineTime);
}

static bool read_source(clock_source from, const host_claim *claim, uk_time *time)
{
    const host_session *state = claim->session;
    const uk_engine *engine;
    switch (from) {
    case OWN:
        *time = host_engine_time();
        return claim->is_own_engine;
    case SESSION:
        if (!state || !state->peer.has_clock)
            return false;
        *time = uk_clock_read(&state->peer.clock, host_engine_time().time);
        return true;
    case GIVEN:
        if (!state || !has_given_clock(state))
            return false;
        *time = given_clock(state);
        return true;
    case TABLE:
        return host_clock_table_read(claim->engine, time);
    case RECEIVED:
        engine = uk_engines_find(&host.engines, claim->engine);
        if (engine)
            *time = uk_clock_read(&engine->clock, host_engine_time().time);
        return engine != NULL;
    default:
        *time = (uk_time){0, 0};
        return true;
    }
}

/* A program that sets or frees an engine's clock in the host's table overrules what we knew. */
static void catch_up_session(host_session *state, uk_span engine)
{
    host_peer *peer = &state->peer;
    uint32_t edition = host_clock_table_edition(engine, NULL);
    if (peer->has_edition && edition != peer->edition) {
        peer->clock = (uk_clock){0};
        peer->has_clock = false;
        peer->is_overruled = true;
    }
    peer->edition = edition;
    peer->has_edition = true;
}

static void catch_up_engine(uk_span id)
{
    uk_clock entered;
    uint32_t edition = host_clock_table_edition(id, &entered);
    uk_engine *engine = uk_engines_find(&host.engines, id);
    if (!engine && entered.authentic)
        engine = uk_engines_add(&host.engines, id);
    if (engine && engine->mark != edition) {
        engine->clock = entered;
        engine->mark = edition;
    }
}

uint32_t host_wall_seconds(struct timespec *left)
{
    enum { START_OF_2020 = 1577836800, LAST_NANOSECOND = 999999999 };
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    *left = (struct timespec){.tv_nsec = LAST_NANOSECOND - now.tv_nsec};
    int64_t seconds = (int64_t)now.tv_sec - START_OF_2020;
    return seconds > 0 && seconds < UK_TIME_MAX ? (uint32_t)seconds : 0;
}

/* Without -Z, snmptrap gives its session boots 1 and the machine's uptime in hundredths. */
static bool has_snmptraps_clock(const netsnmp_session *session)
{
    u_int age = (u_int)get_uptime() - session->engineTime;
    return session->engineBoots == 1 && age / 100 <= host_engine_time().time + 1;
}

/* Whether nobody has chosen the clock that a trap would carry, and no manager follows it. */
static bool is_makeshift(const host_claim *claim, clock_source from, uk_time time)
{
    if (claim->session && has_given_clock(claim->session))
        return has_snmptraps_clock(claim->session->session);
    return from == ZERO ||
           (claim->is_own_engine && !host.is_daemon && time.boots == host_engine_time().boots);
}

/*
 * All runs of a sender share one clock that never reboots, so that a receiver's time window covers
 * traps that overtake each other. Its boots are more than any engine has counted up to.
 */
static uk_time wall_clock_or(uk_time otherwise)
{
    enum { SENDER_BOOTS = 1000000 };
    uint32_t seconds = host_wall_seconds(&(struct timespec){0});
    return seconds ? (uk_time){SENDER_BOOTS, seconds} : otherwise;
}

uk_time host_clock_to_send(const host_claim *claim, host_sending what)
{
    if (claim->session && !claim->is_own_engine && what == HOST_SENDS_REQUEST)
        catch_up_session(claim->session, claim->engine);
    uk_time time;
    const clock_source *from = orders[what];
    while (!read_source(*from, claim, &time))
        from++;
    if (what == HOST_SENDS_TRAP && host.settings.policy.wall_clock &&
        is_makeshift(claim, *from, time))
        return wall_clock_or(time);
    return time;
}

/*
 * The host's table has no cap and is slow when long. So of the engines that send us
 * notifications it gets only those that stock could have heard, and only if the
 * program might look.
 */
static bool is_shared(const host_claim *claim, host_key_source keys)
{
    return !claim->is_own_engine &&
           (keys == HOST_KEYS_CONFIGURED || keys == HOST_KEYS_LEFT_BEHIND) &&
           !host.leaves_tables_alone;
}

void host_clock_prepare(const host_claim *claim, host_key_source source, uk_receiver *receiver)
{
    if (claim->session && !claim->is_own_engine) {
        catch_up_session(claim->session, claim->engine);
        receiver->session_clock = &claim->session->peer.clock;
    } else if (claim->level >= UK_AUTH && receiver->role != UK_AGENT && is_shared(claim, source)) {
        catch_up_engine(claim->engine);
    }
}

static void learn_authentic(const host_claim *claim, host_key_source source, bool is_answer,
                            const uk_message *msg)
{
    if (claim->session)
        claim->session->peer.has_clock = true;
    if (is_answer) {
        host_clock_table_enter(claim->engine, msg->time, true);
    } else if (!claim->session && is_shared(claim, source)) {
        const uk_engine *engine = uk_engines_find(&host.engines, claim->engine);
        if (engine && engine->clock.latest.boots == msg->time.boots &&
            engine->clock.latest.time == msg->time.time)
            host_clock_table_enter(claim->engine, msg->time, true);
    }
}

/* Whether another session has proved that the clock is what `msg` says, and not what ours says. */
static bool is_vouched_for(const host_peer *peer, const uk_message *msg)
{
    uint32_t now = host_engine_time().time;
    uk_clock entered;
    host_clock_table_edition(msg->engine, &entered);
    return entered.authentic && uk_is_timely_here(uk_clock_read(&entered, now), msg->time) &&
           !uk_is_timely_here(uk_clock_read(&peer->clock, now), msg->time);
}

/*
 * An answer without a MAC gives a clock to send with, until an authentic one is known.
 * Many devices say 0 and 0 at discovery. Only a Report on the time outranks -Z.
 */
static void learn_guess(host_session *state, const uk_message *msg, const uk_outcome *outcome)
{
    bool is_awaited = msg->id == host_requests_latest(&state->sent)->message_id;
    bool is_blank = msg->time.boots == 0 && msg->time.time == 0;
    bool ends_discovery = is_awaited && state->session->securityEngineIDLen == 0;
    if (ends_discovery && has_given_clock(state)) /* as stock does */
        host_clock_table_enter(msg->engine, given_clock(state), true);
    else if (is_awaited)
        host_clock_table_enter(msg->engine, msg->time, false);
    if (!host_session_follows(state, msg->engine, is_awaited))
        return;
    catch_up_session(state, msg->engine);
    if (state->peer.clock.authentic && !is_vouched_for(&state->peer, msg))
        return;
    if (uk_report_of(&outcome->pdu) == UK_REPORT_NOT_IN_TIME_WINDOW ||
        (!is_blank && !has_given_clock(state))) {
        state->peer.clock = (uk_clock){msg->time, host_engine_time().time, false};
        state->peer.has_clock = true;
    }
}

void host_clock_learn(const host_claim *claim, host_key_source source, host_session *state,
                      const uk_message *msg, const uk_outcome *outcome)
{
    if (claim->is_own_engine || claim->engine.len == 0)
        return;
    bool is_answer = host_session_has_asked(state) && uk_pdu_is_response(outcome->pdu.type);
    if (outcome->authentic)
        learn_authentic(claim, source, is_answer, msg);
    else if (is_answer)
        learn_guess(state, msg, outcome);
    else if (outcome->user && outcome->user->is.engine.len > 0) /* so the configuration bounds it */
        host_clock_table_enter(claim->engine, msg->time, false);
}

bool host_engine_is_known(uk_span engine)
{
    uk_time unused;
    return uk_engines_find(&host.engines, engine) || host_clock_table_read(engine, &unused);
}
