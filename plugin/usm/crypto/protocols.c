#include "protocols.h"

#include <strings.h>

#define AUTH_OID(n) {1, 3, 6, 1, 6, 3, 10, 1, 1, n}, 10
#define PRIV_OID(n) {1, 3, 6, 1, 6, 3, 10, 1, 2, n}, 10
#define ESO_OID(n) {1, 3, 6, 1, 4, 1, 14832, 1, n}, 9
#define CISCO_OID(n) {1, 3, 6, 1, 4, 1, 9, 12, 6, 1, n}, 11

/* RFC 3414 sections 6 and 7, RFC 7860 section 4. The order settles abbreviations. */
const uk_auth_protocol uk_auth_protocols[UK_AUTH_COUNT] = {
    {{"MD5", {NULL}, AUTH_OID(2)}, HC_MD5, "MD5", 16, 12},
    {{"SHA", {"SHA-1", "SHA1"}, AUTH_OID(3)}, HC_SHA1, "SHA1", 20, 12},
    {{"SHA-224", {"SHA224"}, AUTH_OID(4)}, HC_SHA224, "SHA224", 28, 16},
    {{"SHA-256", {"SHA256"}, AUTH_OID(5)}, HC_SHA256, "SHA256", 32, 24},
    {{"SHA-384", {"SHA384"}, AUTH_OID(6)}, HC_SHA384, "SHA384", 48, 32},
    {{"SHA-512", {"SHA512"}, AUTH_OID(7)}, HC_SHA512, "SHA512", 64, 48},
};

/* RFC 3414 section 8, RFC 3826, and the Blumenthal and Reeder drafts. */
const uk_priv_protocol uk_priv_protocols[UK_PRIV_COUNT] = {
    {{"DES", {NULL}, PRIV_OID(2)}, UK_SINGLE_DES, 16, 8, UK_EXTEND_NEVER},
    {{"3DES", {"3DES-EDE"}, PRIV_OID(3)}, "DES-EDE3-CBC", 32, 8, UK_EXTEND_REEDER},
    {{"AES", {"AES-128", "AES128"}, PRIV_OID(4)}, "AES-128-CFB", 16, 1, UK_EXTEND_NEVER},
    {{"AES-192", {"AES192"}, ESO_OID(3)}, "AES-192-CFB", 24, 1, UK_EXTEND_BLUMENTHAL},
    {{"AES-256", {"AES256"}, ESO_OID(4)}, "AES-256-CFB", 32, 1, UK_EXTEND_BLUMENTHAL},
    {{"AES-192-C", {"AES192C"}, CISCO_OID(1)}, "AES-192-CFB", 24, 1, UK_EXTEND_REEDER},
    {{"AES-256-C", {"AES256C"}, CISCO_OID(2)}, "AES-256-CFB", 32, 1, UK_EXTEND_REEDER},
};

static bool is_called(const uk_protocol_id *id, const char *name, uk_spelling spelling)
{
    const char *names[] = {id->name, id->aliases[0], id->aliases[1]};
    size_t compared = strlen(name) + (spelling == UK_WHOLE_NAME);
    for (size_t i = 0; i < UK_COUNT(names) && names[i] && *name; i++)
        if (strncasecmp(names[i], name, compared) == 0)
            return true;
    return false;
}

const uk_auth_protocol *uk_auth_by_name(const char *name, uk_spelling spelling)
{
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        if (is_called(&uk_auth_protocols[i].id, name, spelling))
            return &uk_auth_protocols[i];
    return NULL;
}

const uk_priv_protocol *uk_priv_by_name(const char *name, uk_spelling spelling)
{
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        if (is_called(&uk_priv_protocols[i].id, name, spelling))
            return &uk_priv_protocols[i];
    return NULL;
}
