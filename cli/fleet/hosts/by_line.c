/* Without a header, each line's host is its address, wherever it stands, or else its first name. */
#include "forms.h"
#include "take.h"

#include <stdio.h>

/* What one line has. */
typedef struct {
    const fl_cell *address; /* the first */
    const fl_cell *second;  /* that is not the same */
    size_t cells;
    bool has_range;
    bool has_remark; /* with an address in it, after a full name */
    bool is_all_hosts;
} survey;

/* Whether two names are alike from the dot on that `find` gives: the first, or the last. */
static bool end_alike(const fl_cell *a, const fl_cell *b, char *(*find)(const char *, int))
{
    const char *ends[] = {find(a->text, '.'), find(b->text, '.')};
    return a->kind == FL_DOTTED && b->kind == FL_DOTTED && ends[0] && ends[1] &&
           strcmp(ends[0], ends[1]) == 0;
}

static survey survey_line(const fl_entry *entry)
{
    survey s = {.is_all_hosts = true};
    const fl_cell *first = entry->first;
    for (const fl_cell *cell = first; cell; cell = cell->next, s.cells++) {
        bool is_remark = first->kind == FL_DOTTED && cell->kind == FL_MENTION;
        bool is_address = cell->kind >= FL_MENTION && !is_remark;
        bool is_another =
            s.address ? strcmp(cell->text, s.address->text) != 0 : cell->addresses > 1;
        if (!s.second &&
            ((is_address && is_another) || (cell != first && end_alike(cell, first, strrchr))))
            s.second = cell;
        s.address = !s.address && is_address ? cell : s.address;
        s.has_remark |= is_remark;
        s.has_range |= cell->kind == FL_RANGE;
        s.is_all_hosts &=
            first->kind == FL_IP ? cell->kind == FL_IP : end_alike(cell, first, strchr);
    }
    return s;
}

typedef struct {
    fl_tally crowded; /* lines with several hosts */
    bool is_all_hosts;
    bool is_ragged;
    const fl_cell *address; /* the first of all */
} layout;

static layout survey_sheet(const fl_sheet *sheet)
{
    layout l = {.is_all_hosts = true, .is_ragged = sheet->count == 1};
    size_t cells = 0;
    for (size_t i = 0; i < sheet->count; i++) {
        survey s = survey_line(&sheet->entries[i]);
        if (s.second)
            fl_count(&l.crowded, sheet->entries[i].line);
        l.is_all_hosts &= !s.second || s.is_all_hosts;
        l.is_ragged |= i > 0 && s.cells != cells;
        l.address = l.address ? l.address : s.address;
        cells = s.cells;
    }
    return l;
}

/*
 * Numbers next to the addresses, in `column`, are ports if one of them looks like SNMP's. Further
 * on most must, as they may be VLANs.
 */
static void find_ports(fl_sheet *sheet, unsigned column)
{
    size_t likely[FL_COLUMNS_MAX] = {0};
    fl_tally numbers = {0};
    for (size_t i = 0; i < sheet->count; i++) {
        for (const fl_cell *cell = sheet->entries[i].first; cell; cell = cell->next) {
            size_t len = strspn(cell->text, "0123456789");
            if (cell->text[len] || len < 3 || len > 5)
                continue;
            likely[cell->column] +=
                strcmp(cell->text + len - 3, "161") == 0 || fl_starts_with(cell->text, "161");
            if (len > 3 && cell->column == column)
                fl_count(&numbers, sheet->entries[i].line);
        }
    }
    for (unsigned i = column; i < sheet->column_count; i++) {
        if (i == column ? likely[i] : 2 * likely[i] > sheet->count) {
            sheet->columns[i].says = FL_SAYS_PORT;
            return;
        }
    }
    if (numbers.count)
        fl_sheet_say(sheet, numbers.line, false,
                     "the numbers in column %u are not taken as ports; if they are, add a header "
                     "that calls the column \"port\"",
                     column + 1);
}

static void take_all(fl_sheet *sheet, const fl_entry *entry)
{
    char host[FL_HOST_MAX + 1];
    for (const fl_cell *cell = entry->first; cell; cell = cell->next) {
        if (cell->kind == FL_DOTTED) {
            fl_value name;
            fl_read_value(cell->text, &name);
            fl_take_host(sheet, entry, name.host);
        }
        for (const char *rest = cell->text; cell->kind == FL_IP && fl_next_address(&rest, host);)
            fl_take_host(sheet, entry, host);
    }
}

/*
 * Later cells may be passwords. So a name is the first cell, or follows a row's number, or has a
 * domain and stands where other lines have their address.
 */
static const fl_cell *find_name(const fl_entry *entry, const layout *l)
{
    const fl_cell *first = entry->first;
    for (const fl_cell *cell = first; cell && l->address; cell = cell->next)
        if (cell->column == l->address->column && cell->kind == FL_DOTTED)
            return cell;
    bool is_numbered = first->next && first->next->column == 1 &&
                       !first->text[strspn(first->text, "0123456789.)")];
    return is_numbered ? first->next : first->column == 0 ? first : NULL;
}

static void take_name(fl_sheet *sheet, const fl_entry *entry, const layout *l)
{
    const fl_cell *cell = find_name(entry, l);
    char word[FL_HOST_MAX + 2];
    fl_value value;
    snprintf(word, sizeof word, "%.*s", cell ? (int)strcspn(cell->text, " \t") : 0,
             cell ? cell->text : "");
    fl_read_value(word, &value);
    /* A remark may follow a name, but the first word of a sentence is no host. */
    bool is_sentence = cell && (cell->kind == FL_TEXT || (sheet->is_words && entry->first->next));
    if (fl_is_name(value.kind) && !(is_sentence && value.kind == FL_WORD))
        fl_take_host(sheet, entry, value.host);
    else
        fl_take_no_host(sheet, entry, FL_TEXT);
}

static void take_line(fl_sheet *sheet, const fl_entry *entry, const layout *l)
{
    survey s = survey_line(entry);
    fl_value value;
    if (s.has_remark)
        fl_count(&sheet->outside, entry->line);
    if (s.second && l->is_all_hosts) {
        take_all(sheet, entry);
    } else if (s.address && s.address->next && fl_starts_with(s.address->next->text, "ip6-")) {
        fl_count(&sheet->outside, entry->line); /* what /etc/hosts comes with */
    } else if (s.address) {
        fl_read_value(s.address->text, &value);
        if (s.cells == 1 && s.address->kind == FL_IP && strchr(s.address->text, '/') &&
            !strstr(s.address->text, "//"))
            fl_count(&sheet->prefixes, entry->line);
        fl_take_host(sheet, entry, value.host);
    } else if (s.has_range) {
        fl_take_no_host(sheet, entry, FL_RANGE);
    } else {
        take_name(sheet, entry, l);
    }
}

void fl_take_by_line(fl_sheet *sheet)
{
    layout l = survey_sheet(sheet);
    bool is_table = l.is_all_hosts ? !l.is_ragged : 2 * l.crowded.count > sheet->count;
    if (l.crowded.count && is_table) {
        survey s = survey_line(&sheet->entries[0]);
        fl_sheet_say(sheet, l.crowded.line, true,
                     "a line has more than one address, and no header says which is the device's; "
                     "choose with --column NUMBER, such as --column %u, or put each host on a line "
                     "of its own",
                     s.address ? s.address->column + 1 : 1);
        return;
    }
    if (l.crowded.count)
        fl_sheet_say(sheet, l.crowded.line, false,
                     l.is_all_hosts ? "a line has several addresses, and each is taken as a host"
                                    : "only the first address of a line is taken; put each host on "
                                      "a line of its own");
    unsigned column = l.address ? l.address->column : 0;
    find_ports(sheet, column + 1);
    bool takes_all = l.crowded.count && l.is_all_hosts;
    if (!takes_all && (column > 0 || (!sheet->is_words && sheet->entries[0].first->next)))
        snprintf(sheet->hosts->source, sizeof sheet->hosts->source, "column %u%s", column + 1,
                 l.address ? ", or wherever else a line has its address or name" : "");
    fl_survey_ports(sheet);
    for (size_t i = 0; i < sheet->count; i++)
        take_line(sheet, &sheet->entries[i], &l);
}
