/* From passphrase to master key (Ku) to localized key (Kul): RFC 3414 sections 2.6 and A.2. */
#ifndef UK_KDF_H
#define UK_KDF_H

#include "protocols.h"
#include "usm/base/table.h"

/* RFC 3414 section 11.2 sets the minimum. The maximum is a word of a Net-SNMP config line. */
enum { UK_PASSPHRASE_MIN = 8, UK_PASSPHRASE_MAX = 1023 };

/*
 * Master keys already derived, so that lines which share a passphrase hash its
 * megabyte once. It holds no passphrase, and at most 4,096 keys. Starts zeroed.
 */
typedef struct {
    uk_table table;
} uk_key_cache;

void uk_key_cache_wipe(uk_key_cache *cache);

/* Master and localized keys are auth->key_len octets. `cache` may be NULL. */
bool uk_passphrase_to_key(const uk_auth_protocol *auth, uk_span passphrase, uk_key_cache *cache,
                          uint8_t *master);
bool uk_localize_key(const uk_auth_protocol *auth, const uint8_t *master, uk_span engine,
                     uint8_t *localized);

/* Whether a localized key of this length is, or can be extended to, what the cipher needs. */
bool uk_priv_key_suffices(const uk_priv_protocol *priv, size_t localized_len);

/*
 * Cuts or extends a localized key to priv->key_len octets. Reeder's extension
 * costs as much as a passphrase does.
 */
bool uk_fit_priv_key(const uk_auth_protocol *auth, const uk_priv_protocol *priv, uk_span engine,
                     uk_span localized, uint8_t *key);

#endif
