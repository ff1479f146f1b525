/* Tells where Net-SNMP's quoting rules make a passphrase other than it looks. */
#include "user_line.h"

#include <ctype.h>

#define HOW "put the passphrase in plain double quotes, with \\\\ for each \\ and \\\" for each \""

typedef struct {
    const char *start; /* of the word, as it is written */
    const char *end;
    const char *error;
    char word[UK_PASSPHRASE_MAX + 1];
} cursor;

/* False at the end of the line, at a comment and at a word that cannot be read. */
static bool next(cursor *c)
{
    if (c->error)
        return false;
    c->start = c->end + strspn(c->end, UK_WHITE_SPACE);
    c->error = uk_next_word(&c->end, c->word);
    return !c->error && c->word[0];
}

static bool skip_flag(cursor *c, const char *flag)
{
    return strcmp(c->word, flag) == 0 && next(c);
}

/* What word processors and web pages put into text: curly quotes, dashes, spaces that join. */
static bool is_typographic(const char *at, bool follows_ascii)
{
    static const char *const starts[] = {"\u00a0",   "\u00ab", "\u00ad", "\u00bb", "\xe2\x80",
                                         "\xe2\x81", "\u3000", "\ufeff", "\uff02", "\uff07"};
    for (size_t i = 0; i < UK_COUNT(starts); i++)
        if (strncmp(at, starts[i], strlen(starts[i])) == 0)
            return true;
    uint8_t octet = (uint8_t)*at;
    bool is_in_windows_1252 = (octet >= 0x91 && octet <= 0x94) || octet == 0xa0;
    return octet < ' ' || octet == 0x7f || (follows_ascii && is_in_windows_1252);
}

static const char lost_backslash[] = "a backslash in a passphrase is dropped; " HOW;

static const char *doubt_bare(const cursor *c)
{
    for (const char *at = c->start; at < c->end; at++) {
        if (*at == '\\' && at[1])
            return lost_backslash;
        if (is_typographic(at, at == c->start || isascii(at[-1])))
            return "typographic (curly) quotes, dashes and invisible characters count as part of "
                   "a passphrase; remove any that do not belong, and " HOW;
    }
    return NULL;
}

static const char *doubt_quoted(const cursor *c)
{
    for (const char *at = c->start; at < c->end; at++)
        if (*at == '\\' && *++at != '\\' && *at != *c->start)
            return lost_backslash;
    if (*c->end && !strchr(UK_WHITE_SPACE, *c->end))
        return "a quote ends a passphrase in the middle of a word; " HOW;
    return NULL;
}

/* Reads the secret that follows a protocol. */
static const char *doubt_secret(cursor *c)
{
    if (!next(c))
        return *c->start == '#' ? "a # starts a comment where a passphrase could stand; move a "
                                  "comment to a line of its own, or " HOW
                                : NULL;
    bool is_key = skip_flag(c, "-m") || skip_flag(c, "-l");
    if (skip_flag(c, "-f") || skip_flag(c, "-env") || is_key || c->error)
        return NULL;
    return *c->start == '"' || *c->start == '\'' ? doubt_quoted(c) : doubt_bare(c);
}

const char *uk_user_line_doubt(const char *text)
{
    cursor c = {.end = text};
    next(&c);
    skip_flag(&c, "-M");
    if (skip_flag(&c, "-e"))
        next(&c);
    const char *doubt = NULL;
    for (int secrets = 0; secrets < 2 && !doubt && next(&c); secrets++)
        doubt = doubt_secret(&c);
    if (!doubt && next(&c))
        doubt = "words follow the privacy secret, and are no part of it; " HOW;
    if (!doubt && c.error)
        doubt = "a quote is not closed, or a word is empty or over 1023 characters; " HOW;
    hc_wipe(c.word, sizeof c.word);
    return doubt;
}
