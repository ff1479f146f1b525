#include "usable.h"

#include "cipher.h"
#include "crypto.h"

/* Its parts differ, as a provider may refuse triple DES under equal keys. */
static const uint8_t any_key[UK_PRIV_KEY_MAX] = "any key will do for this trial.";

bool uk_auth_is_usable(const uk_auth_protocol *auth)
{
    uint8_t digest[UK_KEY_MAX];
    return uk_hash(auth, (uk_span){any_key, sizeof any_key}, digest);
}

/* Encrypting is the test: a FIPS provider may keep a retired cipher for decrypting alone. */
bool uk_priv_is_usable(const uk_priv_protocol *priv)
{
    uk_cipher *cipher = uk_cipher_new(priv->openssl_name, any_key, true);
    bool is_usable = cipher != NULL;
    uk_cipher_free(cipher);
    return is_usable;
}
