/* One user in snmpget's terms: its flags, or the def... lines of snmp.conf. */
#ifndef CRED_SETTINGS_H
#define CRED_SETTINGS_H

#include "usm/config/user_line.h"

/* Holds secrets: hc_wipe() it when done. Starts zeroed. */
typedef struct {
    char name[UK_NAME_MAX + 1];
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;
    const uk_auth_protocol *auth;
    const uk_priv_protocol *priv;
    uk_level level; /* 0 if none was given */
    /* By uk_secret_kind. */
    uk_secret auth_secrets[UK_LOCALIZED_KEY + 1];
    uk_secret priv_secrets[UK_LOCALIZED_KEY + 1];
    uk_secret either_passphrase;
    bool may_be_short; /* cred_set() then takes a passphrase of fewer than 8 characters */
} cred_settings;

/* Calls that read text return NULL, or a fixed sentence that never quotes it. */

/* `letter` is the flag's: one of u e a A x X l, or m M k K as in -3m. */
const char *cred_set(cred_settings *settings, char letter, const char *value);
/* The letter for a token of snmp.conf, or 0. */
char cred_letter_of(const char *token);
/* Whatever `over` sets replaces what `settings` had. */
void cred_overlay(cred_settings *settings, const cred_settings *over);
bool cred_has_secret(const cred_settings *settings);

/* Whether the level or a protocol that is named calls for the secret of `letter`, A or X, in vain.
 */
bool cred_lacks_secret(const cred_settings *flags, const cred_settings *defaults, char letter);

/* The protocols that were not named. */
typedef struct {
    bool auth;
    bool priv;
} cred_left_out;

/* The user that snmpget would make of the two, whatever the level. */
const char *cred_resolve(const cred_settings *flags, const cred_settings *defaults,
                         uk_user_line *line, cred_left_out *left_out);
/*
 * The same, but a protocol that was left out becomes the first that suits the keys, and the level
 * counts: secrets above it are dropped, and one that it lacks is an error.
 */
const char *cred_resolve_for_sending(const cred_settings *flags, const cred_settings *defaults,
                                     uk_user_line *line, cred_left_out *left_out);

/* Reads hex as people copy engine IDs and keys: with or without 0x, spaces, colons and dashes. */
bool cred_unhex(const char *text, uint8_t *out, size_t max, size_t *len);

#endif
