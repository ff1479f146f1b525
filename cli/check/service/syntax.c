#include "syntax.h"

#include "base/memory.h"
#include "hmac_core.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char blanks[] = " \t\r\n";

/* The character that `*text` starts with, or that its escape stands for. */
static char take_character(const char **text)
{
    static const char letters[] = "nrts";
    const char *c = *text;
    if (c[0] != '\\' || !c[1])
        return *(*text)++;
    if (c[1] == 'x' && isxdigit((unsigned char)c[2]) && isxdigit((unsigned char)c[3])) {
        *text += 4;
        return (char)strtol((char[]){c[2], c[3], '\0'}, NULL, 16);
    }
    *text += 2;
    const char *letter = strchr(letters, c[1]);
    return *(letter ? &"\n\r\t "[letter - letters] : &c[1]);
}

void chk_unescape(char *text)
{
    for (const char *rest = text; *rest;)
        *text++ = take_character(&rest);
    *text = '\0';
}

void chk_split_words(const char *text, chk_list *words)
{
    size_t size = strlen(text) + 1;
    char *word = cli_zeroed(size);
    while (*(text += strspn(text, blanks))) {
        char *end = word;
        for (char quote = 0; *text && (quote || !strchr(blanks, *text));) {
            if (quote ? *text == quote : *text == '"' || *text == '\'')
                quote = (char)(quote ^ *text++);
            else
                *end++ = take_character(&text);
        }
        *end = '\0';
        chk_append_text(words, word);
    }
    hc_wipe(word, size);
    free(word);
}

/* Copies what stands in the quotes at `text`, and returns what follows them. */
static char *take_quoted(char *text, char **out)
{
    char quote = *text++;
    for (; *text && *text != quote; text++) {
        bool escapes = quote == '"' && *text == '\\' && text[1] && strchr("\"\\`$\n", text[1]);
        text += escapes;
        if (!escapes || *text != '\n')
            *(*out)++ = *text;
    }
    return text + (*text != '\0');
}

/* Writes the value at `out`, which is not behind `text`, and returns the next line. */
static char *take_value(char *text, char *out)
{
    while (*(text += strspn(text, " \t")) == '"' || *text == '\'')
        text = take_quoted(text, &out);
    char *end = out;
    for (; *text && *text != '\n'; text++) {
        bool escapes = *text == '\\' && text[1];
        text += escapes;
        if (*text != '\n')
            *out++ = *text;
        if (escapes || !strchr(blanks, *text))
            end = out;
    }
    text += *text != '\0';
    *end = '\0';
    return text;
}

void chk_split_assignments(char *text, chk_list *assignments)
{
    while (*(text += strspn(text, blanks))) {
        char *name = text;
        text += strcspn(text, *text == '#' || *text == ';' ? "\n" : "=\n");
        if (*text != '=')
            continue;
        char *equals = text;
        while (equals > name && isblank((unsigned char)equals[-1]))
            equals--;
        *equals = '=';
        text = take_value(text + 1, equals + 1);
        chk_append_text(assignments, name);
    }
}

const char *chk_assigned(const chk_list *assignments, const char *name, size_t len)
{
    for (size_t i = assignments->count; i-- > 0;) {
        const char *assignment = assignments->items[i];
        if (strncmp(assignment, name, len) == 0 && assignment[len] == '=')
            return assignment + len + 1;
    }
    return NULL;
}

/* ${NAME} may stand anywhere in a word, and never splits it. */
static void append_expanded(const char *word, const chk_list *assignments, chk_list *words)
{
    char *text = NULL;
    size_t len = 0;
    FILE *out = cli_need(open_memstream(&text, &len));
    while (*word) {
        const char *close = strncmp(word, "${", 2) == 0 ? strchr(word, '}') : NULL;
        if (close) {
            const char *value = chk_assigned(assignments, word + 2, (size_t)(close - word - 2));
            fputs(value ? value : "", out);
            word = close + 1;
        } else {
            word += strncmp(word, "$$", 2) == 0;
            fputc(*word++, out);
        }
    }
    chk_append_text(words, cli_need(fclose(out) == 0 ? text : NULL));
    free(text);
}

void chk_split_command(const char *text, const chk_list *assignments, chk_list *words)
{
    chk_list written = {0};
    chk_split_words(text, &written);
    for (size_t i = 0; i < written.count; i++) {
        const char *word = written.items[i];
        if (word[0] == '$' && word[1] != '{' && word[1] != '$') {
            const char *value = chk_assigned(assignments, word + 1, strlen(word + 1));
            chk_split_words(value ? value : "", words);
        } else {
            append_expanded(word, assignments, words);
        }
    }
    chk_clear_texts(&written);
}
