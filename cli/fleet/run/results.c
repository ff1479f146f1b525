#include "results.h"

#include <stdio.h>
#include <stdlib.h>

void fl_results_start(fl_results *results, size_t count)
{
    results->rows = cli_zeroed(count * sizeof *results->rows);
    results->count = count;
}

void fl_results_clear(fl_results *results)
{
    for (size_t i = 0; i < results->count; i++) {
        const fl_row *first = &results->rows[i];
        for (fl_row *row = first->next, *next; row; row = next) {
            next = row->next;
            free(row->engine);
            free(row);
        }
        free(first->engine);
    }
    free(results->rows);
    uk_table_clear(&results->by_address);
    cli_map_clear(&results->texts);
}

static uk_span address_key(const fl_row *row)
{
    return uk_span_of(&row->address, offsetof(uk_address, port) + sizeof row->address.port);
}

bool fl_same_address(const fl_row *a, const fl_row *b)
{
    return uk_span_equal(address_key(a), address_key(b));
}

bool fl_claim_address(fl_results *results, fl_row *row)
{
    uint64_t hash = uk_table_hash(address_key(row));
    for (uk_node *n = uk_table_first(&results->by_address, hash); n; n = uk_table_next(n)) {
        fl_row *earlier = (fl_row *)n;
        if (fl_same_address(earlier, row) && earlier->is_tcp == row->is_tcp) {
            row->twin = earlier;
            return false;
        }
    }
    cli_need(uk_table_insert(&results->by_address, &row->node, hash) ? row : NULL);
    return true;
}

void fl_set_engine(fl_row *row, uk_span engine)
{
    free(row->engine);
    row->engine = cli_zeroed(1 + engine.len);
    row->engine[0] = (uint8_t)engine.len;
    uk_span_copy(row->engine + 1, engine);
}

uk_span fl_row_engine(const fl_row *row)
{
    return row->engine ? (uk_span){row->engine + 1, row->engine[0]} : (uk_span){NULL, 0};
}

static fl_text *keep(fl_results *results, const char *text)
{
    uk_span key = uk_span_of_text(text);
    fl_text *kept = key.len ? cli_map_find(&results->texts, key) : NULL;
    if (kept || !key.len)
        return kept;
    kept = cli_map_add(&results->texts, key, sizeof *kept + key.len + 1);
    memcpy(kept->text, text, key.len + 1);
    return kept;
}

void fl_set_diagnosis(fl_results *results, fl_row *row, const fl_diagnosis *diagnosis)
{
    row->verdict = (uint8_t)diagnosis->verdict;
    row->step = (uint8_t)diagnosis->step;
    row->needs_attention = diagnosis->needs_attention;
    row->hint = keep(results, diagnosis->hint);
}

void fl_add_finding(fl_results *results, fl_row *row, fl_finding finding, const char *note)
{
    char notes[2 * FL_HINT_SIZE];
    row->findings |= (uint8_t)(1U << finding);
    if (!note)
        return;
    snprintf(notes, sizeof notes, "%s%s%s: %s", row->notes ? row->notes->text : "",
             row->notes ? "\n" : "", fl_finding_name(finding), note);
    row->notes = keep(results, notes);
}

static void drop_next(fl_row *row)
{
    fl_row *next = row->next;
    row->next = next->next;
    free(next->engine);
    free(next);
}

/* The first row stays where it is, and keeps what was found of the device as a whole. */
static void drop_first(fl_row *first)
{
    fl_row second = *first->next;
    second.node = first->node;
    second.next = first->next;
    second.engine = first->engine;
    second.findings = first->findings;
    second.notes = first->notes;
    *first = second;
    drop_next(first);
}

void fl_drop_rows(fl_results *results, bool (*is_needless)(const fl_row *row, const void *context),
                  const void *context)
{
    for (size_t i = 0; i < results->count; i++) {
        fl_row *first = &results->rows[i];
        for (fl_row *row = first; row->next;)
            if (row->next->is_optional && is_needless(row->next, context))
                drop_next(row);
            else
                row = row->next;
        if (first->next && first->is_optional && is_needless(first, context))
            drop_first(first);
    }
}

const fl_row *fl_row_of(const fl_results *results, size_t index)
{
    const fl_row *row = &results->rows[index];
    return row->twin ? row->twin : row;
}

const char *fl_finding_name(fl_finding finding)
{
    static const char *const names[FL_FINDING_COUNT] = {
        "duplicate-engine-id", "weak-protocol", "bad-engine-id", "bad-clock", "wrong-engine"};
    return names[finding];
}
