#include "client_policy.h"

#include "command.h"
#include "netsnmp/config/files.h"
#include "netsnmp/config/tokens.h"
#include "usm/config/path.h"

typedef struct {
    uk_policy *policy;
    bool has_failed;
} reading;

static bool on_file(host_walk *walk, host_file *file)
{
    (void)walk;
    if (file->failure && !uk_path_is_absent(file->failure))
        cli_error("%s: warning: %s; any usmkitForbid line in it is not obeyed", file->path,
                  strerror(file->failure));
    return true;
}

static void on_line(host_walk *walk, const host_line *line)
{
    reading *r = walk->context;
    const uk_policy_token *token = host_policy_token(line->token);
    if (!token || !token->restricts || host_is_empty_ban(token, line->text))
        return;
    r->policy->line_is_programs = strcmp(line->type, walk->types[0]) == 0;
    const char *error = token->apply(r->policy, line->text);
    if (error)
        cli_error("%s:%lu: %s: %s", line->file->path, line->number, token->token, error);
    r->has_failed |= error != NULL;
}

bool fl_read_client_policy(uk_policy *policy)
{
    static const char *const types[] = {"snmpapp", "snmp", NULL};
    reading r = {.policy = policy};
    host_walk walk = {types, .searches = true, .on_file = on_file, .on_line = on_line,
                      .context = &r};
    host_walk_search(&walk, "snmp");
    host_walk_search(&walk, "snmpapp");
    return !r.has_failed;
}
