#include "job.h"

#include "fleet/search/explain.h"
#include "user_table.h"

void fl_expect(fl_party *p, const fl_user *state)
{
    p->expected.count = 0;
    fl_remember(&p->expected,
                &(fl_way){.user = state, .auth = state->is.auth, .priv = state->is.priv});
}

const fl_user *fl_goal_of(const fl_party *p)
{
    return p->states.goals[p->search.best->user - p->states.states];
}

void fl_allow_failures(fl_peer *peer, unsigned at_least)
{
    unsigned max = peer->manners->max_failures;
    peer->failures_allowed = peer->failures + (max > at_least ? max : at_least);
}

bool fl_find_keys(fl_job *j, fl_party *p)
{
    fl_run *run = j->visit->run;
    fl_search_clear(&p->search);
    p->search = (fl_search){.peer = &j->visit->peer,
                            .shared = &run->shared,
                            .memory = p->expected.count ? &p->expected : &j->rotation->memory,
                            .request = &j->lock_request};
    for (size_t i = 0; i < p->states.count; i++)
        fl_ways_add(&p->search.ways, &p->states.states[i], false, &run->options.policy);
    fl_search_run(&p->search);
    if (p == &j->target)
        fl_note_way(j->row, &p->search);
    if (p->search.user) {
        fl_expect(p, p->search.best->user);
        fl_allow_failures(&j->visit->peer, 0);
    }
    return p->search.user != NULL;
}

static bool look_at(fl_job *j, fl_party *p)
{
    fl_diagnosis *out = &j->visit->diagnosis;
    if (fl_find_keys(j, p))
        return true;
    fl_explain_search(&p->search, out);
    if (fl_blames_key(out->verdict))
        fl_add_clause(out, "that goes for the lines of both OLD and NEW, and 'usmkit probe' also "
                           "tries other protocols");
    if (fl_blames_key(out->verdict) || out->verdict == FL_NO_ANSWER)
        fl_suspect(&j->rotation->suspects, fl_engine(&j->visit->peer), j->visit->index);
    if (p == &j->admin && p->states.count)
        j->row->user = p->states.states[0].is.name;
    return false;
}

bool fl_look(fl_job *j)
{
    if (!look_at(j, j->actor))
        return false;
    /* Some agents fail a whole GET for one object that they lack. */
    const fl_pdu *response = &j->actor->search.response;
    if (response->error && response->error_index > 1 && j->lock_request.count > 1) {
        j->lock_request.count = 1;
        if (!look_at(j, j->actor))
            return false;
    }
    j->boots = j->visit->peer.clock.latest.boots;
    return j->actor == &j->target || look_at(j, &j->target);
}

bool fl_get_keys(fl_job *j, uk_keys **held, uk_keys **goal)
{
    const fl_search *search = &j->target.search;
    const fl_user *line = fl_goal_of(&j->target);
    const fl_way way = {.user = line, .auth = line->is.auth, .priv = line->is.priv};
    uk_span engine = fl_engine(&j->visit->peer);
    uk_user *user = fl_way_user(&way, &j->visit->run->shared.master_keys);
    *held = uk_user_keys(search->user, engine, fl_way_level(&way));
    *goal = user ? uk_user_keys(user, engine, fl_way_level(&way)) : NULL;
    uk_user_free(user);
    return *held && *goal;
}

unsigned fl_keys_left(fl_job *j)
{
    uk_keys *held = NULL;
    uk_keys *goal = NULL;
    unsigned keys = fl_get_keys(j, &held, &goal) ? fl_keys_to_change(held, goal) : FL_AUTH_KEY;
    uk_keys_release(held);
    uk_keys_release(goal);
    return keys;
}
