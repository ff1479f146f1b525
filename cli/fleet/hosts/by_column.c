/* Chooses the column of hosts by what it holds, and among equals by what its heading says. */
#include "take.h"

#include <stdio.h>
#include <stdlib.h>

/* Ranks, to which a heading adds. A column of rank 0 is taken only with --column. */
enum {
    UNNAMED_MENTIONS = 5,
    NAMES = 10,
    SHARED_ADDRESSES = 25,
    MENTIONS = 80,
    SOME_ADDRESSES = 90,
    ADDRESSES = 100
};
enum { TITLES_MAX = 3 };

typedef struct {
    fl_sheet *sheet;
    unsigned chosen;
    bool is_forced;
    int ranks[FL_COLUMNS_MAX];
    bool stood_in[FL_COLUMNS_MAX];
    bool was_passed_over[FL_COLUMNS_MAX];
    fl_tally passed_over;
} choice;

static bool is_most(const fl_column *c, size_t count)
{
    return count && 2 * count >= c->cells;
}

static bool is_about_device(const fl_column *c)
{
    return fl_says_only(c->says, FL_SAYS_DEVICE | FL_SAYS_KIND | FL_SAYS_MANAGED);
}

/* Any word could be a name, a password too. So here the heading must say so. */
static int rank_names(const fl_column *c)
{
    bool has_domains = is_most(c, c->kinds[FL_DOTTED]);
    size_t names = c->kinds[FL_WORD] + c->kinds[FL_LABEL] + c->kinds[FL_DOTTED];
    bool is_host = c->says & FL_SAYS_HOST_NAME;
    if (!fl_says_only(c->says, FL_SAYS_DEVICE | FL_SAYS_KIND) || !names ||
        (c->says & (FL_SAYS_PORT | FL_SAYS_TRANSPORT)) || !(is_host || is_most(c, names)))
        return 0;
    if (!is_host && !has_domains && (c->says & FL_SAYS_ADDRESS))
        return NAMES - 1; /* a town, or eth0 */
    return NAMES + (has_domains ? 30 : 0) +
           (is_host                  ? 20
            : c->says & FL_SAYS_NAME ? 10
                                     : 0) +
           (c->says & FL_SAYS_MANAGED ? 5 : 0);
}

/* As a poller's address does, or a release such as 8.10.185.0. */
static bool repeats_itself(const fl_sheet *sheet, unsigned column)
{
    cli_map *seen = cli_zeroed(sizeof *seen);
    size_t repeats = 0;
    for (size_t i = 0; i < sheet->count; i++) {
        for (const fl_cell *cell = sheet->entries[i].first; cell; cell = cell->next) {
            if (cell->column != column || cell->kind != FL_IP)
                continue;
            if (cli_map_find(seen, uk_span_of_text(cell->text)))
                repeats++;
            else
                cli_map_add(seen, uk_span_of_text(cell->text), sizeof(cli_entry));
        }
    }
    cli_map_clear(seen);
    free(seen);
    return is_most(&sheet->columns[column], repeats);
}

static int rank(const fl_sheet *sheet, unsigned column)
{
    const fl_column *c = &sheet->columns[column];
    bool says_host = c->says & (FL_SAYS_ADDRESS | FL_SAYS_HOST | FL_SAYS_MANAGED);
    bool is_known = is_about_device(c);
    bool says_address = c->says & FL_SAYS_ADDRESS;
    size_t whole = c->kinds[FL_IP] + (is_known && says_address ? c->kinds[FL_RANGE] : 0);
    bool is_full = is_most(c, c->kinds[FL_IP] + c->kinds[FL_MENTION] + c->kinds[FL_RANGE]);
    bool is_resolver = is_full && (c->says & FL_SAYS_DEVICE) == FL_SAYS_DNS;
    if ((c->says & FL_SAYS_OTHER) || is_resolver)
        return 0;
    if (whole && is_full && !is_known && !says_host && repeats_itself(sheet, column))
        return SHARED_ADDRESSES; /* below a column of host names */
    if (whole && (is_full || (is_known && says_address)))
        return ADDRESSES + (c->says & FL_SAYS_MANAGED ? 40 : 0) + (says_host ? 20 : 0) +
               (is_known ? 10 : 0) + !is_most(c, c->ipv6);
    if (whole && is_known)
        return SOME_ADDRESSES;
    if (c->kinds[FL_MENTION] && is_known)
        return MENTIONS;
    return is_full && c->kinds[FL_MENTION] ? UNNAMED_MENTIONS : rank_names(c);
}

static void choose_by_content(choice *c)
{
    const fl_column *columns = c->sheet->columns;
    for (unsigned i = 0; i < c->sheet->column_count; i++) {
        c->ranks[i] = rank(c->sheet, i);
        int lead = c->ranks[i] - c->ranks[c->chosen];
        if (lead > 0 || (lead == 0 && columns[i].cells > columns[c->chosen].cells))
            c->chosen = i;
    }
    /* Where the one column has no host, each row says so. */
    if (!c->ranks[c->chosen] && !(c->sheet->column_count == 1 && is_about_device(columns)))
        fl_sheet_say(c->sheet, 0, true,
                     "no column clearly holds the devices' addresses or names; choose one with "
                     "--column NAME|NUMBER");
}

/* The last part of a JSON path will do, if no whole heading fits. */
static size_t find_heading(choice *c, const char *wanted, bool by_last_part)
{
    size_t found = 0;
    for (unsigned i = 0; i < c->sheet->column_count; i++) {
        const char *heading = c->sheet->columns[i].heading;
        const char *dot = by_last_part ? strrchr(heading, '.') : NULL;
        if (*heading && fl_same_heading(dot ? dot : heading, wanted) && found++ == 0)
            c->chosen = i;
    }
    return found;
}

static void choose_as_told(choice *c, const char *wanted)
{
    uint32_t number = 0;
    size_t found = find_heading(c, wanted, false);
    found = found ? found : find_heading(c, wanted, true);
    if (!found && uk_decimal_parse(uk_span_of_text(wanted), c->sheet->column_count, &number) &&
        number) {
        found = 1;
        c->chosen = number - 1;
    }
    if (found != 1)
        fl_sheet_say(c->sheet, 0, true,
                     "--column fits %s column; give a heading, or a number from 1 to %u",
                     found ? "more than one" : "no", c->sheet->column_count);
    c->is_forced = true;
}

static bool may_stand_in(const choice *c, unsigned column)
{
    int own = c->ranks[column];
    return !c->is_forced && own >= NAMES &&
           (own == c->ranks[c->chosen] || is_about_device(&c->sheet->columns[column]));
}

/* A word where addresses stand, such as DHCP, is no name. Nor is Total at the foot of names. */
static bool is_name(const choice *c, const fl_cell *cell)
{
    const fl_column *column = &c->sheet->columns[cell->column];
    bool takes_words =
        (column->says & FL_SAYS_HOST_NAME) || (cell->column == c->chosen && !column->kinds[FL_IP]);
    return fl_is_name(cell->kind) && (cell->kind != FL_WORD || takes_words);
}

/* An address comes before a name, and among those the column's rank decides. 0 is unfit. */
static int merit(const choice *c, const fl_cell *cell)
{
    bool is_chosen = cell->column == c->chosen;
    if (!is_chosen && !may_stand_in(c, cell->column))
        return 0;
    int own = 2 * c->ranks[cell->column] + is_chosen;
    if (cell->kind >= FL_RANGE &&
        (is_chosen || cell->kind != FL_MENTION || c->ranks[cell->column] >= MENTIONS))
        return 1000 + own;
    return is_chosen || is_name(c, cell) ? own : 0;
}

/* Without its port. Empty if the cell is no host. */
static void read_target(const fl_cell *cell, fl_value *value, fl_target *target)
{
    fl_read_value(cell->text, value);
    if (fl_parse_host(value->host, target))
        target->name[0] = '\0';
}

static void refuse_rival(const choice *c, const fl_entry *entry, unsigned first, unsigned second)
{
    char titles[2][FL_TITLE_SIZE];
    fl_sheet_say(c->sheet, entry->line, true,
                 "%s and %s hold different addresses, and either could be the device's; choose one "
                 "with --column NAME|NUMBER",
                 fl_sheet_title(c->sheet, first, titles[0]),
                 fl_sheet_title(c->sheet, second, titles[1]));
}

/* `taken` may be NULL. */
static void account_for_others(choice *c, const fl_entry *entry, const fl_cell *taken,
                               const char *name)
{
    for (const fl_cell *cell = entry->first; cell; cell = cell->next) {
        fl_value value;
        fl_target other;
        if (cell->kind == FL_RANGE && taken && fl_is_name(taken->kind))
            fl_count(&c->sheet->ranges, entry->line);
        if (!cell->addresses || (cell == taken && cell->addresses == 1))
            continue;
        read_target(cell, &value, &other);
        bool is_same = strcmp(other.name, name) == 0;
        if (is_same && cell->addresses == 1)
            continue;
        if (taken && !is_same && cell->column != taken->column && cell->kind == FL_IP &&
            taken->kind == FL_IP && !strchr(name, ':') == !strchr(other.name, ':') &&
            !c->is_forced && c->ranks[cell->column] == c->ranks[taken->column])
            refuse_rival(c, entry, taken->column, cell->column);
        c->was_passed_over[cell->column] = true;
        fl_count(&c->passed_over, entry->line);
    }
}

static void take_entry(choice *c, const fl_entry *entry)
{
    const fl_cell *best = NULL;
    for (const fl_cell *cell = entry->first; cell; cell = cell->next)
        if (merit(c, cell) > (best ? merit(c, best) : 0))
            best = cell;
    if (!best || (best->kind < FL_MENTION && !is_name(c, best))) {
        fl_take_no_host(c->sheet, entry, best ? best->kind : FL_EMPTY);
        account_for_others(c, entry, NULL, "");
        return;
    }
    fl_value value;
    fl_target target;
    read_target(best, &value, &target);
    fl_take_host(c->sheet, entry, value.host);
    c->stood_in[best->column] = best->column != c->chosen;
    account_for_others(c, entry, best, target.name);
}

/* Names the first few columns that are marked. False if none is. */
static bool list_titles(const fl_sheet *sheet, const bool *marks, char text[FL_SOURCE_SIZE / 2])
{
    char title[FL_TITLE_SIZE];
    unsigned count = 0;
    for (unsigned i = 0; i < sheet->column_count; i++)
        if (marks[i] && count++ < TITLES_MAX)
            text += sprintf(text, "%s%s", count > 1 ? ", " : "", fl_sheet_title(sheet, i, title));
    if (count > TITLES_MAX)
        sprintf(text, " and %u more", count - TITLES_MAX);
    return count > 0;
}

static void report(const choice *c)
{
    _Static_assert(FL_SOURCE_SIZE / 2 > TITLES_MAX * (FL_TITLE_SIZE + 2) + 32, "room for titles");
    fl_sheet *sheet = c->sheet;
    char title[FL_TITLE_SIZE];
    char others[FL_SOURCE_SIZE / 2];
    bool has_stand_ins = list_titles(sheet, c->stood_in, others);
    if (sheet->column_count > 1)
        snprintf(sheet->hosts->source, sizeof sheet->hosts->source, "%s%s%s",
                 fl_sheet_title(sheet, c->chosen, title),
                 has_stand_ins ? ", or where that has no address, " : "",
                 has_stand_ins ? others : "");
    if (list_titles(sheet, c->was_passed_over, others) &&
        (!c->is_forced || c->was_passed_over[c->chosen]))
        fl_sheet_say(sheet, c->passed_over.line, false,
                     "other addresses are passed over, in %s; --column NAME|NUMBER chooses the "
                     "column, and a cell gives one host",
                     others);
}

void fl_take_by_column(fl_sheet *sheet)
{
    choice *c = cli_zeroed(sizeof *c);
    c->sheet = sheet;
    if (sheet->hosts->column)
        choose_as_told(c, sheet->hosts->column);
    else
        choose_by_content(c);
    fl_survey_ports(sheet);
    for (size_t i = 0; i < sheet->count && !sheet->has_failed; i++)
        take_entry(c, &sheet->entries[i]);
    report(c);
    free(c);
}
