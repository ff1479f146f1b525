/* What is kept of each host until the end: little, since there may be very many. */
#ifndef FL_RESULTS_H
#define FL_RESULTS_H

#include "base/map.h"
#include "fleet/search/verdict.h"
#include "usm/crypto/protocols.h"
#include "usm/message.h"
#include "usm/store/address.h"

typedef enum {
    FL_DUPLICATE_ENGINE_ID,
    FL_WEAK_PROTOCOL,
    FL_BAD_ENGINE_ID,
    FL_BAD_CLOCK,
    FL_OTHER_ENGINE,
    FL_FINDING_COUNT
} fl_finding;

/* Kept once, however many rows have it. */
typedef struct {
    cli_entry entry;
    size_t footnote; /* its number in the table, or 0 */
    char text[];
} fl_text;

typedef struct fl_row {
    uk_node node;        /* among the addresses that have been visited */
    struct fl_row *twin; /* the row that stands for this one, which has the same address */
    struct fl_row *next; /* for another user of this host */
    uk_address address;
    uk_time time;
    uint8_t *engine; /* its length, then the ID; NULL if it was not discovered */
    fl_text *hint;
    fl_text *notes; /* a line on each finding */
    uk_span user;
    const uk_auth_protocol *auth; /* only what the device has shown */
    const uk_priv_protocol *priv;
    uint32_t credential; /* its place among those given, from 1; or 0 */
    uint16_t failures;
    uint8_t verdict;
    uint8_t step;
    uint8_t findings; /* a bit for each */
    bool is_tcp;
    bool is_as_given;
    bool needs_attention; /* whatever its verdict */
    bool is_optional;     /* it tells only of a user whom this device need not have */
} fl_row;

/* Starts zeroed. */
typedef struct {
    fl_row *rows;
    size_t count;
    uk_table by_address;
    cli_map texts;
} fl_results;

void fl_results_start(fl_results *results, size_t count);
void fl_results_clear(fl_results *results);

/* False if an earlier row has the address and transport: then that one is its twin. */
bool fl_claim_address(fl_results *results, fl_row *row);
bool fl_same_address(const fl_row *a, const fl_row *b);

void fl_set_engine(fl_row *row, uk_span engine);
uk_span fl_row_engine(const fl_row *row);
void fl_set_diagnosis(fl_results *results, fl_row *row, const fl_diagnosis *diagnosis);
void fl_add_finding(fl_results *results, fl_row *row, fl_finding finding, const char *note);

/* Drops the optional rows for which `is_needless` is true, but leaves each host one. */
void fl_drop_rows(fl_results *results, bool (*is_needless)(const fl_row *row, const void *context),
                  const void *context);

/* The first row that holds host `index`'s results. */
const fl_row *fl_row_of(const fl_results *results, size_t index);
const char *fl_finding_name(fl_finding finding);

#endif
