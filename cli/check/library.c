#include "library.h"

#include "base/memory.h"
#include "netsnmp/config/user_parser.h"

#include <dlfcn.h>
#include <strings.h>

static char last_error[256];
static bool keeps_first; /* a later error may only follow from it */

/* Keeps the sentence of a config_perror(), and lets nothing through to the terminal. */
static int catch_message(netsnmp_log_handler *handler, int priority, const char *message)
{
    static const char mark[] = ": Error: ";
    const char *sentence = strstr(message, mark);
    (void)handler;
    (void)priority;
    if (sentence && !(keeps_first && last_error[0])) {
        sentence += strlen(mark);
        snprintf(last_error, sizeof last_error, "%.*s", (int)strcspn(sentence, "\n"), sentence);
    }
    return 1;
}

void chk_library_start(const char *type)
{
    static bool has_started;
    if (has_started)
        return;
    has_started = true;
    netsnmp_log_handler *log =
        cli_need(netsnmp_register_loghandler(NETSNMP_LOGHANDLER_NONE, LOG_DEBUG));
    log->handler = catch_message;
    log->pri_max = LOG_ERR; /* a lower bound before 5.9.5, and an upper one since */
    netsnmp_ds_set_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_APPTYPE, type);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_NO_TOKEN_WARNINGS, 1);
    netsnmp_init_mib_internals(); /* the root of the tree, without which no OID is read */
    register_mib_handlers();
    init_snmpv3(type);
    netsnmp_ds_register_premib(ASN_OCTET_STR, "snmp", "persistentDir", NETSNMP_DS_LIBRARY_ID,
                               NETSNMP_DS_LIB_PERSISTENT_DIR);
}

const char *chk_library_run(const host_line *line, int when)
{
    last_error[0] = '\0';
    char *text = cli_need(strdup(line->text)); /* handlers cut it into words */
    keeps_first = true;
    host_run_handler(read_config_get_handlers(line->type), line->token, text, when);
    keeps_first = false;
    hc_wipe(text, strlen(line->text));
    free(text);
    return last_error[0] ? last_error : NULL;
}

/* It has the version of the library that we link. */
static void *open_agent_library(void)
{
    Dl_info own;
    char name[NAME_MAX];
    const char *version = dladdr(netsnmp_get_version(), &own) ? strstr(own.dli_fname, ".so") : NULL;
    snprintf(name, sizeof name, "libnetsnmpagent%s", version ? version : ".so");
    return dlopen(name, RTLD_LAZY);
}

bool chk_library_knows_access(void)
{
    static enum { UNTRIED, LACKING, READY } state;
    if (state != UNTRIED)
        return state == READY;
    void *library = open_agent_library();
    void (*common_tokens)(void) = NULL;
    void (*agent_tokens)(void) = NULL;
    if (library) {
        *(void **)&common_tokens = dlsym(library, "init_vacm_config_tokens");
        *(void **)&agent_tokens = dlsym(library, "init_vacm_snmpd_easy_tokens");
    }
    state = common_tokens && agent_tokens ? READY : LACKING;
    if (state == LACKING)
        return false;
    init_vacm();
    common_tokens();
    agent_tokens();
    netsnmp_init_mib();
    return true;
}

struct usmUser *chk_library_add_user(const host_line *line, uk_key_cache *keys, const char **error)
{
    bool creates = strcasecmp(line->token, "createUser") == 0;
    snprintf(last_error, sizeof last_error, "Net-SNMP drops this line, and gives no reason");
    struct usmUser *user =
        host_user_parse(creates ? usm_parse_create_usmUser : usm_parse_config_usmUser, line->token,
                        line->text, keys, error);
    if (user)
        host_list_add_in_front(user);
    else if (!*error)
        *error = last_error;
    return user;
}

void chk_library_forget(void)
{
    vacm_destroyAllGroupEntries();
    vacm_destroyAllAccessEntries();
    vacm_destroyAllViewEntries();
    shutdown_usm();
}

uk_span chk_library_engine(uint8_t buffer[UK_ENGINE_MAX])
{
    init_snmpv3_post_premib_config(0, 0, NULL, NULL);
    return host_engine_id(buffer);
}
