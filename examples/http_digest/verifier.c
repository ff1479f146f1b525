/* Issues snonces and judges requests. */
#include "http_digest.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

/* An snonce is this in hex. Only the process that made one reads it, so byte order is moot. */
typedef struct {
    struct {
        uint64_t serial;
        uint64_t issued_ms;
    } stamp;
    uint8_t tag[16];
} snonce;

bool hd_verifier_start(hd_verifier *verifier)
{
    uint8_t random[64];
    bool started = getentropy(random, sizeof random) == 0 &&
                   hc_key_init(&verifier->secret, HC_SHA256, random, 32) &&
                   hc_key_init(&verifier->nobody, verifier->offer.algorithm, random + 32, 32);
    hc_wipe(random, sizeof random);
    return started;
}

void hd_verifier_wipe(hd_verifier *verifier)
{
    hc_wipe(verifier->users, verifier->user_count * sizeof *verifier->users);
    hc_wipe(verifier, sizeof *verifier);
}

/* A stand-in of fixed size for two strings. */
static void identify(const char *first, const char *second, uint8_t id[HD_ID_LEN])
{
    hc_hash_ctx hash;
    uint8_t digest[HC_MAX_DIGEST];
    hc_hash_init(&hash, HC_SHA256);
    hc_hash_update(&hash, first, strlen(first) + 1);
    hc_hash_update(&hash, second, strlen(second));
    hc_hash_final(&hash, digest);
    memcpy(id, digest, HD_ID_LEN);
}

/* An unknown name costs the same search as any other, and gets a key that no one has. */
static const hc_key *find_key(const hd_verifier *verifier, const char *username, const char *realm)
{
    uint8_t id[HD_ID_LEN];
    identify(username, realm, id);
    const hc_key *key = &verifier->nobody;
    for (size_t i = 0; i < verifier->user_count; i++)
        if (hc_equal(verifier->users[i].id, id, sizeof id))
            key = &verifier->users[i].key;
    return key;
}

bool hd_add_user(hd_verifier *verifier, const char *username, const char *password)
{
    if (verifier->user_count == verifier->user_max ||
        find_key(verifier, username, verifier->offer.realm) != &verifier->nobody)
        return false;
    hd_user *user = &verifier->users[verifier->user_count++];
    identify(username, verifier->offer.realm, user->id);
    hd_derive_key(&verifier->offer, username, password, &user->key);
    return true;
}

bool hd_issue(hd_verifier *verifier, hd_reason reason, uint64_t now_ms, char out[HD_HEADER_MAX + 1])
{
    snonce nonce = {.stamp = {++verifier->last_serial, now_ms}};
    hc_hmac(&verifier->secret, &nonce.stamp, sizeof nonce.stamp, nonce.tag, sizeof nonce.tag);
    hd_challenge challenge = verifier->offer;
    challenge.reason = reason;
    hd_hex((const uint8_t *)&nonce, sizeof nonce, challenge.snonce);
    return hd_write_challenge(&challenge, out);
}

/* Takes exactly `len` octets in section 3's LHEX. */
static bool from_hex(const char *hex, uint8_t *out, size_t len)
{
    if (strspn(hex, "0123456789abcdef") != 2 * len || hex[2 * len])
        return false;
    memset(out, 0, len);
    for (size_t i = 0; i < 2 * len; i++)
        out[i / 2] =
            (uint8_t)(out[i / 2] << 4 | (hex[i] <= '9' ? hex[i] - '0' : hex[i] - 'a' + 10));
    return true;
}

static bool read_snonce(const hd_verifier *verifier, const char *hex, snonce *out)
{
    return from_hex(hex, (uint8_t *)out, sizeof *out) &&
           hc_verify(&verifier->secret, &out->stamp, sizeof out->stamp, out->tag, sizeof out->tag,
                     sizeof out->tag);
}

static bool is_authentic(const hd_verifier *verifier, const hd_request *request,
                         const hd_credentials *credentials)
{
    uint8_t tag[HC_MAX_DIGEST];
    size_t len = hc_digest_len(verifier->offer.algorithm);
    if (strcmp(credentials->uri, request->target) != 0 ||
        !from_hex(credentials->response, tag, len))
        return false;
    hc_hmac_ctx hmac;
    const hc_key *key = find_key(verifier, credentials->username, credentials->realm);
    hd_digest(&hmac, key, request, credentials);
    return hc_hmac_final_verify(&hmac, tag, len, len) && key != &verifier->nobody;
}

static bool covers_required(const char *required, const hd_request *request, const char *covered)
{
    for (size_t i = 0; i < request->header_count; i++) {
        const char *name = request->headers[i].name;
        if (hd_list_has(required, name) && !hd_list_has(covered, name))
            return false;
    }
    return true;
}

/*
 * False for a cnonce that this user has sent before. When the ring is full its oldest entry goes,
 * and that entry's snonce and all earlier ones are retired, so what is forgotten is stale.
 */
static bool remember(hd_verifier *verifier, const hd_credentials *credentials, uint64_t serial)
{
    if (verifier->seen_max == 0)
        return false;
    hd_seen entry = {.serial = serial};
    identify(credentials->username, credentials->cnonce, entry.id);
    for (size_t i = 0; i < verifier->seen_max && i < verifier->accepted; i++)
        if (memcmp(verifier->seen[i].id, entry.id, sizeof entry.id) == 0)
            return false;
    hd_seen *slot = &verifier->seen[verifier->accepted % verifier->seen_max];
    if (verifier->accepted >= verifier->seen_max && slot->serial > verifier->retired_serial)
        verifier->retired_serial = slot->serial;
    *slot = entry;
    verifier->accepted++;
    return true;
}

static hd_syntax find_credentials(const hd_request *request, hd_credentials *out)
{
    const char *value = NULL;
    for (size_t i = 0; i < request->header_count; i++) {
        if (strcasecmp(request->headers[i].name, "Authorization") != 0)
            continue;
        if (value)
            return HD_MALFORMED;
        value = request->headers[i].value;
    }
    return value ? hd_parse_credentials(value, out) : HD_OTHER_SCHEME;
}

static hd_result refuse(hd_reason reason)
{
    return (hd_result){.verdict = HD_REFUSE, .reason = reason};
}

hd_result hd_verify(hd_verifier *verifier, const hd_request *request, uint64_t now_ms)
{
    hd_credentials credentials;
    hd_syntax syntax = find_credentials(request, &credentials);
    if (syntax == HD_MALFORMED)
        return (hd_result){.verdict = HD_BAD_REQUEST};

    /* Until the digest is right, every refusal is the same and nothing is stored. */
    snonce nonce;
    if (syntax != HD_PARSED || !read_snonce(verifier, credentials.snonce, &nonce) ||
        !is_authentic(verifier, request, &credentials))
        return refuse(HD_UNAUTHORIZED);
    if (now_ms - nonce.stamp.issued_ms > verifier->lifetime_ms ||
        nonce.stamp.serial <= verifier->retired_serial)
        return refuse(HD_STALE);
    if (!covers_required(verifier->required, request, credentials.headers))
        return refuse(HD_INTEGRITY);
    if (!remember(verifier, &credentials, nonce.stamp.serial))
        return refuse(HD_UNAUTHORIZED);

    hd_result result = {.verdict = HD_ACCEPT};
    memcpy(result.username, credentials.username, sizeof result.username);
    return result;
}
