#include "findings.h"

#include "fleet/talk/engine_id.h"

#include <stdio.h>
#include <stdlib.h>

static void check_protocols(fl_results *results, fl_row *row)
{
    bool has_md5 = row->auth && row->auth->hash == HC_MD5;
    bool has_des = row->priv && row->priv->block_len > 1;
    char note[FL_HINT_SIZE];
    if (row->verdict == FL_OK && !row->auth)
        fl_add_finding(results, row, FL_WEAK_PROTOCOL,
                       "it lets this user read without authentication");
    if (!has_md5 && !has_des)
        return;
    snprintf(note, sizeof note, "the user has %s%s%s; move it to SHA-256 and AES",
             has_md5 ? "MD5" : "", has_md5 && has_des ? " and " : "",
             has_des ? row->priv->id.name : "");
    fl_add_finding(results, row, FL_WEAK_PROTOCOL, note);
}

/* By engine ID, and then in the order of the list. */
static int compare(const void *a, const void *b)
{
    const fl_row *x = *(const fl_row *const *)a;
    const fl_row *y = *(const fl_row *const *)b;
    int order = x->engine[0] - y->engine[0];
    order = order ? order : memcmp(x->engine + 1, y->engine + 1, x->engine[0]);
    return order ? order : (x > y) - (x < y);
}

static void check_group(fl_results *results, fl_row **rows, size_t count)
{
    size_t other = 1;
    while (other < count && fl_same_address(rows[0], rows[other]))
        other++;
    if (other == count)
        return;
    char note[FL_HINT_SIZE];
    char addresses[2][UK_ADDRESS_TEXT_SIZE];
    snprintf(note, sizeof note,
             "%s and %s%s have one engine ID; unless they are one device, their keys are equal and "
             "managers confuse their clocks, so give each its own and make the users again",
             uk_address_text(&rows[0]->address, addresses[0]),
             uk_address_text(&rows[other]->address, addresses[1]), count > 2 ? ", at least," : "");
    for (size_t i = 0; i < count; i++)
        fl_add_finding(results, rows[i], FL_DUPLICATE_ENGINE_ID, note);
}

static void find_duplicates(fl_results *results)
{
    fl_row **rows = cli_zeroed(results->count * sizeof(fl_row *));
    size_t count = 0;
    for (size_t i = 0; i < results->count; i++)
        if (fl_row_engine(&results->rows[i]).len)
            rows[count++] = &results->rows[i];
    qsort(rows, count, sizeof(fl_row *), compare);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && uk_span_equal(fl_row_engine(rows[start]), fl_row_engine(rows[end])))
            end++;
        check_group(results, rows + start, end - start);
    }
    free(rows);
}

void fl_audit(fl_run *run)
{
    fl_results *results = &run->results;
    find_duplicates(results);
    for (fl_row *row = results->rows; row < results->rows + results->count; row++) {
        const char *fault = row->engine ? fl_engine_id_fault(fl_row_engine(row)) : NULL;
        for (fl_row *user = row; user; user = user->next)
            check_protocols(results, user);
        if (fault)
            fl_add_finding(results, row, FL_BAD_ENGINE_ID, fault);
        if (row->verdict == FL_NOT_IN_TIME_WINDOW)
            fl_add_finding(results, row, FL_BAD_CLOCK, NULL);
    }
}
