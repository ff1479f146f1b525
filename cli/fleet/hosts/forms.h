/* The forms that a list comes in. Text is UTF-8 with \n after each line, and may be cut up. */
#ifndef FL_FORMS_H
#define FL_FORMS_H

#include "sheet.h"

/* For a form that we know and do not read: its name and how to convert it. Else NULL. */
const char *fl_name_binary_form(uk_span start);
const char *fl_name_text_form(const char *text);

/* Each returns false, with nothing changed, if the text is not in its form. */
bool fl_read_json(fl_sheet *sheet, char *text);
bool fl_read_nmap(fl_sheet *sheet, char *text);
bool fl_read_ansible(fl_sheet *sheet, char *text);
bool fl_read_records(fl_sheet *sheet, const char *text);

/* Rows of cells, with or without a header. It takes any text. */
void fl_read_rows(fl_sheet *sheet, char *text);

static inline bool fl_starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static inline const char *fl_next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* To the first sign that is neither blank nor in a line of # or //. */
static inline const char *fl_skip_remarks(const char *text)
{
    for (text += strspn(text, " \t\n"); *text == '#' || fl_starts_with(text, "//");) {
        text = fl_next_line(text);
        text += strspn(text, " \t\n");
    }
    return text;
}

#endif
