#include "user_rows.h"

#include "netsnmp/config/saved_users.h"
#include "netsnmp/tables/user_table.h"

/* Serials only grow, so no change to a directory leaves both of these as they were. */
typedef struct {
    size_t count;
    uint64_t newest;
} edition;

static struct {
    mib_user_row *rows;
    size_t count;
    edition hosted;
    edition lines;
    uint64_t readings; /* each may change which saved users are ignored */
} sorted;

static oid *append_string(oid *out, uk_span text)
{
    *out++ = text.len;
    for (size_t i = 0; i < text.len; i++)
        *out++ = text.data[i];
    return out;
}

size_t mib_user_index(const mib_user_row *row, oid index[MIB_USER_INDEX_MAX])
{
    oid *end = append_string(append_string(index, row->user->is.name), row->user->is.engine);
    *end++ = row->line;
    return (size_t)(end - index);
}

static int compare_rows(const void *left, const void *right)
{
    const mib_user_row *a = left;
    const mib_user_row *b = right;
    int order = uk_span_compare(a->user->is.name, b->user->is.name);
    if (order == 0)
        order = uk_span_compare(a->user->is.engine, b->user->is.engine);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

static bool add_row(uk_user *user, void *directory)
{
    oid line = directory == &host.settings.users ? user->position : 0;
    if (line || !host_saved_user_is_ignored(user->is.engine, user->is.name))
        sorted.rows[sorted.count++] = (mib_user_row){user, line};
    return false;
}

static bool is_edition(edition seen, const uk_directory *directory)
{
    return seen.count == directory->table.count && seen.newest == directory->newest;
}

static void sort_if_changed(void)
{
    uk_directory *hosted = host_users_recent();
    uk_directory *lines = &host.settings.users;
    if (sorted.rows && is_edition(sorted.hosted, hosted) && is_edition(sorted.lines, lines) &&
        sorted.readings == host.readings)
        return;

    mib_user_rows_clear();
    sorted.hosted = (edition){hosted->table.count, hosted->newest};
    sorted.lines = (edition){lines->table.count, lines->newest};
    sorted.readings = host.readings;
    sorted.rows = calloc(sorted.hosted.count + sorted.lines.count + 1, sizeof *sorted.rows);
    if (!sorted.rows)
        return;
    uk_directory_sweep(hosted, add_row, hosted);
    uk_directory_sweep(lines, add_row, lines);
    qsort(sorted.rows, sorted.count, sizeof *sorted.rows, compare_rows);
}

const mib_user_row *mib_user_row_from(const oid *index, size_t len, bool inclusive)
{
    sort_if_changed();
    size_t low = 0;
    for (size_t high = sorted.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        oid other[MIB_USER_INDEX_MAX];
        int order =
            snmp_oid_compare(other, mib_user_index(&sorted.rows[middle], other), index, len);
        if (order < 0 || (order == 0 && !inclusive))
            low = middle + 1;
        else
            high = middle;
    }
    return low < sorted.count ? &sorted.rows[low] : NULL;
}

void mib_user_rows_clear(void)
{
    free(sorted.rows);
    sorted.rows = NULL;
    sorted.count = 0;
}
