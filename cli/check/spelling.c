#include "spelling.h"

#include "netsnmp/config/tokens.h"
#include "netsnmp/config/user_parser.h"

#include <ctype.h>

enum { LETTERS_MAX = 32, NEAR = 2 };

/* The host's. Only the first is far enough from all its other tokens for us to see a typo. */
static const char *const host_tokens[] = {
    "createUser", "usmUser",     "rouser",     "rwuser",
    "authUser",   "includeFile", "includeDir", "includeSearch",
};

bool chk_has_odd_space(uk_span text)
{
    for (size_t i = 0; i < text.len; i++) {
        const uint8_t *c = text.data + i;
        size_t rest = text.len - i;
        uint32_t wide = rest >= 3 && c[0] >> 4 == 0xe
                            ? (c[0] & 0xfU) << 12 | (c[1] & 0x3fU) << 6 | (c[2] & 0x3fU)
                            : 0;
        bool is_latin1 = c[0] == 0xa0 && (i == 0 || c[-1] < 0x80 || c[-1] == 0xc2);
        if (is_latin1 || (wide >= 0x2000 && wide <= 0x200d) || wide == 0x202f || wide == 0x2060 ||
            wide == 0x3000 || wide == 0xfeff)
            return true;
    }
    return false;
}

/* Edits that turn one word into the other, where a swap of neighbours is one. Case is ignored. */
static size_t distance(const char *a, const char *b)
{
    size_t rows = strlen(a);
    size_t columns = strlen(b);
    size_t d[LETTERS_MAX + 1][LETTERS_MAX + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i && j) {
                best = d[i - 1][j - 1] + (strncasecmp(a + i - 1, b + j - 1, 1) != 0);
                best = SNMP_MIN(best, 1 + SNMP_MIN(d[i - 1][j], d[i][j - 1]));
            }
            if (i > 1 && j > 1 && strncasecmp(a + i - 1, b + j - 2, 1) == 0 &&
                strncasecmp(a + i - 2, b + j - 1, 1) == 0)
                best = SNMP_MIN(best, 1 + d[i - 2][j - 2]);
            d[i][j] = best;
        }
    }
    return d[rows][columns];
}

/* The first run of letters. The rest may be a secret that a wrong space has joined to it. */
static void take_letters(const char *token, char letters[LETTERS_MAX + 1])
{
    size_t len = 0;
    while ((unsigned char)*token >= 0x80)
        token++;
    for (; len < LETTERS_MAX && (isalnum((unsigned char)*token) || *token == '_' || *token == '-');
         token++)
        letters[len++] = *token;
    letters[len] = '\0';
}

static const char *nearest_own(const char *letters, size_t *edits)
{
    const char *nearest = HOST_USER_TOKEN;
    *edits = distance(letters, nearest);
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++) {
        const char *token = uk_policy_tokens[i].token;
        size_t count = distance(letters, token);
        if (count < *edits) {
            *edits = count;
            nearest = token;
        }
    }
    return nearest;
}

static const char *meant_token(const char *letters)
{
    for (size_t i = 0; i < UK_COUNT(host_tokens); i++)
        if (strcasecmp(letters, host_tokens[i]) == 0)
            return host_tokens[i];
    size_t edits = 0;
    const char *own = nearest_own(letters, &edits);
    if (edits <= NEAR || strncasecmp(letters, "usmkit", strlen("usmkit")) == 0)
        return own;
    return distance(letters, host_tokens[0]) <= NEAR ? host_tokens[0]
           : strcasecmp(letters, "include") == 0     ? "includeFile"
                                                     : NULL;
}

bool chk_is_any(const char *token, const char *const *names)
{
    while (*names && strcasecmp(token, *names) != 0)
        names++;
    return *names != NULL;
}

bool chk_says_yes(const char *text)
{
    char word[8];
    copy_nword_const(text, word, sizeof word);
    return chk_is_any(word, (const char *const[]){"yes", "true", "1", NULL});
}

bool chk_starts_as_own(const char *text)
{
    return strncasecmp(text, "usmkit", strlen("usmkit")) == 0 ||
           strncasecmp(text, "include", strlen("include")) == 0;
}

bool chk_is_about_v3(const char *text)
{
    static const char *const others[] = {"authGroup",   "authAccess",
                                         "access",      "setaccess",
                                         "group",       "view",
                                         "trapsess",    "proxy",
                                         "engineID",    "exactEngineID",
                                         "oldEngineID", "engineIDType",
                                         "dlmod",       "disableAuthorization",
                                         NULL};
    char letters[LETTERS_MAX + 1];
    take_letters(text, letters);
    return meant_token(letters) || chk_is_any(letters, others) || cred_letter_of(letters) ||
           host_token_sets_key(letters);
}

bool chk_check_spelling(chk_report *report, const host_line *line)
{
    char letters[LETTERS_MAX + 1];
    take_letters(line->token, letters);
    const char *meant = meant_token(letters);
    const char *unmarked = host_without_bom(line->token);
    chk_place place = chk_place_of(line);
    bool is_exact = meant && strcasecmp(line->token, meant) == 0;
    if (unmarked != line->token && (!meant || strcasecmp(unmarked, meant) == 0))
        chk_find(report, place, chk_is_about_v3(unmarked) ? CHK_ERROR : CHK_WARNING,
                 "Net-SNMP drops this line, as a byte-order mark stands before it; save the file "
                 "without one");
    else if (!meant || (is_exact && !line->text[0]))
        return false;
    else if (is_exact && meant[0] == 'i')
        chk_find(report, place, CHK_ERROR,
                 "%s counts only with a small i, and with no [section] on its line", meant);
    else if (is_exact)
        chk_find(report, place, CHK_ERROR, "%s has no effect in %s.conf", meant, line->type);
    else
        chk_find(report, place, CHK_ERROR, "unknown token%s; did you mean %s?",
                 chk_has_odd_space(uk_span_of_text(line->token))
                     ? ", with a no-break or invisible space in it"
                 : strcasecmp(letters, meant) == 0 ? ", with a stray character in it"
                                                   : "",
                 meant);
    return true;
}
