/* The library itself reads the files, so that they are the very ones that its clients read. */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

#include "client_policy.h"

#include "command.h"
#include "fleet/talk/pdu.h"

/* The library takes it for part of a file's first token. */
static const char bom[] = "\xef\xbb\xbf";

/* Its handlers get no context. */
static uk_policy *target;
static bool has_failed;

static void on_line(const char *token, char *text)
{
    token += strncmp(token, bom, strlen(bom)) == 0 ? strlen(bom) : 0;
    for (size_t i = 0; i < UK_COUNT(uk_policy_tokens); i++) {
        const uk_policy_token *known = &uk_policy_tokens[i];
        const char *error = strcasecmp(token, known->token) ? NULL : known->apply(target, text);
        if (error)
            cli_error("a %s line in snmp.conf: %s; see 'usmkit check snmp'", known->token, error);
        has_failed |= error != NULL;
    }
}

bool fl_read_client_policy(uk_policy *policy)
{
    target = policy;
    fl_silence_library();
    for (size_t i = 0; i < UK_COUNT(uk_policy_tokens); i++) {
        char marked[64];
        snprintf(marked, sizeof marked, "%s%s", bom, uk_policy_tokens[i].token);
        if (uk_policy_tokens[i].restricts) {
            register_config_handler("snmp", marked + strlen(bom), on_line, NULL, NULL);
            register_config_handler("snmp", marked, on_line, NULL, NULL);
        }
    }
    read_config_files(NORMAL_CONFIG);
    target = NULL;
    return !has_failed;
}
