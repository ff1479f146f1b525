#include "user_table.h"

#include "usm/base/ber.h"
#include "usm/base/text.h"
#include "verify/pdu.h"

#define USM_USER "1.3.6.1.6.3.15.1.2"

enum { AUTH_PROTOCOL = 5, AUTH_KEY_CHANGE = 6, PRIV_PROTOCOL = 8, PRIV_KEY_CHANGE = 9 };
enum { NO_SUCH_INSTANCE = 0x81 };

static const fl_oid spin_lock = {11, {1, 3, 6, 1, 6, 3, 15, 1, 2, 1, 0}};

/* UCD-SNMP-MIB's versionSavePersistentData */
static const fl_oid save_now = {10, {1, 3, 6, 1, 4, 1, 2021, 100, 13, 0}};

static void append_index(fl_oid *name, uk_span octets)
{
    name->arcs[name->len++] = (uint32_t)octets.len;
    for (size_t i = 0; i < octets.len; i++)
        name->arcs[name->len++] = octets.data[i];
}

static fl_oid cell(uint32_t column, uk_span engine, uk_span user)
{
    _Static_assert(12 + 2 + UK_ENGINE_MAX + UK_NAME_MAX <= FL_OID_MAX, "the index must fit");
    fl_oid name = {12, {1, 3, 6, 1, 6, 3, 15, 1, 2, 2, 1, column}};
    append_index(&name, engine);
    append_index(&name, user);
    return name;
}

void fl_lock_request(uk_span engine, uk_span name, fl_pdu *request)
{
    *request = (fl_pdu){.type = UK_PDU_GET,
                        .count = 4,
                        .bindings = {{.name = spin_lock},
                                     {.name = cell(PRIV_PROTOCOL, engine, name)},
                                     {.name = save_now},
                                     {.name = cell(AUTH_PROTOCOL, engine, name)}}};
}

unsigned fl_keys_to_change(const uk_keys *held, const uk_keys *goal)
{
    const uk_priv_protocol *priv = held->priv.protocol;
    bool has_auth = hc_equal(held->auth.octets, goal->auth.octets, held->auth.protocol->key_len);
    bool has_priv = !priv || hc_equal(held->priv.octets, goal->priv.octets, priv->key_len);
    return (has_auth ? 0U : FL_AUTH_KEY) | (has_priv ? 0U : FL_PRIV_KEY);
}

static bool add_key(fl_change *change, uint32_t column, const uk_keys *held, const uint8_t *old_key,
                    const uint8_t *new_key, size_t len)
{
    fl_pdu *request = &change->request;
    uint8_t *value = change->values[request->count - 1];
    request->bindings[request->count++] =
        (fl_binding){.name = cell(column, uk_keys_engine(held), uk_keys_name(held)),
                     .type = UK_BER_OCTETS,
                     .octets = {value, 2 * len}};
    return uk_random(value, len) &&
           fl_key_change(held->auth.protocol, old_key, new_key, len, value);
}

/* A privacy key is changed as the device keeps it: cut or extended, and with DES's pre-IV. */
bool fl_change_request(const uk_keys *held, const uk_keys *goal, long lock, bool is_own,
                       fl_change *change)
{
    unsigned keys = fl_keys_to_change(held, goal);
    uint32_t own = is_own ? 1 : 0; /* each Own column follows the general one */
    change->request =
        (fl_pdu){.type = UK_PDU_SET,
                 .count = 1,
                 .bindings = {{.name = spin_lock, .type = UK_BER_INTEGER, .number = lock}}};
    return (!(keys & FL_AUTH_KEY) || add_key(change, AUTH_KEY_CHANGE + own, held, held->auth.octets,
                                             goal->auth.octets, held->auth.protocol->key_len)) &&
           (!(keys & FL_PRIV_KEY) || add_key(change, PRIV_KEY_CHANGE + own, held, held->priv.octets,
                                             goal->priv.octets, held->priv.protocol->key_len));
}

bool fl_can_save(const fl_pdu *response)
{
    return fl_pdu_has_value(response, 2) && response->bindings[2].type == UK_BER_INTEGER;
}

void fl_add_saving(fl_change *change)
{
    change->request.bindings[change->request.count++] =
        (fl_binding){.name = save_now, .type = UK_BER_INTEGER, .number = 1};
}

void fl_warn_of_unsaved_keys(bool is_certain, fl_diagnosis *out)
{
    out->needs_attention = true;
    fl_add_hint(out,
                "%s, so a SIGHUP or a crash %s the old ones back; restart snmpd, or run this with "
                "--apply as a user who may read and write 1.3.6.1.4.1.2021.100.13",
                is_certain ? "snmpd could not be told to save the new keys"
                           : "snmpd may not have saved the new keys yet",
                is_certain ? "brings" : "could bring");
}

bool fl_is_lock_untouched(const fl_pdu *response)
{
    return fl_pdu_has_value(response, 0) && response->bindings[0].number == 0;
}

static void add_access_rule(const fl_asker *asker, fl_diagnosis *out)
{
    char actor[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    const char *own = asker->is_own ? "Own" : "";
    uk_escape(asker->actor, actor, sizeof actor);
    fl_add_hint(out,
                "; %s needs a read view with usmUserSpinLock, and a write view with that, "
                "usmUser%sAuthKeyChange and usmUser%sPrivKeyChange, all under " USM_USER
                " (in snmpd.conf, 'rwuser %s %s' in place of its rouser line covers them); many "
                "devices do not let usmUserTable be written at all",
                actor, own, own, actor, asker->level == UK_AUTH_PRIV ? "priv" : "auth");
}

static const char no_row[] =
    "the user seems to have no row in usmUserTable that can be changed, as "
    "when a usmkitUser line defines it; change the keys in the device's "
    "configuration";

/* One cell may be missing from a row: SNMP4J has no privacy protocol for a user without. */
static bool lacks_row(const fl_pdu *response)
{
    return response->count > 3 && response->bindings[1].type == NO_SUCH_INSTANCE &&
           response->bindings[3].type == NO_SUCH_INSTANCE;
}

static bool shows_privacy(const fl_pdu *response)
{
    static const uint32_t none[] = {1, 3, 6, 1, 6, 3, 10, 1, 2, 1};
    const fl_binding *protocol = &response->bindings[1];
    return fl_pdu_has_value(response, 1) && protocol->type == UK_BER_OID &&
           (protocol->oid.len != UK_COUNT(none) ||
            memcmp(protocol->oid.arcs, none, sizeof none) != 0);
}

bool fl_check_lock(const fl_pdu *response, const fl_asker *asker, fl_diagnosis *out)
{
    char room[VF_ERROR_NAME_SIZE];
    if (!fl_pdu_has_value(response, 0) || response->bindings[0].type != UK_BER_INTEGER) {
        fl_conclude(out, FL_REFUSED, FL_STEP_READ, "it answers a read of usmUserSpinLock with %s",
                    response->error ? vf_error_name((uint32_t)response->error, room)
                                    : "no such object");
        add_access_rule(asker, out);
    } else if (lacks_row(response)) {
        fl_conclude(out, FL_REFUSED, FL_STEP_READ, "%s", no_row);
    } else if (!asker->has_privacy && shows_privacy(response)) {
        fl_conclude(out, FL_REFUSED, FL_STEP_READ,
                    "the user has privacy there; give its privacy protocol and passphrases in OLD "
                    "and NEW");
    } else if (asker->has_privacy && asker->level != UK_AUTH_PRIV) {
        fl_conclude(out, FL_REFUSED, FL_STEP_READ,
                    "the user has privacy, and the administrator has none; a change must not "
                    "travel unencrypted, as the old key would then give away the new one");
    } else {
        return true;
    }
    return false;
}

bool fl_is_lock_refusal(const fl_pdu *response)
{
    return response->error == FL_INCONSISTENT_VALUE && response->error_index == 1;
}

void fl_explain_refusal(const fl_pdu *response, const fl_asker *asker, fl_diagnosis *out)
{
    long error = response->error;
    char room[VF_ERROR_NAME_SIZE];
    bool is_about_key = response->error_index > 1;
    fl_conclude(out, FL_REFUSED, FL_STEP_READ, "it answers the change with %s%s",
                vf_error_name((uint32_t)error, room),
                is_about_key            ? " for a KeyChange"
                : response->error_index ? " for usmUserSpinLock"
                                        : "");
    if (fl_is_lock_refusal(response))
        fl_add_hint(out, "; another manager may be changing its users, so run this again later");
    else if (is_about_key && error == FL_INCONSISTENT_NAME)
        fl_add_hint(out,
                    "; snmpd says that of a user whom it has made from a createUser line and not "
                    "read back from its saved file: restart it once and run this again, or, under "
                    "'usmkitSavedUsers ignore' or for a usmkitUser line, change the line");
    else if (is_about_key && error == FL_NO_CREATION)
        fl_add_hint(out, "; %s", no_row);
    else if (error == FL_WRONG_LENGTH)
        fl_add_hint(out, "; it may keep this protocol's key at another length, so change the keys "
                         "in the device's configuration");
    else if (error == FL_NO_ACCESS || error == UK_AUTHORIZATION_ERROR || error == FL_NOT_WRITABLE ||
             error == FL_NO_SUCH_NAME || error == FL_NO_CREATION)
        add_access_rule(asker, out);
}
