/* The authentication and privacy protocols. Adding one is a row in protocols.c. */
#ifndef UK_PROTOCOLS_H
#define UK_PROTOCOLS_H

#include "hmac_core.h"
#include "usm/base/span.h"

enum { UK_AUTH_COUNT = 6, UK_PRIV_COUNT = 7, UK_KEY_MAX = 64, UK_PRIV_KEY_MAX = 32 };

/* What a protocol is called, in configuration and in usmUserTable. */
typedef struct {
    const char *name;
    const char *aliases[2];
    uint32_t oid[11];
    size_t oid_len;
} uk_protocol_id;

typedef struct {
    uk_protocol_id id;
    hc_alg hash;
    const char *openssl_name;
    size_t key_len;
    size_t mac_len;
} uk_auth_protocol;

#define UK_SINGLE_DES "DES-CBC"

/* How a localized key that is too short for the cipher is lengthened. */
typedef enum { UK_EXTEND_NEVER, UK_EXTEND_BLUMENTHAL, UK_EXTEND_REEDER } uk_extension;

typedef struct {
    uk_protocol_id id;
    const char *openssl_name;
    /* For the CBC ciphers this includes the 8-octet pre-IV at the end. */
    size_t key_len;
    /* 8 for CBC, whose input is padded to it; 1 for CFB. */
    size_t block_len;
    uk_extension extension;
} uk_priv_protocol;

extern const uk_auth_protocol uk_auth_protocols[UK_AUTH_COUNT];
extern const uk_priv_protocol uk_priv_protocols[UK_PRIV_COUNT];

/* Net-SNMP reads any start of a name as the first protocol it fits: "SHA-2" is SHA-224. */
typedef enum { UK_WHOLE_NAME, UK_ABBREVIATED } uk_spelling;

/* Letter case is ignored. NULL if there is no such protocol. */
const uk_auth_protocol *uk_auth_by_name(const char *name, uk_spelling spelling);
const uk_priv_protocol *uk_priv_by_name(const char *name, uk_spelling spelling);

#endif
