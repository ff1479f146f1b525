#include "user_list.h"

#include "netsnmp/host.h"

static bool out_of_order;

/* Empties the host's list, and returns the users still chained. */
static struct usmUser *take_all(void)
{
    struct usmUser *first = usm_get_userList();
    if (!first)
        return NULL;
    struct usmUser *second = first->next;
    first->next = NULL;
    usm_remove_user(first);
    first->next = second;
    return first;
}

/* Makes a chain of users the host's list, which is empty. */
static void put_back(struct usmUser *first)
{
    if (!first)
        return;
    struct usmUser *second = first->next;
    usm_add_user(first);
    first->next = second;
    if (second)
        second->prev = first;
}

struct usmUser *host_list_catch_user(host_line_parser *parser, const char *token, char *text)
{
    struct usmUser *others = take_all();
    parser(token, text);
    struct usmUser *user = take_all();
    put_back(others);
    return user;
}

void host_list_add_in_front(struct usmUser *user)
{
    user->next = take_all();
    out_of_order |= user->next != NULL;
    put_back(user);
}

typedef struct {
    struct usmUser *user;
    size_t age;
} entry;

/* usmUserTable's order backwards, and among equals the oldest first. */
static int compare_entries(const void *left, const void *right)
{
    const entry *a = right;
    const entry *b = left;
    int order = uk_span_compare(uk_span_of(a->user->engineID, a->user->engineIDLen),
                                uk_span_of(b->user->engineID, b->user->engineIDLen));
    if (order == 0)
        order = uk_span_compare(uk_span_of_text(a->user->name), uk_span_of_text(b->user->name));
    return order ? order : (a->age > b->age) - (a->age < b->age);
}

/*
 * The host adds each user again, so the order and which duplicate wins are its own.
 * Sorting them first only lets it find each place at once.
 */
void host_list_restore_order(void)
{
    struct usmUser *oldest = out_of_order ? take_all() : NULL;
    out_of_order = false;
    if (!oldest)
        return;
    size_t count = 1;
    for (oldest->prev = NULL; oldest->next; oldest = oldest->next)
        count++;

    entry *entries = calloc(count, sizeof *entries);
    size_t age = count;
    for (struct usmUser *user = oldest, *newer; user; user = newer) {
        newer = user->prev;
        age--;
        if (entries)
            entries[age] = (entry){user, age};
        else
            usm_add_user(user);
    }
    if (!entries)
        return;
    qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < count; i++)
        usm_add_user(entries[i].user);
    free(entries);
}
