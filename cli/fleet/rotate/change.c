/*
 * A KeyChange turns the key that it was made for into the new one, and any other into garbage. So:
 *
 * - The lock is read before the keys are confirmed. A manager that changes them later should move
 *   the lock, and our SET then fails. snmpusm does not, so the SET follows without any wait.
 * - A SET is sent once, under the boot count at which the lock was read. snmpd's lock starts at 0
 *   on each boot, and it is the time window that stops a copy from the boot before.
 * - Whatever became of a SET, the next step is to ask which keys hold. Nothing else is kept, so
 *   a run that was killed leaves nothing to recover.
 */
#include "change.h"

#include "command.h"
#include "fleet/search/explain.h"
#include "fleet/talk/engine_id.h"
#include "fleet/talk/pool.h"
#include "job.h"
#include "user_table.h"

#include <stdlib.h>

enum {
    /* A low --max-failures must not make a device seem locked out. */
    PROOF_FAILURES_MIN = 12,
    PROOF_PASSES = 2,
    UNSTEADY_PROOF_PASSES = 5,
};

static fl_asker asker_of(const fl_job *j)
{
    const fl_way *actor = j->actor->search.best;
    return (fl_asker){actor->user->is.name, fl_way_level(actor), j->actor == &j->target,
                      j->target.search.best->priv != NULL};
}

static long lock_of(const fl_job *j)
{
    return j->actor->search.response.bindings[0].number;
}

/* False if the SET was refused for the saving alone, and is worth sending without it. */
static bool ask_for_change(fl_job *j, fl_change *change, uk_level level)
{
    fl_peer *peer = &j->visit->peer;
    const fl_pdu *response = &j->answer.response;
    if (j->saving != FL_SAVING_REFUSED && fl_can_save(&j->actor->search.response)) {
        j->saving = FL_SAVING_ASKED;
        fl_add_saving(change);
    }
    peer->link.jumps_queue = true;
    fl_ask(peer, j->actor->search.user, level, &change->request, &j->answer);
    peer->link.jumps_queue = false;
    if (j->saving != FL_SAVING_ASKED || j->answer.kind != FL_RESPONSE || !response->error ||
        response->error_index != (long)change->request.count)
        return true;
    j->saving = FL_SAVING_REFUSED;
    return false;
}

static void send_change(fl_job *j)
{
    const fl_asker asker = asker_of(j);
    uk_keys *held = NULL;
    uk_keys *goal = NULL;
    fl_change change;
    j->answer = (fl_answer){.kind = FL_SILENCE};
    j->is_worth_repeating = false;
    if (j->visit->peer.clock.latest.boots == j->boots && fl_get_keys(j, &held, &goal) &&
        fl_change_request(held, goal, lock_of(j), asker.is_own, &change))
        j->is_worth_repeating = !ask_for_change(j, &change, asker.level);
    j->sets++;
    hc_wipe(&change, sizeof change);
    uk_keys_release(held);
    uk_keys_release(goal);
}

/* Whether some authentication key met nothing but silence, and so may be the one that holds. */
static bool has_ignored_a_key(const fl_search *search)
{
    for (const fl_way *way = search->ways.all; way < search->ways.all + search->ways.count; way++)
        if (fl_is_unanswered(way) && !fl_key_is_known(way))
            return true;
    return false;
}

static void halt(fl_job *j, fl_path path)
{
    fl_visit *v = j->visit;
    bool is_locked_out = path == FL_STEADY && !has_ignored_a_key(&j->target.search);
    if (is_locked_out)
        fl_conclude(
            &v->diagnosis, FL_LOCKED_OUT, FL_STEP_MAC,
            "after the change it answers to neither the old nor the new keys, so the run was "
            "stopped; set the user's keys on the device itself, and take all devices of "
            "its model out of the list before you run this again");
    else
        fl_conclude(&v->diagnosis, FL_NO_ANSWER, FL_STEP_REACH,
                    "%s, so the run was stopped; which keys it has is not known, so look again "
                    "without --apply before you go on",
                    path == FL_GONE ? "it has been silent since the change"
                    : path == FL_UNSTEADY
                        ? "its answers since the change are lost or late"
                        : "since the change it answers discovery, but not this user");
    fl_stop();
    fl_end_progress(v->run);
    cli_error(is_locked_out ? "stopped: %s answers to neither the old nor the new keys"
                            : "stopped: the change at %s could not be confirmed",
              v->run->options.hosts.texts[v->index]);
}

/* A device that was restarting, or saving its keys, may be back only when one search is over. */
static bool prove(fl_job *j)
{
    fl_peer *peer = &j->visit->peer;
    fl_path path = FL_STEADY;
    if (j->answer.kind != FL_RESPONSE || !j->answer.response.error)
        fl_expect(&j->target, fl_goal_of(&j->target));
    for (int pass = 0;
         path != FL_GONE && pass < (path == FL_STEADY ? PROOF_PASSES : UNSTEADY_PROOF_PASSES);
         pass++) {
        fl_allow_failures(peer, PROOF_FAILURES_MIN);
        if (fl_find_keys(j, &j->target))
            return true;
        if (!fl_rests_on_silence(&j->target.search)) {
            path = FL_STEADY;
            break;
        }
        path = fl_test_path(peer);
        if (path == FL_STEADY && pass == PROOF_PASSES - 1 && fl_hears_late_answer(peer))
            path = FL_UNSTEADY;
    }
    halt(j, path);
    return false;
}

bool fl_hold_back(fl_rotation *rotation, uk_span engine, size_t place)
{
    size_t suspect = fl_suspect_for(&rotation->suspects, engine, place);
    if (rotation->ignores_wrong_keys || suspect == SIZE_MAX)
        return false;
    if (suspect < rotation->held_back_by)
        rotation->held_back_by = suspect;
    return true;
}

/*
 * One device first, and then one more at a time for each that went well, in the list's order. A
 * repeated run first hears the devices that follow, as one of them may be a suspect.
 */
static bool may_change(const void *context)
{
    const fl_job *j = context;
    const fl_rotation *rotation = j->rotation;
    if (!rotation->has_begun && rotation->suspects.changed_earlier && !fl_do_all_others_await())
        return false;
    size_t window = rotation->devices_changed;
    window = window < 1 ? 1 : window > FL_WINDOW_MAX ? FL_WINDOW_MAX : window;
    return j->visit->index < fl_oldest_visit() + window;
}

/* Unlike a KeyChange, this may be sent any number of times. */
static bool save_keys(fl_job *j)
{
    fl_peer *peer = &j->visit->peer;
    fl_change change = {.request.type = UK_PDU_SET};
    fl_answer answer = {.kind = FL_SILENCE};
    fl_add_saving(&change);
    for (unsigned i = 0; i <= peer->manners->retries && answer.kind == FL_SILENCE; i++)
        fl_ask(peer, j->actor->search.user, asker_of(j).level, &change.request, &answer);
    return answer.kind == FL_RESPONSE && !answer.response.error;
}

/* Nothing shows whether an earlier run had snmpd save its change, so --apply asks for it again. */
static bool may_be_unsaved(fl_job *j)
{
    const fl_pdu *lock = &j->actor->search.response;
    fl_engine_parts parts;
    fl_decode_engine_id(fl_engine(&j->visit->peer), &parts);
    if (parts.enterprise != FL_NET_SNMP && !fl_can_save(lock))
        return false;
    if (j->sets)
        j->device->is_saved = j->saving == FL_SAVING_ASKED;
    else if (fl_is_lock_untouched(lock))
        return false;
    else if (!j->device->is_saved && j->rotation->applies && fl_can_save(lock))
        j->device->is_saved = save_keys(j);
    return !j->device->is_saved;
}

static void report_new_keys(fl_job *j)
{
    fl_diagnosis *out = &j->visit->diagnosis;
    fl_conclude(out, j->sets ? FL_CHANGED : FL_ALREADY, FL_STEP_COUNT, "%s", "");
    out->needs_attention = j->target.states.stays;
    if (j->target.states.stays)
        fl_add_hint(out, "NEW gives it the keys that it has in OLD, so nothing was changed");
    else if (may_be_unsaved(j))
        fl_warn_of_unsaved_keys(j->sets > 0, out);
}

static void report_failed_change(const fl_job *j)
{
    fl_diagnosis *out = &j->visit->diagnosis;
    const fl_asker asker = asker_of(j);
    if (j->answer.kind == FL_RESPONSE && j->answer.response.error)
        fl_explain_refusal(&j->answer.response, &asker, out);
    else if (j->answer.kind == FL_RESPONSE)
        fl_conclude(out, FL_REFUSED, FL_STEP_READ,
                    "it acknowledges the change, but keeps its keys; it may not carry out a "
                    "KeyChange, or only at its next start, so do not repeat this before one");
    else if (j->answer.kind == FL_REPORT)
        fl_conclude(out, FL_REFUSED, FL_STEP_READ, "it answers the change with a Report: ");
    else
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_READ,
                    "it answers reads but not the change, and keeps its keys; run this again");
    if (j->answer.kind == FL_REPORT)
        fl_explain_report(j->answer.report, false, out);
}

/* What held when the last SET was sent. */
typedef struct {
    unsigned keys;
    long lock;
    uint32_t boots;
} snapshot;

/* A SET that may have been taken, and yet shows no effect, must not be followed by another. */
static bool may_repeat(const fl_job *j, snapshot before, unsigned keys)
{
    if (j->is_worth_repeating)
        return true;
    if (j->sets > j->visit->peer.manners->retries + 1)
        return false;
    if (keys != before.keys || j->boots != before.boots)
        return true;
    return j->answer.kind == FL_RESPONSE ? fl_is_lock_refusal(&j->answer.response)
                                         : lock_of(j) == before.lock;
}

/* False, with the verdict, unless a SET is due. */
static bool is_due(fl_job *j, snapshot before, unsigned keys)
{
    static const char *const plans[] = {"", "its authentication key", "its privacy key",
                                        "both keys"};
    fl_diagnosis *out = &j->visit->diagnosis;
    const fl_asker asker = asker_of(j);
    if (!keys)
        report_new_keys(j);
    else if (!fl_check_lock(&j->actor->search.response, &asker, out))
        return false;
    else if (!j->rotation->applies)
        fl_conclude(out, FL_WOULD_CHANGE, FL_STEP_COUNT,
                    "--apply would change %s, if the device allows the write", plans[keys]);
    else if (j->sets && !may_repeat(j, before, keys))
        report_failed_change(j);
    else
        return true;
    return false;
}

static void rotate(fl_job *j)
{
    fl_link *link = &j->visit->peer.link;
    snapshot before = {0};
    while (fl_look(j)) {
        unsigned keys = fl_keys_left(j);
        if (!is_due(j, before, keys))
            return;
        bool must_wait = !may_change(j);
        if (!fl_await(may_change, j))
            return;
        j->rotation->has_begun = true;
        if (!j->sets && fl_hold_back(j->rotation, fl_engine(&j->visit->peer), j->visit->index)) {
            fl_conclude(&j->visit->diagnosis, FL_UNFINISHED, FL_STEP_READ,
                        "it was left alone, because another device in the list answers to "
                        "neither the old nor the new keys, as if an earlier run had locked it out");
            return;
        }
        if (must_wait)
            continue;
        before = (snapshot){keys, lock_of(j), j->boots};
        link->must_finish = true;
        send_change(j);
        bool is_proved = prove(j);
        link->must_finish = false;
        if (!is_proved)
            return;
        if (!fl_keys_left(j)) {
            report_new_keys(j);
            return;
        }
    }
}

static void report_no_goal(fl_visit *v, uk_span name)
{
    if (fl_lacks_user(&v->peer, name))
        fl_conclude(&v->diagnosis, FL_UNKNOWN_USER, FL_STEP_USER,
                    "it has no user of this name, and NEW has no line for its engine ID");
    else if (!fl_is_stopped())
        fl_conclude(&v->diagnosis, FL_NO_CREDENTIALS, FL_STEP_USER,
                    "NEW has no line for this user at this engine ID, so its keys stay as they "
                    "are; check the -e of its lines");
}

void fl_rotate_user(fl_rotation *rotation, fl_device *device, uk_span name, fl_row *row)
{
    fl_visit *visit = device->visit;
    const fl_plan *plan = &rotation->plan;
    uk_span engine = fl_engine(&visit->peer);
    fl_job *j = cli_zeroed(sizeof *j);
    j->rotation = rotation;
    j->device = device;
    j->visit = visit;
    j->row = row;
    j->actor = plan->admin.len && !uk_span_equal(plan->admin, name) ? &j->admin : &j->target;
    fl_lock_request(engine, name, &j->lock_request);
    fl_plan_states(plan, name, engine, &j->target.states);
    fl_plan_states(plan, plan->admin, engine, &j->admin.states);

    bool has_goal = j->target.states.count > 0;
    for (size_t i = 0; i < j->target.states.count; i++)
        has_goal &= j->target.states.goals[i] != NULL;
    row->user = name;
    if (has_goal)
        rotate(j);
    else
        report_no_goal(visit, name);
    fl_search_clear(&j->target.search);
    fl_search_clear(&j->admin.search);
    free(j);
}
