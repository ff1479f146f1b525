#include "init.h"

#include "auth.h"
#include "usm/crypto/kdf.h"
#include "usm/crypto/salt.h"

#include <pthread.h>

static bool seeded;

static void seed(void)
{
    seeded = uk_table_seed() && uk_salt_seed();
}

bool uk_init(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    return pthread_once(&once, seed) == 0 && seeded;
}

/* RFC 3414 A.3.2's master key and engine ID. The MAC is the one OpenSSL computes. */
static const uint8_t master[] = {0x9f, 0xb5, 0xcc, 0x03, 0x81, 0x49, 0x7b, 0x37, 0x93, 0x52,
                                 0x89, 0x39, 0xff, 0x78, 0x8d, 0x5d, 0x79, 0x14, 0x52, 0x11};
static const uint8_t signed_message[] = {
    0x30, 0x53, 0x02, 0x01, 0x03, 0x30, 0x0d, 0x02, 0x01, 0x01, 0x02, 0x02, 0x05, 0xc0, 0x04,
    0x01, 0x05, 0x02, 0x01, 0x03, 0x04, 0x2c, 0x30, 0x2a, 0x04, 0x0c, 0x00, 0x00, 0x00, 0x00,
    0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x02, 0x02, 0x01, 0x01, 0x02, 0x01, 0x01, 0x04,
    0x04, 0x73, 0x65, 0x6c, 0x66, 0x04, 0x0c, 0xa3, 0xeb, 0x2d, 0xf3, 0xc5, 0xc2, 0xfa, 0x05,
    0x7b, 0x1c, 0x0d, 0x57, 0x04, 0x00, 0x30, 0x11, 0x04, 0x00, 0x04, 0x00, 0xa0, 0x0b, 0x02,
    0x01, 0x01, 0x02, 0x01, 0x00, 0x02, 0x01, 0x00, 0x30, 0x00,
};

static bool signs_and_verifies(uk_auth_key *key, const uk_message *known)
{
    uint8_t copy[sizeof signed_message];
    uk_message forged;
    memcpy(copy, signed_message, sizeof copy);
    copy[known->auth_params.data - signed_message] ^= 1;
    return authenticateIncomingMsg(key, known) &&
           uk_message_parse((uk_span){copy, sizeof copy}, &forged) == UK_PARSED &&
           !authenticateIncomingMsg(key, &forged) &&
           authenticateOutgoingMsg(key, copy, sizeof copy) &&
           memcmp(copy, signed_message, sizeof copy) == 0;
}

bool uk_self_test(void)
{
    const uk_auth_protocol *sha = uk_auth_by_name("SHA", UK_WHOLE_NAME);
    uint8_t localized[sizeof master];
    uk_message known;
    uk_auth_key key = {0};
    bool ok =
        hc_self_test() &&
        uk_message_parse((uk_span){signed_message, sizeof signed_message}, &known) == UK_PARSED &&
        uk_localize_key(sha, master, known.engine, localized) &&
        uk_auth_key_init(&key, sha, (uk_span){localized, sizeof localized}) &&
        signs_and_verifies(&key, &known);
    uk_auth_key_wipe(&key);
    return ok;
}
