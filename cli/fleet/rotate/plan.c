#include "plan.h"

#include "command.h"
#include "usm/base/text.h"

#include <stdlib.h>

static const uk_span any_engine = {NULL, 0};

/* A name's lines at an engine: those for that engine, then those for any. */
typedef struct {
    size_t count;
    const fl_user *lines[UK_CANDIDATES_MAX];
} namesakes;

static void add_lines(const fl_users *users, uk_span name, uk_span engine, namesakes *found)
{
    const fl_user_range range = fl_users_for(users, engine);
    for (const fl_user *user = range.first; user < range.end; user++)
        if (uk_span_equal(user->is.name, name) && found->count < UK_COUNT(found->lines))
            found->lines[found->count++] = user;
}

static namesakes lines_of(const fl_users *users, uk_span name, uk_span engine)
{
    namesakes found = {0};
    if (engine.len)
        add_lines(users, name, engine, &found);
    add_lines(users, name, any_engine, &found);
    return found;
}

static bool same_protocols(const fl_user *a, const fl_user *b)
{
    return a->is.auth == b->is.auth && a->is.priv == b->is.priv;
}

static bool same_keys(const fl_user *a, const fl_user *b)
{
    return same_protocols(a, b) && fl_same_secret(a->is.auth_key, b->is.auth_key) &&
           fl_same_secret(a->is.priv_key, b->is.priv_key);
}

static const fl_user *first_like(const namesakes *found, const fl_user *user)
{
    for (size_t i = 0; i < found->count; i++)
        if (same_protocols(found->lines[i], user))
            return found->lines[i];
    return NULL;
}

static void add_state(fl_states *out, const fl_user *auth, const fl_user *priv, const fl_user *goal)
{
    fl_user state = {.is = auth->is};
    state.is.priv_key = priv->is.priv_key;
    for (size_t i = 0; i < out->count; i++)
        if (same_keys(&out->states[i], &state))
            return;
    if (out->count < FL_USERS_MAX) {
        out->states[out->count] = state;
        out->goals[out->count++] = goal;
    }
}

void fl_plan_states(const fl_plan *plan, uk_span name, uk_span engine, fl_states *out)
{
    const namesakes olds = lines_of(&plan->old_users, name, engine);
    const namesakes news = lines_of(&plan->new_users, name, engine);
    out->count = 0;
    for (size_t i = 0; i < olds.count; i++)
        add_state(out, olds.lines[i], olds.lines[i], first_like(&news, olds.lines[i]));
    for (size_t i = 0; i < news.count; i++)
        add_state(out, news.lines[i], news.lines[i], first_like(&news, news.lines[i]));
    for (size_t i = 0; i < olds.count; i++) {
        const fl_user *goal = first_like(&news, olds.lines[i]);
        if (goal) {
            add_state(out, goal, olds.lines[i], goal);
            add_state(out, olds.lines[i], goal, goal);
        }
    }
    out->stays = olds.count && news.count && out->count == 1;
}

static void tell(uk_span name, const char *text)
{
    char shown[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    cli_error("user \"%s\": %s", uk_escape(name, shown, sizeof shown), text);
}

static bool refuse(uk_span name, const char *reason)
{
    tell(name, reason);
    return false;
}

static bool has_like_of_each(const namesakes *found, const namesakes *wanted)
{
    for (size_t i = 0; i < wanted->count; i++)
        if (!first_like(found, wanted->lines[i]))
            return false;
    return true;
}

/* Wherever both files have a user, they must have it with the same protocols. */
static bool keeps_protocols(const fl_plan *plan, const fl_users *users)
{
    for (const fl_user *user = users->all; user < users->all + users->count; user++) {
        const namesakes olds = lines_of(&plan->old_users, user->is.name, user->is.engine);
        const namesakes news = lines_of(&plan->new_users, user->is.name, user->is.engine);
        if (olds.count && news.count &&
            !(has_like_of_each(&news, &olds) && has_like_of_each(&olds, &news)))
            return refuse(user->is.name,
                          "OLD and NEW give it different protocols, and USM can change only keys; "
                          "create a user of another name with the new protocols on each device, "
                          "move the pollers to it, and then delete this one");
    }
    return true;
}

static bool has_name(const fl_users *users, uk_span name)
{
    for (const fl_user *user = users->all; user < users->all + users->count; user++)
        if (uk_span_equal(user->is.name, name))
            return true;
    return false;
}

static bool check_new_line(fl_plan *plan, const fl_user *line)
{
    const namesakes news = lines_of(&plan->new_users, line->is.name, line->is.engine);
    const cred_user *known = cred_find_similar(&plan->old_users.store, line->is.name);
    if (!known)
        return refuse(line->is.name, "it is in NEW but not in OLD; rotate creates no users");
    if (!uk_span_equal(known->is.name, line->is.name) && !has_name(&plan->old_users, line->is.name))
        return refuse(line->is.name,
                      "it is in NEW but not in OLD, which has it in another letter case");
    if (!line->is.auth)
        return refuse(line->is.name, "NEW gives it no keys");
    if (first_like(&news, line) != line)
        return refuse(line->is.name, "NEW gives it two sets of keys; keep only the new one there");
    return true;
}

/* A line that merely stayed as it was, when OLD was copied to make NEW. */
static bool is_unchanged(const fl_plan *plan, const fl_user *line)
{
    const namesakes olds = lines_of(&plan->old_users, line->is.name, line->is.engine);
    for (size_t i = 0; i < olds.count; i++)
        if (same_protocols(olds.lines[i], line) && !same_keys(olds.lines[i], line))
            return false;
    return first_like(&olds, line) != NULL;
}

static bool is_planned(const fl_plan *plan, uk_span name)
{
    for (size_t i = 0; i < plan->count; i++)
        if (uk_span_equal(plan->names[i], name))
            return true;
    return false;
}

static void add_name(fl_plan *plan, uk_span name)
{
    if (is_planned(plan, name))
        return;
    size_t at = plan->count++;
    plan->names[at] = name;
    if (at > 0 && uk_span_equal(plan->names[at - 1], plan->admin)) {
        plan->names[at] = plan->names[at - 1];
        plan->names[at - 1] = name;
    }
}

static bool choose_names(fl_plan *plan)
{
    const fl_user *end = plan->new_users.all + plan->new_users.count;
    bool changes_some = false;
    for (const fl_user *line = plan->new_users.all; line < end; line++)
        changes_some |= !is_unchanged(plan, line);
    for (const fl_user *line = plan->new_users.all; line < end; line++) {
        if (changes_some && is_unchanged(plan, line))
            continue;
        if (!check_new_line(plan, line))
            return false;
        if (plan->count > FL_USERS_MAX)
            break;
        add_name(plan, line->is.name);
    }
    if (plan->count == 0 || plan->count > FL_USERS_MAX)
        cli_error("NEW must change the keys of 1 to 64 users");
    else if (!changes_some)
        cli_error("NEW has the same secrets as OLD, so there is nothing to change; to test them, "
                  "use 'usmkit probe --strict'");
    return changes_some && plan->count <= FL_USERS_MAX;
}

/* It may be meant, or a line that someone forgot to edit. */
static void mention_unchanged(const fl_plan *plan)
{
    const cred_store *store = &plan->new_users.store;
    for (const cred_user *user = store->first; user; user = user->later) {
        const cred_user *first = store->first;
        if (is_planned(plan, user->is.name) || uk_span_equal(user->is.name, plan->admin))
            continue;
        while (!uk_span_equal(first->is.name, user->is.name))
            first = first->later;
        if (first == user)
            tell(user->is.name, "warning: NEW gives it the secrets of OLD, so it is left alone");
    }
}

static bool has_admin(const fl_plan *plan)
{
    const fl_users *users = &plan->old_users;
    for (const fl_user *user = users->all; user < users->all + users->count; user++)
        if (user->is.auth && uk_span_equal(user->is.name, plan->admin))
            return true;
    return refuse(plan->admin, "--admin names it, but no -c file has its keys");
}

bool fl_plan_make(fl_plan *plan)
{
    fl_users_index(&plan->old_users);
    fl_users_index(&plan->new_users);
    plan->names = cli_zeroed((FL_USERS_MAX + 1) * sizeof *plan->names);
    bool ok = keeps_protocols(plan, &plan->old_users) && keeps_protocols(plan, &plan->new_users) &&
              choose_names(plan) && (!plan->admin.len || has_admin(plan));
    if (ok)
        mention_unchanged(plan);
    return ok;
}

void fl_plan_clear(fl_plan *plan)
{
    fl_users_clear(&plan->old_users);
    fl_users_clear(&plan->new_users);
    free(plan->names);
}
