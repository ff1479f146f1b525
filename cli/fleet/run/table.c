#include "output.h"

#include "base/terminal.h"
#include "usm/base/text.h"

#include <stdio.h>

enum { HOST, VERDICT, USER, AUTH, PRIV, ENGINE_ID, NOTES, COLUMNS };
enum { CELL_SIZE = UK_ESCAPED_SIZE(FL_HOST_MAX + 1), WIDEST = 40, GAP = 2 };

typedef char cells[COLUMNS][CELL_SIZE];

typedef struct {
    size_t width;
    size_t widths[COLUMNS]; /* 0 for a column that is left out */
    size_t footnotes;
    size_t rows; /* with the headings */
} layout;

void fl_print_wrapped(const char *text, int indent)
{
    char line[2 * FL_HINT_SIZE];
    for (int margin = 0; *text; margin = indent) {
        size_t len = strcspn(text, "\n");
        snprintf(line, sizeof line, "%.*s", (int)len, text);
        printf("%*s", margin, "");
        cli_put_wrapped(line, (size_t)indent, (size_t)indent);
        putchar('\n');
        text += len + (text[len] == '\n');
    }
}

/* Numbers the hints that are new to the table. */
static void fill_notes(char *out, const fl_row *row, layout *table)
{
    fl_text *texts[] = {row->hint, row->notes};
    const char *start = out;
    *out = '\0';
    for (fl_finding finding = 0; finding < FL_FINDING_COUNT; finding++)
        if (row->findings >> finding & 1)
            out += sprintf(out, "%s%s", out > start ? " " : "", fl_finding_name(finding));
    for (size_t i = 0; i < UK_COUNT(texts); i++) {
        if (texts[i] && !texts[i]->footnote)
            texts[i]->footnote = ++table->footnotes;
        if (texts[i])
            out += sprintf(out, "%s[%zu]", out > start ? " " : "", texts[i]->footnote);
    }
}

static void fill(cells out, const char *host, const fl_row *row, layout *table)
{
    uk_escape(uk_span_of_text(host), out[HOST], CELL_SIZE);
    snprintf(out[VERDICT], CELL_SIZE, "%s", fl_verdict_name((fl_verdict)row->verdict));
    uk_escape(row->user, out[USER], CELL_SIZE);
    snprintf(out[AUTH], CELL_SIZE, "%s", row->auth ? row->auth->id.name : "");
    snprintf(out[PRIV], CELL_SIZE, "%s", row->priv ? row->priv->id.name : "");
    uk_hex(fl_row_engine(row), out[ENGINE_ID], CELL_SIZE);
    fill_notes(out[NOTES], row, table);
}

static void measure(cells line, layout *table)
{
    for (int c = 0; c < COLUMNS; c++) {
        size_t len = strlen(line[c]);
        if (len > table->widths[c] && (len <= WIDEST || c == NOTES || table->width != SIZE_MAX))
            table->widths[c] = len;
    }
    table->rows++;
}

/* On a narrow terminal the columns that matter least give way. */
static void fit(layout *table)
{
    size_t total = 0;
    for (int c = 0; c < COLUMNS; c++)
        total += table->widths[c] + (c ? GAP : 0);
    for (int c = ENGINE_ID; c > USER && total > table->width; c--) {
        total -= table->widths[c] + GAP;
        table->widths[c] = 0;
        if (c == ENGINE_ID) /* notes can take a line of their own */
            total -= table->widths[NOTES] - strlen("NOTES");
    }
}

static void print_line(cells line, layout *table)
{
    size_t column = 0;
    size_t due = 0;
    for (int c = 0; c < COLUMNS; c++) {
        const char *text = line[c][0] || c == NOTES ? line[c] : "-";
        if (!table->widths[c] || !*text)
            continue;
        if (c && column + due + strlen(text) > table->width) {
            putchar('\n');
            column = 0;
            due = 2 * (size_t)GAP;
        }
        column += (size_t)printf("%*s", (int)due, "");
        if (c == NOTES)
            cli_put_wrapped(text, column, column);
        else
            column += (size_t)printf("%s", text);
        due = GAP + (strlen(text) < table->widths[c] ? table->widths[c] - strlen(text) : 0);
    }
    putchar('\n');
}

static void for_each_line(const fl_run *run, layout *table, void (*take)(cells, layout *))
{
    cells line = {"HOST", "VERDICT", "USER", "AUTH", "PRIV", "ENGINE ID", "NOTES"};
    take(line, table);
    for (size_t i = 0; i < run->results.count; i++) {
        for (const fl_row *row = fl_row_of(&run->results, i); row; row = row->next) {
            if (fl_is_shown(run, row)) {
                fill(line, run->options.hosts.texts[i], row, table);
                take(line, table);
            }
        }
    }
}

static void print_footnotes(const fl_row *row, size_t *printed)
{
    const fl_text *texts[] = {row->hint, row->notes};
    for (size_t i = 0; i < UK_COUNT(texts); i++) {
        if (texts[i] && texts[i]->footnote == *printed + 1) {
            fputs(*printed ? "" : "\n", stdout);
            fl_print_wrapped(texts[i]->text, printf("[%zu] ", ++*printed));
        }
    }
}

static void print_totals(const fl_results *results)
{
    size_t counts[FL_VERDICT_COUNT] = {0};
    char text[FL_HINT_SIZE];
    const char *joint = ":";
    for (size_t i = 0; i < results->count; i++)
        for (const fl_row *row = fl_row_of(results, i); row; row = row->next)
            counts[row->verdict]++;
    char *end = text + sprintf(text, "%zu host%s", results->count, results->count == 1 ? "" : "s");
    for (fl_verdict verdict = 0; verdict < FL_VERDICT_COUNT; verdict++) {
        if (counts[verdict]) {
            end += sprintf(end, "%s %zu %s", joint, counts[verdict], fl_verdict_name(verdict));
            joint = ",";
        }
    }
    fl_print_wrapped(text, 0);
}

void fl_print_table(const fl_run *run)
{
    const fl_results *results = &run->results;
    layout table = {.width = cli_width()};
    size_t printed = 0;
    for_each_line(run, &table, measure);
    if (table.rows > 1) {
        fit(&table);
        for_each_line(run, &table, print_line);
        for (size_t i = 0; i < results->count; i++)
            for (const fl_row *row = fl_row_of(results, i); row; row = row->next)
                print_footnotes(row, &printed);
        putchar('\n');
    }
    print_totals(results);
}
