#include "trial_hint.h"

#include "variations.h"

#include <stdlib.h>

/*
 * A variation that fails adds to a user's effort, and each failing message takes 1 away,
 * so a flood of failures costs little more per message than a check. Reeder's key
 * extension hashes a megabyte, and may use only half of the allowance.
 */
enum { TRIAL_COST = 8, REEDER_COST = 1 << 9, EFFORT_MAX = 1 << 18 };
/* One user at one engine is searched for at each of its first failures, then now and again. */
enum { EAGER_SEARCHES = 16, SEARCH_EVERY = 256 };
/* A shorter MAC could fit by chance. */
enum { CUT_MAC_MIN = 4 };

uk_user *vf_ready_user(vf_doctor *doctor, const uk_user_line *line, uk_span engine)
{
    uk_user *user = uk_user_from_line(line, &doctor->master_keys);
    uk_keys *keys = user ? uk_user_localize(user, engine) : NULL;
    if (keys)
        uk_user_remember(user, keys);
    uk_keys_release(keys);
    return user;
}

void vf_drop_privacy(uk_user_line *line)
{
    line->priv = NULL;
    hc_wipe(&line->priv_secret, sizeof line->priv_secret);
}

void vf_note_engine(vf_doctor *doctor, uk_span engine)
{
    for (size_t i = 0; i < VF_RECENT_ENGINES; i++)
        if (engine.len == 0 ||
            uk_span_equal(engine, (uk_span){doctor->recent[i].id, doctor->recent[i].len}))
            return;
    vf_engine_id *slot = &doctor->recent[doctor->engines_seen++ % VF_RECENT_ENGINES];
    slot->len = engine.len;
    uk_span_copy(slot->id, engine);
}

/* Whether the MAC is the start of the right HMAC. USM rightly has no call for that. */
static bool mac_starts_right(const uk_user *user, const uk_message *msg)
{
    static const uint8_t zeros[UK_MAC_MAX];
    uk_span mac = msg->auth_params;
    if (!user->recent || !user->recent->auth.protocol || mac.len < CUT_MAC_MIN ||
        mac.len > user->is.auth->key_len)
        return false;
    size_t before = (size_t)(mac.data - msg->whole.data);
    uint8_t digest[HC_MAX_DIGEST];
    hc_hmac_ctx hmac;
    hc_hmac_init(&hmac, &user->recent->auth.pads);
    hc_hmac_update(&hmac, msg->whole.data, before);
    hc_hmac_update(&hmac, zeros, mac.len);
    hc_hmac_update(&hmac, mac.data + mac.len, msg->whole.len - before - mac.len);
    return hc_hmac_final(&hmac, digest, user->is.auth->key_len) &&
           hc_equal(digest, mac.data, mac.len);
}

static bool decrypts(vf_doctor *doctor, uk_user *user, const uk_message *msg)
{
    uk_outcome outcome;
    uk_process_incoming(&(uk_receiver){.role = UK_OBSERVER}, msg, &(uk_candidates){1, {user}},
                        doctor->plaintext, &outcome);
    uk_keys_release(outcome.keys);
    return outcome.status == UK_OK;
}

static bool fits(vf_doctor *doctor, uk_user *user, const uk_message *msg, bool is_about_privacy)
{
    return user && (is_about_privacy ? decrypts(doctor, user, msg) : mac_starts_right(user, msg));
}

typedef struct {
    vf_doctor *doctor;
    vf_case *known;
    const uk_message *msg;
    bool is_about_privacy;
    bool is_partial;
    vf_variation variation;
} search;

static bool is_slow(const uk_user_line *line)
{
    return line->priv->extension == UK_EXTEND_REEDER && line->priv->key_len > line->auth->key_len;
}

static bool try_variation(search *s, cred_user *given, size_t number)
{
    uk_user_line *line = &s->variation.line;
    cred_to_line(given, line);
    if (!vf_vary(s->doctor, s->msg, s->is_about_privacy, number, &s->variation))
        return false;
    bool is_costly = s->is_about_privacy && is_slow(line);
    if (is_costly && given->effort > EFFORT_MAX / 2) {
        s->is_partial = true;
        return false;
    }
    if (!s->is_about_privacy)
        vf_drop_privacy(line); /* so that no second master key is derived */

    uk_user *user = vf_ready_user(s->doctor, line, s->msg->engine);
    if (!fits(s->doctor, user, s->msg, s->is_about_privacy)) {
        given->effort += is_costly ? REEDER_COST : TRIAL_COST;
        uk_user_free(user);
        return false;
    }
    vf_case_clear(s->known);
    *s->known = (vf_case){.fitting = user,
                          .is_about_privacy = s->is_about_privacy,
                          .mac_len = s->msg->auth_params.len,
                          .hint = cli_need(strdup(s->variation.hint))};
    given->last_fit = number;
    return true;
}

/* What explained this user at one engine is likely to at the next, so the round starts there. */
static bool try_variations(search *s, cred_user *given)
{
    size_t count = vf_variation_count(s->is_about_privacy);
    if (given->effort > EFFORT_MAX) {
        s->is_partial = true;
        return false;
    }
    size_t first = given->last_fit;
    for (size_t i = 0; i < count; i++)
        if (try_variation(s, given, (first + i) % count))
            return true;
    return false;
}

static bool run_search(vf_doctor *doctor, vf_case *known, const uk_message *msg,
                       cred_user *const *given, size_t count, bool is_about_privacy)
{
    search s = {.doctor = doctor, .known = known, .msg = msg, .is_about_privacy = is_about_privacy};
    bool found = false;
    for (size_t i = 0; i < count && !found; i++)
        found = try_variations(&s, given[i]);
    doctor->skipped += !found && s.is_partial;
    known->ruled_out[is_about_privacy] |= !found && !s.is_partial;
    hc_wipe(&s.variation.line, sizeof s.variation.line);
    return found;
}

const char *vf_trial_hint(vf_doctor *doctor, vf_case *known, const uk_message *msg,
                          cred_user *const *given, size_t count, bool is_about_privacy)
{
    if (known->is_about_privacy == is_about_privacy && known->mac_len == msg->auth_params.len &&
        fits(doctor, known->fitting, msg, is_about_privacy))
        return known->hint;

    for (size_t i = 0; i < count; i++)
        given[i]->effort -= given[i]->effort > 0;
    if (++known->misses > EAGER_SEARCHES && known->misses % SEARCH_EVERY != 0) {
        doctor->skipped++;
        return NULL;
    }
    return run_search(doctor, known, msg, given, count, is_about_privacy) ? known->hint : NULL;
}

void vf_case_clear(vf_case *known)
{
    uk_user_free(known->fitting);
    free(known->hint);
    *known = (vf_case){0};
}
