#include "lines.h"

#include "access.h"
#include "library.h"
#include "netsnmp/config/tokens.h"
#include "netsnmp/config/user_parser.h"
#include "settings.h"
#include "spelling.h"
#include "users.h"

static unsigned long line_at(uk_span text, const uint8_t *at)
{
    unsigned long number = 1;
    for (const uint8_t *c = text.data; c < at; c++)
        number += *c == '\n';
    return number;
}

/* The first carriage return with more text after it on its line. */
static const uint8_t *lone_return(uk_span text)
{
    for (size_t i = 0; i + 1 < text.len; i++)
        if (text.data[i] == '\r' && text.data[i + 1] != '\r' && text.data[i + 1] != '\n')
            return text.data + i;
    return NULL;
}

bool chk_check_encoding(chk_report *report, const host_file *file)
{
    uk_span text = file->content;
    const uint8_t *nul = memchr(text.data, '\0', text.len);
    const uint8_t *fault = nul ? nul : lone_return(text);
    if (fault)
        chk_find(report, (chk_place){file->notes, line_at(text, fault)}, CHK_ERROR, "%s",
                 nul ? "Net-SNMP cannot read this file, as it is UTF-16 or not text; save it as "
                       "UTF-8. Its lines were not checked"
                     : "Net-SNMP ends no line at a lone carriage return; save this file with Unix "
                       "line ends. Its lines were not checked");
    return !fault;
}

void chk_note_secret(chk_report *report, chk_place place)
{
    if (place.file->is_public)
        chk_find(report, place, CHK_WARNING,
                 "this file holds a secret and is world-readable; run chmod o-r on it");
    place.file->is_public = false;
}

static bool is_any(const char *token, const char *const *names)
{
    while (*names && strcasecmp(token, *names) != 0)
        names++;
    return *names != NULL;
}

/* The options of trapsess and proxy are those of snmpget. */
static bool has_secret_option(const host_line *line)
{
    static const char *const tokens[] = {"trapsess", "proxy", "forward", NULL};
    for (const char *word = is_any(line->token, tokens) ? line->text : NULL; word;
         word = skip_token_const(word))
        if (word[0] == '-' && word[1] && strchr("AX3", word[1]))
            return true;
    return false;
}

/* Its handler has run in the first pass. */
static void read_engine(chk_report *report, const host_line *line)
{
    bool is_old = strcasecmp(line->token, "oldEngineID") == 0;
    if (!is_old || !report->engine_place.file)
        report->engine_place = chk_place_of(line);
}

/* Returns false for a token that is none of our business. */
static bool read_programs_line(chk_report *report, const host_line *line)
{
    static const char *const engine_tokens[] = {"engineID", "exactEngineID", "engineIDType",
                                                "oldEngineID", NULL};
    bool is_daemon = report->program != CHK_CLIENT;
    if (is_daemon && host_token_makes_user(line->token))
        chk_read_hosted_user(report, line);
    else if (is_daemon && host_token_sets_key(line->token))
        chk_read_key_change(report, line);
    else if (is_any(line->token, engine_tokens))
        read_engine(report, line);
    else if (has_secret_option(line))
        chk_note_secret(report, chk_place_of(line));
    else
        return is_daemon && chk_read_access_rule(report, line);
    return true;
}

/* Returns false unless the token is one of usmkit's, in a file where it counts. */
static bool read_own_line(chk_report *report, const host_line *line, bool is_programs)
{
    const uk_policy_token *policy = host_policy_token(line->token);
    if (!is_programs && strcmp(line->type, "snmp") != 0)
        return false;
    if (policy)
        chk_read_setting(report, line, policy);
    else if (host_is_user_token(line->token))
        chk_read_own_user(report, line, is_programs);
    return policy || host_is_user_token(line->token);
}

void chk_read_line(chk_report *report, const host_line *line)
{
    bool is_programs = strcmp(line->type, report->type) == 0;
    bool has_text = line->text[0] != '\0';
    const char *unmarked = host_without_bom(line->token);
    if (read_own_line(report, line, is_programs) || (line->is_include && has_text))
        return;
    if (unmarked != line->token && (!*unmarked || *unmarked == '#'))
        return;
    if (has_text && is_programs && read_programs_line(report, line))
        return;
    if (has_text && strcmp(line->type, "snmp") == 0 && chk_read_default(report, line))
        return;
    if (!chk_check_spelling(report, line) && !has_text)
        chk_find(report, chk_place_of(line), CHK_ERROR,
                 "Net-SNMP drops this line, as nothing follows its first word");
}
