#include "users.h"

#include <stdlib.h>

static int compare_engines(uk_span a, uk_span b)
{
    if (a.len != b.len)
        return a.len < b.len ? -1 : 1;
    return a.len ? memcmp(a.data, b.data, a.len) : 0;
}

static int compare(const void *a, const void *b)
{
    const fl_user *x = a;
    const fl_user *y = b;
    int order = compare_engines(x->is.engine, y->is.engine);
    return order ? order : (x->position > y->position) - (x->position < y->position);
}

void fl_users_index(fl_users *users)
{
    users->all = cli_zeroed((users->store.count + 1) * sizeof *users->all);
    for (const cred_user *user = users->store.first; user; user = user->later, users->count++)
        users->all[users->count] =
            (fl_user){user->is, user->auth_left_out, user->priv_left_out, users->count};
    qsort(users->all, users->count, sizeof *users->all, compare);
}

void fl_users_clear(fl_users *users)
{
    free(users->all);
    cred_clear(&users->store);
}

fl_user_range fl_users_for(const fl_users *users, uk_span engine)
{
    size_t low = 0;
    for (size_t high = users->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_engines(users->all[middle].is.engine, engine) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    fl_user_range range = {users->all + low, users->all + low};
    while (range.end < users->all + users->count && uk_span_equal(range.end->is.engine, engine))
        range.end++;
    return range;
}
