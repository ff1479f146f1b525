/* The key, the request digest (section 4) and the headers that go into it (section 5). */
#include "http_digest.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* With no branch or table, since keys pass through here. */
static char hex_digit(unsigned nibble)
{
    return (char)('0' + nibble + (((9 - nibble) >> 8) & ('a' - '0' - 10)));
}

void hd_hex(const uint8_t *octets, size_t len, char *out)
{
    for (size_t i = 0; i < len; i++) {
        *out++ = hex_digit(octets[i] >> 4);
        *out++ = hex_digit(octets[i] & 15);
    }
    *out = '\0';
}

bool hd_random_hex(char out[33])
{
    uint8_t octets[16];
    if (getentropy(octets, sizeof octets) != 0)
        return false;
    hd_hex(octets, sizeof octets, out);
    return true;
}

/* `parts` ends with NULL. `hex` may be one of them. */
static void hash_to_hex(hc_alg alg, const char *const *parts, char *hex)
{
    hc_hash_ctx hash;
    uint8_t digest[HC_MAX_DIGEST];
    hc_hash_init(&hash, alg);
    for (; *parts; parts++)
        hc_hash_update(&hash, *parts, strlen(*parts));
    hc_hash_final(&hash, digest);
    hd_hex(digest, hc_digest_len(alg), hex);
    hc_wipe(digest, sizeof digest);
}

void hd_derive_key(const hd_challenge *challenge, const char *username, const char *password,
                   hc_key *key)
{
    char hex[2 * HC_MAX_DIGEST + 1];
    hc_alg alg = challenge->pw_algorithm;
    hash_to_hex(alg, (const char *[]){password, challenge->salt, NULL}, hex);
    hash_to_hex(alg, (const char *[]){username, ":", hex, ":", challenge->realm, NULL}, hex);
    hc_key_init(key, challenge->algorithm, hex, 2 * hc_digest_len(alg));
    hc_wipe(hex, sizeof hex);
}

void hd_digest(hc_hmac_ctx *hmac, const hc_key *key, const hd_request *request,
               const hd_credentials *credentials)
{
    const char *parts[] = {request->method, request->target, credentials->cnonce,
                           credentials->snonce};
    hc_hmac_init(hmac, key);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        hc_hmac_update(hmac, parts[i], strlen(parts[i]));
        hc_hmac_update(hmac, ":", 1);
    }
    const char *name = credentials->headers;
    for (size_t len = 0; hd_next_name(&name, &len);) {
        for (size_t i = 0; i < request->header_count; i++) {
            const hd_header *header = &request->headers[i];
            if (strncasecmp(header->name, name, len) != 0 || header->name[len])
                continue;
            const char *value = header->value + strspn(header->value, " \t\r\n");
            hc_hmac_update(hmac, value, strlen(value));
        }
    }
}

static bool is_hop_by_hop(const hd_request *request, const char *name)
{
    for (size_t i = 0; i < request->header_count; i++)
        if (strcasecmp(request->headers[i].name, "Connection") == 0 &&
            hd_list_has(request->headers[i].value, name))
            return true;
    return hd_list_has("Connection Keep-Alive Proxy-Authenticate Proxy-Authorization TE Trailers "
                       "Transfer-Encoding Upgrade",
                       name);
}

static bool append(char *to, size_t size, const char *separator, const char *text)
{
    size_t len = strlen(to);
    return (size_t)snprintf(to + len, size - len, "%s%s", len ? separator : "", text) < size - len;
}

static bool list_headers(const hd_request *request, char list[HD_LONG_MAX + 1])
{
    for (size_t i = 0; i < request->header_count; i++) {
        const char *name = request->headers[i].name;
        if (is_hop_by_hop(request, name) || hd_list_has(list, name))
            continue;
        if (name[hd_token_len(name)] || !append(list, HD_LONG_MAX + 1, " ", name))
            return false;
    }
    return true;
}

bool hd_answer(const hd_challenge *challenge, const char *username, const char *password,
               const hd_request *request, char out[HD_HEADER_MAX + 1])
{
    hd_credentials credentials = {0};
    memcpy(credentials.realm, challenge->realm, sizeof credentials.realm);
    memcpy(credentials.snonce, challenge->snonce, sizeof credentials.snonce);
    if (!append(credentials.username, sizeof credentials.username, "", username) ||
        !append(credentials.uri, sizeof credentials.uri, "", request->target) ||
        !list_headers(request, credentials.headers) || !hd_random_hex(credentials.cnonce))
        return false;

    hc_key key;
    hc_hmac_ctx hmac;
    uint8_t tag[HC_MAX_DIGEST];
    size_t tag_len = hc_digest_len(challenge->algorithm);
    hd_derive_key(challenge, username, password, &key);
    hd_digest(&hmac, &key, request, &credentials);
    hc_wipe(&key, sizeof key);
    if (!hc_hmac_final(&hmac, tag, tag_len))
        return false;
    hd_hex(tag, tag_len, credentials.response);
    return hd_write_credentials(&credentials, out);
}
