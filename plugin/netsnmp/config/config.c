/*
 * A `dlmod` line loads us halfway through the files, after the host has dropped any usmkit line
 * above it. A lost usmkitForbid would leave a door open. So we read the files for ourselves, and
 * our handlers serve only the options, and lines that a program feeds the library later.
 */
#include "config.h"

#include "create_user.h"
#include "peer_files.h"
#include "reading.h"
#include "saved_users.h"
#include "sources.h"
#include "tokens.h"
#include "user_list.h"
#include "user_origins.h"
#include "usm/config/secret_source.h"
#include "usm/init.h"

static bool holds_dlmod;

static void lock_for_change(void)
{
    host_lock();
    if (host.on_settings)
        host.on_settings(false);
}

static void unlock_after_change(void)
{
    if (host.on_settings)
        host.on_settings(true);
    host_unlock();
}

/* With the lock held. False if the self-test fails. */
static bool put_into_effect(void)
{
    uk_policy *policy = &host.settings.policy;
    uk_set_backend(policy->backend);
    uk_engines_set_max(&host.engines, policy->max_engines);
    host.guard.capacity = UK_REPLAY_DEFAULT_CAPACITY;
    if (!policy->replay_guard)
        uk_replay_clear(&host.guard);
    host.self_test_passed = uk_self_test();
    if (!host.self_test_passed)
        policy->lockout = "the self-test failed";
    return host.self_test_passed;
}

static void handle_line(const char *type, const char *token, const char *text)
{
    host_line line = {.type = type, .token = token, .text = text};
    if (host_reading_take_option(&line) || host.is_reading || !host.is_in_charge ||
        host_peer_files_hold(&line))
        return;
    char buffer[UK_SOURCE_ERROR_SIZE];
    lock_for_change();
    const char *error = host_reading_apply(&host.settings, &line, buffer, sizeof buffer);
    put_into_effect();
    uk_key_cache_wipe(&host_key_cache);
    unlock_after_change();
    if (error)
        netsnmp_config_error("%s: %s", host_without_bom(token), error);
}

static void handle_program_line(const char *token, char *text)
{
    handle_line(host_programs_type(), token, text);
}

static void handle_snmp_conf_line(const char *token, char *text)
{
    handle_line("snmp", token, text);
}

static bool register_token(const char *token, const char *usage, char when)
{
    char marked[32];
    snprintf(marked, sizeof marked, UK_BOM "%s", token);
    struct config_line *lines[] = {
        register_config_handler("snmp", token, handle_snmp_conf_line, NULL, usage),
        register_app_config_handler(token, handle_program_line, NULL, usage),
        register_config_handler("snmp", marked, handle_snmp_conf_line, NULL, NULL),
        register_app_config_handler(marked, handle_program_line, NULL, NULL),
    };
    bool complete = true;
    for (size_t i = 0; i < UK_COUNT(lines); i++) {
        if (lines[i])
            lines[i]->config_time = when;
        else
            complete = false;
    }
    return complete;
}

static bool register_tokens(char when)
{
    bool complete =
        register_token(HOST_USER_TOKEN, "[-e ENGINEID] NAME AUTH SECRET [PRIV SECRET]", when);
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++)
        complete &= register_token(uk_policy_tokens[i].token, uk_policy_tokens[i].usage, when);
    return complete;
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
    uk_directory_sweep(&host.settings.client_users, inherit_tally, &old.client_users);
    host_settings_clear(&old);
    uk_engines_wipe_keys(&host.engines);
}

void host_config_load(void)
{
    host_settings draft = {0};
    uk_policy_init(&draft.policy);
    uk_set_backend(draft.policy.backend);

    bool complete = register_tokens(HOST_OUR_PASS);
    holds_dlmod = host_reading_run(&draft);
    if (!register_tokens(NORMAL_CONFIG) || !complete)
        draft.policy.lockout = HOST_NO_MEMORY_TO_READ;

    lock_for_change();
    replace_settings(&draft);
    bool passed = put_into_effect();
    unlock_after_change();
    if (!passed)
        snmp_log(LOG_ERR, "usmkit: the self-test failed; no authenticated message will pass\n");

    /* Loaded through dlmodTable, we see no reading of the host's. */
    if (!host.is_reading &&
        netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_HAVE_READ_CONFIG)) {
        host_origins_catch_up();
        uk_key_cache_wipe(&host_key_cache);
    }
}

void host_config_begin(void)
{
    host.is_reading = true;
}

void host_config_end(void)
{
    if (host.is_in_charge)
        host_origins_catch_up();
    host.is_reading = false;
    uk_key_cache_wipe(&host_key_cache);
    host_list_restore_order();
    if (host.is_in_charge)
        host_saved_users_review();
}

void host_config_clear(void)
{
    lock_for_change();
    replace_settings(&(host_settings){0});
    unlock_after_change();
    uk_key_cache_wipe(&host_key_cache);
}

bool host_config_holds_dlmod(void)
{
    return holds_dlmod;
}

void host_config_forget(void)
{
    host_kept_turn(NULL);
    host_origins_clear();
    host_saved_users_review(); /* which now finds none */
    holds_dlmod = false;
}
