/*
 * A `dlmod` line loads us halfway through the files, after the host has dropped
 * any usmkit line above it. A lost usmkitForbid would leave a door open. So we have
 * the host read its files once more, in a pass to which only our handlers answer.
 */
#include "config.h"

#include "create_user.h"
#include "netsnmp/model/secmod.h"
#include "user_list.h"
#include "usm/init.h"

#include <unistd.h>

/* A `config_time` that no handler of the host's has. */
enum { OUR_PASS = 'u' };

/* Exported by 5.9 and 5.10, but in no header. It runs the --token=value options. */
void netsnmp_config_process_memories_when(int when, int clear);

static const char user_token[] = "usmkitUser";
/* The host takes a byte-order mark for part of a file's first token, and would drop that line. */
static const char bom[] = "\xef\xbb\xbf";
static const char no_memory[] = "there was no memory to read the configuration";

/* A line that we may need again when its source is gone. */
typedef struct kept_line {
    struct kept_line *next;
    bool from_snmp_conf;
    const char *token;
    char text[];
} kept_line;

static struct {
    host_settings *draft; /* during our pass */
    bool reading_options;
    bool host_is_reading;
    /* The host drops --token=value options once it has started; we need them at each reload. */
    kept_line *options;
    /* The lines that restrict, and the user who could read them. */
    kept_line *restrictions;
    uid_t first_reader;
    bool has_read;
} config;

static const char *add_user(uk_directory *directory, const char *text)
{
    uk_user_line line;
    uk_user *user = NULL;
    const char *error = uk_user_line_parse(text, &line);
    if (!error && !line.auth)
        error = "expected [-e ENGINEID] NAME AUTH SECRET [PRIV SECRET]";
    if (!error && !(user = uk_user_from_line(&line, &host_key_cache)))
        error = "the keys could not be derived; OpenSSL may not offer this protocol";
    if (!error && !uk_directory_add(directory, user)) {
        error = "at most 8 lines may share a name and an engine; this one is ignored";
        uk_user_free(user);
    }
    hc_wipe(&line, sizeof line);
    return error;
}

static const uk_policy_token *policy_token(const char *name)
{
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++)
        if (strcasecmp(name, uk_policy_tokens[i].token) == 0)
            return &uk_policy_tokens[i];
    return NULL;
}

static const char *apply(host_settings *settings, bool from_snmp_conf, const char *token,
                         const char *text)
{
    const uk_policy_token *policy = policy_token(token);
    if (!policy)
        return add_user(from_snmp_conf ? &settings->client_users : &settings->users, text);
    const char *error = policy->apply(&settings->policy, text);
    uk_set_backend(settings->policy.backend); /* for the keys of the lines that follow */
    return error;
}

static void append(kept_line **list, kept_line *lines)
{
    while (*list)
        list = &(*list)->next;
    *list = lines;
}

static void keep(kept_line **list, bool from_snmp_conf, const char *token, const char *text)
{
    kept_line *kept = calloc(1, sizeof *kept + strlen(text) + 1);
    if (!kept) {
        config.draft->policy.lockout = no_memory;
        return;
    }
    kept->from_snmp_conf = from_snmp_conf;
    kept->token = token;
    memcpy(kept->text, text, strlen(text) + 1);
    append(list, kept);
}

/* With the lock held. Returns whether the self-test passed. */
static bool put_into_effect(void)
{
    uk_policy *policy = &host.settings.policy;
    uk_set_backend(policy->backend);
    host.self_test_passed = uk_self_test();
    if (!host.self_test_passed)
        policy->lockout = "the self-test failed";
    uk_engines_set_max(&host.engines, policy->max_engines);
    host.guard.capacity = UK_REPLAY_DEFAULT_CAPACITY;
    if (!policy->replay_guard)
        uk_replay_clear(&host.guard);
    return host.self_test_passed;
}

static void handle_line(bool from_snmp_conf, const char *written, const char *text)
{
    const uk_policy_token *policy = policy_token(written + strspn(written, bom));
    const char *token = policy ? policy->token : user_token;
    const char *error = NULL;
    if (config.draft) {
        error = apply(config.draft, from_snmp_conf, token, text);
        if (config.reading_options)
            keep(&config.options, from_snmp_conf, token, text);
        else if (policy && policy->restricts)
            keep(&config.restrictions, from_snmp_conf, token, text);
    } else if (!config.host_is_reading && host_secmod_is_installed()) {
        host_lock(); /* the program is feeding the library a line or a file of its own */
        error = apply(&host.settings, from_snmp_conf, token, text);
        put_into_effect();
        uk_key_cache_wipe(&host_key_cache);
        host_unlock();
    }
    if (error)
        netsnmp_config_error("%s: %s", token, error);
}

static void handle_program_line(const char *token, char *text)
{
    handle_line(false, token, text);
}

static void handle_snmp_conf_line(const char *token, char *text)
{
    handle_line(true, token, text);
}

static void register_token(const char *token, const char *usage, char when)
{
    char marked[32];
    snprintf(marked, sizeof marked, "%s%s", bom, token);
    struct config_line *lines[] = {
        register_config_handler("snmp", token, handle_snmp_conf_line, NULL, usage),
        register_app_config_handler(token, handle_program_line, NULL, usage),
        register_config_handler("snmp", marked, handle_snmp_conf_line, NULL, NULL),
        register_app_config_handler(marked, handle_program_line, NULL, NULL),
    };
    for (size_t i = 0; i < UK_COUNT(lines); i++) {
        if (lines[i])
            lines[i]->config_time = when;
        else if (config.draft)
            config.draft->policy.lockout = no_memory;
    }
}

static void register_tokens(char when)
{
    register_token(user_token, "[-e ENGINEID] NAME AUTH SECRET [PRIV SECRET]", when);
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++)
        register_token(uk_policy_tokens[i].token, uk_policy_tokens[i].usage, when);
}

/* The comma-separated files of -c. */
static void read_named_files(const char *list)
{
    struct config_line *handlers = host_config_handlers();
    while (handlers && *list) {
        char path[SNMP_MAXPATH];
        size_t len = strcspn(list, ",");
        if (len > 0 && snprintf(path, sizeof path, "%.*s", (int)len, list) == (int)len)
            read_config(path, handlers, OUR_PASS);
        list += len + (list[len] == ',');
    }
}

/* The same sources in the same order as the host's read_configs(). */
static void read_sources(void)
{
    const char *named = netsnmp_ds_get_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_OPTIONALCONFIG);
    bool named_first = named && *named == '-';
    if (named_first)
        read_named_files(named + 1);
    read_config_files(OUR_PASS);
    if (named && !named_first)
        read_named_files(named);

    for (const kept_line *kept = config.options; kept; kept = kept->next)
        apply(config.draft, kept->from_snmp_conf, kept->token, kept->text);
    config.reading_options = !config.options;
    if (config.reading_options)
        netsnmp_config_process_memories_when(OUR_PASS, 0);
    config.reading_options = false;
}

static bool has_token(const kept_line *list, const char *token)
{
    while (list && list->token != token)
        list = list->next;
    return list != NULL;
}

/*
 * A daemon that has dropped its privileges may be unable to read a file again, and
 * the host skips such a file without a word. So there a restriction whose token has
 * vanished altogether stays in force.
 */
static void carry_over(kept_line *previous)
{
    if (!config.has_read)
        config.first_reader = geteuid();
    config.has_read = true;

    kept_line *carried = NULL;
    for (kept_line *line = previous, *next; line; line = next) {
        next = line->next;
        if (geteuid() != config.first_reader && !has_token(config.restrictions, line->token) &&
            !has_token(config.options, line->token)) {
            snmp_log(LOG_WARNING,
                     "usmkit: a %s line is gone or no longer readable; it holds until a restart\n",
                     line->token);
            apply(config.draft, line->from_snmp_conf, line->token, line->text);
            keep(&carried, line->from_snmp_conf, line->token, line->text);
        }
        free(line);
    }
    append(&config.restrictions, carried);
}

/* A line that a reload leaves unchanged keeps its counts. */
static bool inherit_tally(uk_user *user, void *old_directory)
{
    uk_candidates old = {0};
    uk_directory_find(old_directory, user->is.name, user->is.engine, &old);
    for (size_t i = 0; i < old.count; i++) {
        if (uk_user_has_keys(old.users[i], &user->is)) {
            user->tally = old.users[i]->tally;
            uk_directory_drop(old_directory, old.users[i]);
            break;
        }
    }
    return false;
}

static void replace_settings(const host_settings *settings)
{
    host_settings old = host.settings;
    host.settings = *settings;
    uk_directory_sweep(&host.settings.users, inherit_tally, &old.users);
    uk_policy_clear(&old.policy);
    uk_directory_clear(&old.users);
    uk_directory_clear(&old.client_users);
    uk_engines_wipe_keys(&host.engines);
}

void host_config_load(void)
{
    host_settings draft = {0};
    uk_policy_init(&draft.policy);
    uk_set_backend(draft.policy.backend);

    /* Unknown tokens are for the host's own pass to report. */
    int quiet = netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_NO_TOKEN_WARNINGS);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_NO_TOKEN_WARNINGS, 1);
    config.draft = &draft;
    register_tokens(OUR_PASS);
    kept_line *previous = config.restrictions;
    config.restrictions = NULL;
    read_sources();
    carry_over(previous);
    register_tokens(NORMAL_CONFIG);
    config.draft = NULL;
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_NO_TOKEN_WARNINGS, quiet);

    host_lock();
    replace_settings(&draft);
    bool passed = put_into_effect();
    host_unlock();
    if (!passed)
        snmp_log(LOG_ERR, "usmkit: the self-test failed; no authenticated message will pass\n");
}

void host_config_begin(void)
{
    config.host_is_reading = true;
}

void host_config_end(void)
{
    config.host_is_reading = false;
    uk_key_cache_wipe(&host_key_cache);
    host_list_restore_order();
}

bool host_config_is_being_read(void)
{
    return config.host_is_reading;
}

void host_config_clear(void)
{
    host_lock();
    replace_settings(&(host_settings){0});
    host_unlock();
    uk_key_cache_wipe(&host_key_cache);
}
