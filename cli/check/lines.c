#include "lines.h"

#include "access.h"
#include "engine.h"
#include "library.h"
#include "netsnmp/config/tokens.h"
#include "netsnmp/config/user_parser.h"
#include "rights.h"
#include "sessions.h"
#include "settings.h"
#include "spelling.h"
#include "users.h"

#include <ctype.h>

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

bool chk_file_matters(const chk_report *report, const host_file *file)
{
    /* What snmp.conf has for the clients alone is often kept from a daemon on purpose. */
    bool only_own = report->program != CHK_CLIENT && strcmp(file->type, report->type) != 0;
    const char *end = (const char *)file->content.data + file->content.len;
    for (const char *at = (const char *)file->content.data, *next; at < end; at = next + 1) {
        char text[64];
        next = memchr(at, '\n', (size_t)(end - at));
        next = next ? next : end;
        while (at < next && isspace((unsigned char)*at))
            at++;
        snprintf(text, sizeof text, "%.*s", (int)(next - at), at);
        const char *word = text[0] == '[' ? skip_token(text) : host_without_bom(text);
        bool matters = word && (only_own ? chk_starts_as_own(word) : chk_is_about_v3(word));
        hc_wipe(text, sizeof text);
        if (matters)
            return true;
    }
    return false;
}

/* Returns false for a token that is none of our business. */
static bool read_programs_line(chk_report *report, const host_line *line)
{
    bool is_daemon = report->program != CHK_CLIENT;
    if (is_daemon && host_token_makes_user(line->token))
        chk_read_hosted_user(report, line);
    else if (is_daemon && host_token_sets_key(line->token))
        chk_read_key_change(report, line);
    else
        return is_daemon &&
               (chk_read_access_rule(report, line) || chk_read_identity(report, line) ||
                (report->program == CHK_SNMPD && chk_read_session(report, line)));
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

/*
 * A daemon writes its persistent file anew, with its users and state and nothing else. One that
 * gives up root can no longer read its credentials, and keeps only their users and usmkit lines.
 */
static void check_lasting(chk_report *report, const host_line *line)
{
    static const char *const lost[] = {"trapsess",  "proxy",     "access",     "view",
                                       "setaccess", "authGroup", "authAccess", NULL};
    static const char *const rules[] = {"rouser", "rwuser", "authUser", "group", NULL};
    const chk_service *service = &report->service;
    if (chk_place_of(line).file->is_credential && service->at_start.uid == 0 && service->user[0] &&
        (chk_is_any(line->token, lost) || chk_is_any(line->token, rules)))
        chk_find(report, chk_place_of(line), CHK_ERROR,
                 "a reload loses this line, as only root can read the credential; move it to a "
                 "config file");
    if (line->file->is_saved && report->program != CHK_CLIENT &&
        (chk_is_any(line->token, lost) || host_policy_token(line->token) ||
         host_is_user_token(line->token)))
        chk_find(report, chk_place_of(line), CHK_ERROR,
                 "the daemon rewrites its persistent file without this line; move it to a config "
                 "file");
}

/* A word alone is no business of ours, unless it may be the end of the line above. */
static void check_lone_word(chk_report *report, const host_line *line, chk_place above)
{
    chk_place place = chk_place_of(line);
    bool is_shell_variable = line->token[strspn(line->token, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")] == '=';
    if (!is_shell_variable && chk_is_about_v3(line->token))
        chk_find(report, place, CHK_ERROR,
                 "Net-SNMP drops this line, as nothing follows its first word");
    else if (above.file == place.file && above.line + 1 == place.line)
        chk_find(report, place, CHK_WARNING,
                 "Net-SNMP drops this line, as nothing follows its first word; if that belongs to "
                 "the line above, join the two");
}

void chk_read_line(chk_report *report, const host_line *line)
{
    bool is_programs = strcmp(line->type, report->type) == 0;
    bool has_text = line->text[0] != '\0';
    const char *unmarked = host_without_bom(line->token);
    chk_place above = report->last_v3_line;
    if (!line->is_include && chk_is_about_v3(unmarked))
        report->last_v3_line = chk_place_of(line);
    check_lasting(report, line);
    if (read_own_line(report, line, is_programs) || (line->is_include && has_text))
        return;
    if (unmarked != line->token && (!*unmarked || *unmarked == '#'))
        return;
    if (has_text &&
        (chk_read_engine(report, line) || (is_programs && read_programs_line(report, line))))
        return;
    if (has_text && strcmp(line->type, "snmp") == 0 && chk_read_default(report, line))
        return;
    if (!chk_check_spelling(report, line) && !has_text)
        check_lone_word(report, line, above);
}
