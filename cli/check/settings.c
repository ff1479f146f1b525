#include "settings.h"

#include "bans.h"
#include "netsnmp/config/tokens.h"
#include "rights.h"
#include "spelling.h"
#include "usm/base/text.h"
#include "usm/config/path.h"

#include <unistd.h>

/* Where the last word ends, and any comment begins. */
static size_t len_of_words(const char *text)
{
    char word[UK_PASSPHRASE_MAX + 1];
    const char *end = text;
    for (const char *rest = text; !uk_next_word(&rest, word) && word[0];)
        end = rest;
    return (size_t)(end - text);
}

static uk_policy *policy_at(chk_report *report, chk_place place)
{
    return place.file->peer ? &place.file->peer->policy : &report->draft.policy;
}

void chk_read_setting(chk_report *report, const host_line *line, const uk_policy_token *token)
{
    chk_place place = chk_place_of(line);
    if (host_is_empty_ban(token, line->text)) {
        chk_find(report, place, CHK_ERROR, "%s names nothing, so it is dropped", token->token);
        return;
    }
    if (place.file->peer && !token->is_per_peer) {
        chk_find(report, place, CHK_ERROR,
                 "%s cannot hold for one host, so it is refused here; move it to snmp.conf",
                 token->token);
        return;
    }
    uk_policy *policy = policy_at(report, place);
    policy->line_is_programs = strcmp(line->type, report->type) == 0;
    const char *error = token->apply(policy, line->text);
    if (strcmp(token->token, "usmkitCrypto") == 0)
        chk_try_protocols(report);
    if (error)
        chk_find(report, place, CHK_ERROR, "%s: %s%s", token->token, error,
                 chk_has_odd_space(uk_span_of_text(line->text))
                     ? ". It has a no-break or invisible space"
                     : "");
    size_t len = error ? 0 : len_of_words(line->text); /* a bad line may hold anything */
    chk_setting *setting = chk_append(&report->settings, sizeof *setting + len + 1);
    setting->place = place;
    setting->token = token;
    setting->is_programs = policy->line_is_programs;
    setting->is_bad = error != NULL;
    memcpy(setting->text, line->text, len);
}

static const char *known_engines_path(const uk_policy *policy)
{
    return policy->known_engines ? uk_known_path(policy->known_engines) : "";
}

/* Whether a line's single values differ from those in force. Lists add up, and are left out. */
static bool is_overridden(const chk_setting *setting, const uk_policy *in_force)
{
    uk_policy p = *in_force;
    p.relaxed_users = p.overridden_users = (uk_directory){0};
    p.sources = (uk_sources){0};
    p.known_engines = NULL;
    setting->token->apply(&p, setting->text);
    bool differs =
        p.replay_guard != in_force->replay_guard || p.max_engines != in_force->max_engines ||
        p.backend != in_force->backend || p.burst_threshold != in_force->burst_threshold ||
        p.hints != in_force->hints || p.ignore_saved_users != in_force->ignore_saved_users ||
        p.refuse_unlisted != in_force->refuse_unlisted || p.wall_clock != in_force->wall_clock ||
        (p.known_engines && strcmp(known_engines_path(&p), known_engines_path(in_force)) != 0);
    uk_policy_clear(&p);
    return differs;
}

static bool is_token(const chk_setting *setting, const char *token)
{
    return strcmp(setting->token->token, token) == 0;
}

/* snmpd learns too, but only from the answers to its informs and proxied requests. */
static void judge_learning(chk_report *report, chk_place named_at, const char *path)
{
    char folder[PATH_MAX];
    char why[CHK_OBSTACLE_SIZE];
    const char *obstacle = chk_write_obstacle(report, &report->service.at_work, path, why);
    if (uk_path_beside(path, ".", folder) && access(folder, F_OK) != 0 && uk_path_is_absent(errno))
        obstacle = "the file's folder does not exist";
    if (obstacle && (report->program == CHK_CLIENT || report->sessions.count))
        chk_find(report, named_at, report->program == CHK_CLIENT ? CHK_ERROR : CHK_WARNING,
                 "%s, so the engines that it learns are forgotten when it ends", obstacle);
}

static void judge_known_engines(chk_report *report, chk_place named_at)
{
    const uk_policy *policy = policy_at(report, named_at);
    const char *path = known_engines_path(policy);
    char why[CHK_OBSTACLE_SIZE];
    uk_known_fault fault = uk_known_check(path);
    bool is_missing = !fault.problem && access(path, F_OK) != 0;
    if (fault.problem)
        chk_find(report, (chk_place){chk_add_file(report, path), fault.line}, CHK_ERROR,
                 "%s%s%s; no engine is trusted until this file is mended", fault.problem,
                 fault.error ? ": " : "", fault.error ? strerror(fault.error) : "");
    else if (chk_read_obstacle(report, path, why))
        chk_find(report, named_at, CHK_ERROR, "%s, so no engine is trusted", why);
    else if (is_missing && policy->refuse_unlisted)
        chk_find(report, named_at, CHK_ERROR, "there is no %s, so strict refuses every engine",
                 path);
    else if (is_missing && report->program == CHK_SNMPTRAPD)
        chk_find(report, named_at, CHK_WARNING,
                 "there is no %s, and snmptrapd learns nothing, so no trap is checked", path);
    else if (!policy->refuse_unlisted)
        judge_learning(report, named_at, path);
}

/* A misspelt name restricts nobody. A client's users may come from its options. */
static void judge_name(chk_report *report, const chk_setting *setting, cli_map *names)
{
    char name[UK_PASSPHRASE_MAX + 1];
    char shown[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    const char *text = setting->text;
    uk_next_word(&text, name);
    if (strcmp(name, "*") != 0 && !cli_map_find(names, uk_span_of_text(name)))
        chk_find(report, setting->place, CHK_WARNING, "no line defines a user \"%s\"",
                 uk_escape(uk_span_of_text(name), shown, sizeof shown));
}

/* A line for all hosts may be meant for a user whom only some hosts have. */
static bool has_own_line(const chk_report *report, const chk_peer *peer, uk_span name)
{
    for (size_t i = 0; i < report->users.count; i++) {
        const chk_user *user = report->users.items[i];
        const chk_peer *users_peer = user->place.file->peer;
        if ((!peer || !users_peer || peer == users_peer) &&
            strcmp(user->token, HOST_USER_TOKEN) == 0 && uk_span_equal(chk_view(user).name, name))
            return true;
    }
    return false;
}

/* A daemon may well make no request as a user whom snmp.conf overrides for the pollers. */
static void judge_override(chk_report *report, const chk_setting *setting)
{
    char name[UK_PASSPHRASE_MAX + 1];
    char shown[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    bool is_meant = setting->is_programs || report->program == CHK_CLIENT;
    for (const char *text = setting->text; !uk_next_word(&text, name) && name[0];)
        if (!report->is_incomplete &&
            !has_own_line(report, setting->place.file->peer, uk_span_of_text(name)))
            chk_find(report, setting->place, is_meant ? CHK_ERROR : CHK_WARNING,
                     "user \"%s\" is overridden but has no usmkitUser line, so its requests fail",
                     uk_escape(uk_span_of_text(name), shown, sizeof shown));
}

static void judge_setting(chk_report *report, const chk_setting *setting, const chk_setting *winner,
                          cli_map *names)
{
    bool is_known_engines = is_token(setting, "usmkitKnownEngines");
    if (is_known_engines && winner->is_programs && !setting->is_programs)
        return; /* that line is for the other programs */
    if (setting->is_hidden)
        chk_find(report, setting->place, CHK_ERROR, "this line is hidden by the %s line at %s:%lu",
                 setting->token->token, winner->place.file->path, winner->place.line);
    else if (is_known_engines && setting == winner)
        judge_known_engines(report, setting->place);
    else if (is_token(setting, "usmkitAllow") && report->program != CHK_CLIENT)
        judge_name(report, setting, names);
    else if (is_token(setting, "usmkitOverride"))
        judge_override(report, setting);
}

/* The lines for one host or, with NULL, those for all. */
static void judge_scope(chk_report *report, const chk_peer *peer, cli_map *names)
{
    const chk_setting *winners[UK_POLICY_TOKEN_COUNT] = {NULL};
    for (size_t i = 0; i < report->settings.count; i++) {
        chk_setting *setting = report->settings.items[i];
        if (setting->place.file->peer != peer)
            continue;
        setting->is_hidden =
            !setting->is_bad && is_overridden(setting, policy_at(report, setting->place));
        if (!setting->is_hidden)
            winners[setting->token - uk_policy_tokens] = setting;
    }
    for (size_t i = 0; i < report->settings.count; i++) {
        const chk_setting *setting = report->settings.items[i];
        const chk_setting *winner = winners[setting->token - uk_policy_tokens];
        if (setting->place.file->peer == peer && !setting->is_bad && winner)
            judge_setting(report, setting, winner, names);
    }
}

void chk_judge_settings(chk_report *report)
{
    cli_map *names = cli_zeroed(sizeof *names);
    for (size_t i = 0; i < report->users.count; i++) {
        uk_span name = chk_view(report->users.items[i]).name;
        if (!cli_map_find(names, name))
            cli_map_add(names, name, sizeof(cli_entry));
    }

    judge_scope(report, NULL, names);
    for (size_t i = 0; i < report->peers.count; i++)
        judge_scope(report, report->peers.items[i], names);
    cli_map_clear(names);
    free(names);
}

const char *chk_default_setting(const uk_policy_token *token)
{
    static char number[16];
    uk_policy policy;
    uk_policy_init(&policy);
    const struct {
        const char *token;
        const char *word;
        size_t number;
    } defaults[] = {
        {"usmkitClock", "strict", 0},
        {"usmkitCrypto", uk_backend_name(policy.backend), 0},
        {"usmkitHints", "yes", 0},
        {"usmkitMaxEngines", NULL, policy.max_engines},
        {"usmkitNotify", NULL, policy.burst_threshold},
        {"usmkitOwnClock", "saved", 0},
        {"usmkitReplayGuard", "no", 0},
        {"usmkitSavedUsers", "use", 0},
    };
    for (size_t i = 0; i < UK_COUNT(defaults); i++) {
        if (strcmp(token->token, defaults[i].token) == 0) {
            snprintf(number, sizeof number, "%zu", defaults[i].number);
            return defaults[i].word ? defaults[i].word : number;
        }
    }
    return "none";
}
