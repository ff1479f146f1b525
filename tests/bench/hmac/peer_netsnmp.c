/* Net-SNMP's own path, which takes the key anew with every message. */
#include "peer.h"

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

static const oid *protocol;
static size_t protocol_len;
static uint8_t key[HC_MAX_DIGEST];
static size_t key_len;

static bool set_key(hc_alg alg, const uint8_t *secret, size_t len)
{
    static const int types[] = {
        NETSNMP_USMAUTH_HMACMD5,       NETSNMP_USMAUTH_HMACSHA1,      NETSNMP_USMAUTH_HMAC128SHA224,
        NETSNMP_USMAUTH_HMAC192SHA256, NETSNMP_USMAUTH_HMAC256SHA384, NETSNMP_USMAUTH_HMAC384SHA512,
    };

    memcpy(key, secret, len);
    key_len = len;
    protocol = sc_get_auth_oid(types[alg], &protocol_len);
    return protocol != NULL;
}

static void mac(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    sc_generate_keyed_hash(protocol, protocol_len, key, (u_int)key_len, msg, (u_int)len, tag,
                           &tag_len);
}

static bool check(const uint8_t *msg, size_t len, const uint8_t *tag, size_t tag_len)
{
    return sc_check_keyed_hash(protocol, protocol_len, key, (u_int)key_len, msg, (u_int)len, tag,
                               (u_int)tag_len) == SNMPERR_SUCCESS;
}

void netsnmp_passphrase_to_key(const uint8_t *passphrase, size_t len, uint8_t *out)
{
    size_t out_len = HC_MAX_DIGEST;

    generate_Ku(protocol, (u_int)protocol_len, passphrase, len, out, &out_len);
}

const peer peer_netsnmp = {"Net-SNMP", set_key, mac, check, NULL};
