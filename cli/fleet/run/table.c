#include "output.h"

#include "usm/base/text.h"

#include <stdio.h>

enum { HOST, VERDICT, USER, AUTH, PRIV, ENGINE_ID, COLUMNS };
enum { CELL_SIZE = UK_ESCAPED_SIZE(FL_HOST_MAX + 1), WIDEST = 40, LINE_WIDTH = 96 };

typedef char cells[COLUMNS][CELL_SIZE];

static const char *const headings[COLUMNS] = {"HOST", "VERDICT", "USER",
                                              "AUTH", "PRIV",    "ENGINE ID"};

void fl_print_wrapped(const char *text, int indent)
{
    for (int column = indent; *text;) {
        int len = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + len > LINE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent ? " " : "", len, text);
        text += len;
        column = *text == '\n' ? LINE_WIDTH : column;
        text += *text != '\0';
    }
    putchar('\n');
}

static void fill(cells out, const char *host, const fl_row *row)
{
    uk_escape(uk_span_of_text(host), out[HOST], CELL_SIZE);
    snprintf(out[VERDICT], CELL_SIZE, "%s", fl_verdict_name((fl_verdict)row->verdict));
    uk_escape(row->user, out[USER], CELL_SIZE);
    snprintf(out[AUTH], CELL_SIZE, "%s", row->auth ? row->auth->id.name : "");
    snprintf(out[PRIV], CELL_SIZE, "%s", row->priv ? row->priv->id.name : "");
    uk_hex(fl_row_engine(row), out[ENGINE_ID], CELL_SIZE);
}

static void measure(const fl_run *run, int widths[COLUMNS])
{
    cells line;
    for (int c = 0; c < COLUMNS; c++)
        widths[c] = (int)strlen(headings[c]);
    for (size_t i = 0; i < run->results.count; i++) {
        for (const fl_row *row = fl_row_of(&run->results, i); row; row = row->next) {
            fill(line, run->options.hosts.texts[i], row);
            for (int c = 0; c < COLUMNS; c++) {
                int len = (int)strlen(line[c]);
                widths[c] = len > widths[c] && len <= WIDEST ? len : widths[c];
            }
        }
    }
}

static void print_row(const char *host, const fl_row *row, const int widths[COLUMNS],
                      size_t *footnotes)
{
    cells line;
    fl_text *texts[] = {row->hint, row->notes};
    bool has_notes = row->hint || row->findings;
    fill(line, host, row);
    for (int c = 0; c < COLUMNS; c++)
        printf("%s%-*s", c ? "  " : "", c < ENGINE_ID || has_notes ? widths[c] : 0,
               line[c][0] ? line[c] : "-");
    fputs(has_notes ? " " : "", stdout);
    for (fl_finding finding = 0; finding < FL_FINDING_COUNT; finding++)
        if (row->findings >> finding & 1)
            printf(" %s", fl_finding_name(finding));
    for (size_t i = 0; i < UK_COUNT(texts); i++) {
        if (texts[i] && !texts[i]->footnote)
            texts[i]->footnote = ++*footnotes;
        if (texts[i])
            printf(" [%zu]", texts[i]->footnote);
    }
    putchar('\n');
}

static void print_footnotes(const fl_row *row, size_t *printed)
{
    const fl_text *texts[] = {row->hint, row->notes};
    for (size_t i = 0; i < UK_COUNT(texts); i++) {
        if (texts[i] && texts[i]->footnote > *printed) {
            fputs(*printed ? "" : "\n", stdout);
            fl_print_wrapped(texts[i]->text, printf("[%zu] ", ++*printed));
        }
    }
}

void fl_print_table(const fl_run *run)
{
    const fl_results *results = &run->results;
    size_t counts[FL_VERDICT_COUNT] = {0};
    size_t footnotes = 0;
    size_t printed = 0;
    int widths[COLUMNS];
    measure(run, widths);
    for (int c = 0; c < COLUMNS; c++)
        printf("%-*s  ", widths[c], headings[c]);
    puts("NOTES");
    for (size_t i = 0; i < results->count; i++) {
        for (const fl_row *row = fl_row_of(results, i); row; row = row->next) {
            print_row(run->options.hosts.texts[i], row, widths, &footnotes);
            counts[row->verdict]++;
        }
    }
    for (size_t i = 0; i < results->count; i++)
        for (const fl_row *row = fl_row_of(results, i); row; row = row->next)
            print_footnotes(row, &printed);

    const char *joint = ":";
    printf("\n%zu host%s", results->count, results->count == 1 ? "" : "s");
    for (fl_verdict verdict = 0; verdict < FL_VERDICT_COUNT; verdict++) {
        if (counts[verdict]) {
            printf("%s %zu %s", joint, counts[verdict], fl_verdict_name(verdict));
            joint = ",";
        }
    }
    putchar('\n');
}
