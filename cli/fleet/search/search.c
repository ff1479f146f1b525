#include "search.h"

#include "base/memory.h"
#include "fleet/talk/pool.h"

/* Each scout that finds nothing makes room for this many more. */
enum { SCOUT_GROWTH = 3 };

static const fl_way *end_of(const fl_search *s)
{
    return s->ways.count ? s->ways.all + s->ways.count : s->ways.all;
}

/* What is learnt of a key holds for every way that has it, and some of it for the name. */
static void learn_key(fl_search *s, const fl_way *tried, fl_key_state state)
{
    bool is_about_name = state == FL_KEY_NO_USER || state == FL_KEY_ODD_REPORT;
    for (fl_way *way = s->ways.all; way != end_of(s); way++) {
        bool is_settled = way->key == FL_KEY_RIGHT && state != FL_KEY_WRONG && !is_about_name;
        bool is_rival = state >= FL_KEY_LIKELY && way->auth && fl_same_name(way, tried);
        if (is_about_name ? fl_same_name(way, tried) : fl_same_auth(way, tried))
            way->key = is_settled ? way->key : state;
        else if (is_rival && state == FL_KEY_RIGHT && tried->auth)
            way->key = FL_KEY_WRONG;
        else if (is_rival && way->key == FL_KEY_UNTRIED && tried->auth)
            way->key = FL_KEY_UNLIKELY;
    }
}

static void learn_level(fl_search *s, const fl_way *tried, uk_level level)
{
    for (fl_way *way = s->ways.all; way != end_of(s); way++)
        way->refuses_level[level] |= fl_same_name(way, tried);
}

/*
 * Some agents report a wrong digest for any request below the user's level. So that Report, after
 * silence at the right level, says nothing of the key, and only whole requests can find it.
 */
static void take_wrong_digest(fl_search *s, const fl_way *tried, uk_level level)
{
    if (level == fl_way_level(tried) || tried->refuses_level[fl_way_level(tried)]) {
        s->is_outspoken = true;
        learn_key(s, tried, FL_KEY_WRONG);
        return;
    }
    for (fl_way *way = s->ways.all; way != end_of(s); way++)
        if (fl_same_name(way, tried) && way->priv && way->key != FL_KEY_WRONG &&
            !fl_key_is_known(way))
            way->key = FL_KEY_HIDDEN;
}

/* The keys fit, so only another user or a higher level could do better. */
static void finish(fl_search *s, fl_way *tried, fl_end end)
{
    for (fl_way *way = s->ways.all; way != end_of(s); way++)
        if (way->end == FL_OPEN && fl_same_name(way, tried) &&
            fl_way_level(way) <= fl_way_level(tried))
            way->end = FL_NEEDLESS;
    tried->end = end;
}

static void take_report(fl_search *s, fl_way *way, uk_level level, bool is_whole,
                        const fl_answer *answer)
{
    switch (answer->report) {
    case UK_REPORT_UNKNOWN_USER:
        learn_key(s, way, FL_KEY_NO_USER);
        break;
    case UK_REPORT_UNSUPPORTED_LEVEL:
        learn_level(s, way, level);
        break;
    case UK_REPORT_WRONG_DIGEST:
        take_wrong_digest(s, way, level);
        break;
    case UK_REPORT_NOT_IN_TIME_WINDOW:
        learn_key(s, way, FL_KEY_LIKELY);
        if (is_whole)
            finish(s, way, FL_OUT_OF_TIME);
        break;
    case UK_REPORT_DECRYPTION_ERROR:
        learn_key(s, way, FL_KEY_LIKELY);
        way->end = level == UK_AUTH_PRIV ? FL_WRONG_CIPHER : way->end;
        break;
    default:
        s->report = answer->report;
        if (!answer->is_authentic)
            learn_key(s, way, FL_KEY_ODD_REPORT);
        else if (is_whole)
            finish(s, way, FL_DENIED);
    }
}

static void take_silence(fl_search *s, fl_way *way, bool may_be_the_cipher)
{
    s->unanswered++;
    way->silences++;
    if (way->key >= FL_KEY_HIDDEN)
        return;
    learn_key(s, way, FL_KEY_IGNORED);
    for (fl_way *other = s->ways.all; other != end_of(s); other++)
        if (!may_be_the_cipher && fl_same_auth(other, way))
            other->key_tries++;
}

/* A view may well lack the object that we ask for first. */
static bool may_read(fl_search *s, uk_user *user, uk_level level, fl_answer *answer)
{
    static const fl_pdu anything = {
        .type = UK_PDU_GET_NEXT, .count = 1, .bindings = {{.name = {2, {1, 3}}}}};
    fl_answer second;
    if (fl_pdu_has_value(&answer->response, 0))
        return true;
    if (s->request != &fl_plain_request || answer->response.error == UK_AUTHORIZATION_ERROR)
        return false;
    for (unsigned i = 0; i <= s->peer->manners->retries && fl_may_ask(s->peer); i++) {
        fl_ask(s->peer, user, level, &anything, &second);
        if (second.kind == FL_RESPONSE) {
            *answer = second;
            break;
        }
    }
    return fl_pdu_has_value(&answer->response, 0);
}

static void take_response(fl_search *s, fl_way *way, uk_user **user, fl_answer *answer)
{
    learn_key(s, way, FL_KEY_RIGHT);
    finish(s, way, may_read(s, *user, fl_way_level(way), answer) ? FL_READ : FL_DENIED);
    if (s->user && way->end != FL_READ)
        return;
    uk_user_free(s->user);
    s->user = *user;
    *user = NULL;
    s->response = answer->response;
    s->best = way;
}

/* An unknown context draws the same silence as a wrong cipher. The default one tells them apart. */
static void check_context(fl_search *s, fl_way *way, uk_user *user)
{
    const fl_manners *manners = s->peer->manners;
    fl_manners plain = *manners;
    fl_answer answer;
    if (!(manners->context.len || manners->context_engine.len) || !fl_way_is_given(way) ||
        !fl_key_is_known(way) || way->tries <= manners->retries || !fl_may_ask(s->peer))
        return;
    plain.context.len = plain.context_engine.len = 0;
    s->peer->manners = &plain;
    fl_ask(s->peer, user, fl_way_level(way), s->request, &answer);
    s->peer->manners = manners;
    if (answer.kind == FL_RESPONSE)
        finish(s, way, FL_SILENT_IN_CONTEXT);
}

/*
 * The MAC and the clock are checked before anything is decrypted, so a test can be at the way's own
 * level whatever its cipher. A device that ignores one may decrypt first, and gets the rest
 * without.
 */
static uk_level test_level(const fl_search *s, const fl_way *way)
{
    uk_level own = fl_way_level(way);
    return !way->refuses_level[UK_AUTH] && (way->refuses_level[own] || s->has_ignored_test)
               ? UK_AUTH
               : own;
}

/*
 * A way that should work is tried whole at once, as snmpget would. Otherwise its key is tested
 * first. Later tries are whole again, for devices that ignore such a test.
 */
static void attempt(fl_search *s, fl_way *way, uk_user **user)
{
    bool is_opening = s->turns == 0 && (fl_way_is_given(way) || fl_has_won(s->memory, way));
    bool is_whole = !way->refuses_level[fl_way_level(way)] &&
                    (is_opening || !way->auth || way->key >= FL_KEY_HIDDEN || way->key_tries > 0);
    uk_level level = is_whole ? fl_way_level(way) : test_level(s, way);
    bool is_first_test = !is_whole && level == UK_AUTH_PRIV && !s->has_ignored_test;
    fl_answer answer;
    way->turn = way->turn ? way->turn : s->turns + 1;
    s->turns++;
    if (is_whole && (is_opening || way->key >= FL_KEY_HIDDEN))
        way->tries++;
    if (is_whole)
        fl_ask(s->peer, *user, level, s->request, &answer);
    else
        fl_ask_time(s->peer, *user, level, &answer);

    if (answer.is_authentic && answer.kind != FL_SILENCE)
        learn_key(s, way, FL_KEY_RIGHT);
    s->has_ignored_test |= is_first_test && answer.kind == FL_SILENCE;
    if (answer.kind == FL_SILENCE)
        take_silence(s, way, is_first_test || (is_opening && way->priv));
    else if (answer.kind == FL_REPORT)
        take_report(s, way, level, is_whole, &answer);
    else if (answer.kind == FL_UNDECRYPTABLE && is_whole)
        way->end = FL_WRONG_CIPHER;
    else if (answer.kind == FL_RESPONSE && is_whole)
        take_response(s, way, user, &answer);
    if (fl_is_unanswered(way))
        check_context(s, way, *user);
}

/* Some devices are silent to all that they cannot sign an answer to, but will say who is a user. */
static bool needs_name_check(const fl_search *s, const fl_way *next)
{
    bool was_ignored = false;
    for (const fl_way *way = s->ways.all; way != end_of(s); way++)
        was_ignored |= way->key == FL_KEY_IGNORED && way->key_tries && fl_same_name(way, next);
    return was_ignored && next->auth && !s->is_outspoken && next->name == FL_NAME_UNCHECKED;
}

static void ask_by_name(fl_peer *peer, uk_user *user, fl_answer *answer)
{
    unsigned failures = peer->failures;
    fl_ask(peer, user, UK_NO_AUTH, &fl_plain_request, answer);
    peer->failures = failures + 1; /* it is meant to be refused, in whatever form */
}

bool fl_lacks_user(fl_peer *peer, uk_span name)
{
    uk_user *user = cli_need(uk_user_new(&(uk_user_view){.name = name}));
    fl_answer answer = {.kind = FL_SILENCE};
    for (unsigned i = 0;
         i <= peer->manners->retries && answer.kind == FL_SILENCE && fl_may_ask(peer); i++)
        ask_by_name(peer, user, &answer);
    uk_user_free(user);
    return answer.report == UK_REPORT_UNKNOWN_USER;
}

static void check_name(fl_search *s, const fl_way *next, uk_user *user)
{
    fl_answer answer;
    ask_by_name(s->peer, user, &answer);
    bool is_known = answer.kind == FL_RESPONSE || answer.report == UK_REPORT_UNSUPPORTED_LEVEL ||
                    answer.report == UK_REPORT_WRONG_DIGEST;
    for (fl_way *way = s->ways.all; way != end_of(s); way++)
        if (fl_same_name(way, next))
            way->name = is_known ? FL_NAME_KNOWN : FL_NAME_IN_DOUBT;
    if (answer.report == UK_REPORT_UNKNOWN_USER)
        learn_key(s, next, FL_KEY_NO_USER);
}

static bool may_guess(const void *context)
{
    const fl_search *s = context;
    return s->memory->count || s->shared->scouts <= SCOUT_GROWTH * s->shared->scouts_in_vain;
}

static fl_way *next_way(fl_search *s)
{
    const fl_peer *peer = s->peer;
    unsigned left = fl_may_ask(peer) ? peer->failures_allowed - peer->failures : 0;
    const fl_outlook outlook = {s->memory, peer->manners->retries, left, s->is_outspoken};
    fl_way *way = fl_choose(&s->ways, &outlook);
    if (way && left && !fl_way_is_given(way) && !s->is_scout && !s->memory->count) {
        if (!fl_await(may_guess, s))
            return NULL;
        s->is_scout = true;
        s->shared->scouts++;
        way = fl_choose(&s->ways, &outlook);
    }
    s->has_more = !left && fl_has_untried(&s->ways);
    return left ? way : NULL;
}

static int progress(const fl_way *way)
{
    if (way->end >= FL_OUT_OF_TIME)
        return 5 + (int)way->end;
    if (fl_key_is_known(way))
        return 5;
    if (way->key >= FL_KEY_WRONG)
        return 4;
    return way->key == FL_KEY_NO_USER ? 1 : way->key == FL_KEY_ODD_REPORT ? 2 : 3;
}

static const fl_way *furthest(const fl_search *s)
{
    const fl_way *best = NULL;
    for (fl_way *way = s->ways.all; way != end_of(s); way++)
        if (way->turn && (!best || progress(way) > progress(best) ||
                          (progress(way) == progress(best) && way->turn < best->turn)))
            best = way;
    return best;
}

void fl_search_run(fl_search *s)
{
    for (fl_way *way; !(s->best && s->best->end == FL_READ) && (way = next_way(s));) {
        uk_user *user = fl_way_user(way, &s->shared->master_keys);
        if (user && needs_name_check(s, way))
            check_name(s, way, user);
        else if (user)
            attempt(s, way, &user);
        else
            way->end = FL_NEEDLESS;
        uk_user_free(user);
    }
    s->best = s->best ? s->best : furthest(s);
    if (s->user)
        fl_remember(s->memory, s->best);
    s->shared->scouts -= s->is_scout;
    s->shared->scouts_in_vain += s->is_scout && !s->user;
    fl_announce();
}

bool fl_rests_on_silence(const fl_search *s)
{
    for (const fl_way *way = s->ways.all; way != end_of(s); way++)
        if (fl_is_unanswered(way))
            return true;
    return false;
}

void fl_search_clear(fl_search *s)
{
    uk_user_free(s->user);
    fl_ways_clear(&s->ways);
    s->user = NULL;
    s->best = NULL;
}
