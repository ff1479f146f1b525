/*
 * HMAC Digest Access Authentication for HTTP (Sayre and Melnikov, April 2006), on hmac_core.
 * Section numbers are that draft's. The library never allocates, and its only system call
 * fetches random numbers.
 */
#ifndef HTTP_DIGEST_H
#define HTTP_DIGEST_H

#include "hmac_core.h"

/* Limits in octets, without the final NUL. */
enum {
    HD_HEADER_MAX = 8192, /* a WWW-Authenticate or Authorization value */
    HD_LONG_MAX = 4096,   /* uri, domain, headers */
    HD_TEXT_MAX = 512,    /* any other parameter */
};

/* ---- The two headers (syntax.c). An absent parameter is an empty string. ---- */

typedef enum { HD_UNAUTHORIZED, HD_STALE, HD_INTEGRITY } hd_reason;

typedef struct {
    char realm[HD_TEXT_MAX + 1];
    char snonce[HD_TEXT_MAX + 1];
    char domain[HD_LONG_MAX + 1];
    char salt[HD_TEXT_MAX + 1];
    hd_reason reason;
    hc_alg algorithm; /* both are HC_SHA1 or HC_MD5 */
    hc_alg pw_algorithm;
} hd_challenge;

typedef struct {
    char username[HD_TEXT_MAX + 1];
    char realm[HD_TEXT_MAX + 1];
    char cnonce[HD_TEXT_MAX + 1];
    char snonce[HD_TEXT_MAX + 1];
    char uri[HD_LONG_MAX + 1];
    char response[HD_TEXT_MAX + 1];
    char headers[HD_LONG_MAX + 1];
} hd_credentials;

typedef enum { HD_PARSED, HD_OTHER_SCHEME, HD_MALFORMED, HD_UNKNOWN_ALGORITHM } hd_syntax;

/* Takes the first usable HMACDigest challenge among any others. */
hd_syntax hd_parse_challenge(const char *header, hd_challenge *out);
hd_syntax hd_parse_credentials(const char *header, hd_credentials *out);

/* False, with `out` empty, if a value holds a control character or the whole is too long. */
bool hd_write_challenge(const hd_challenge *challenge, char out[HD_HEADER_MAX + 1]);
bool hd_write_credentials(const hd_credentials *credentials, char out[HD_HEADER_MAX + 1]);

/* `prefix` is "HMAC-" for an algorithm and "" for a pw-algorithm. */
bool hd_parse_algorithm(const char *name, const char *prefix, hc_alg *out);

/* The length of the HTTP token that `text` starts with. */
size_t hd_token_len(const char *text);

/* Whether `text` has no control character but tabs. */
bool hd_is_text(const char *text);

/* Steps to the next word of a list split by spaces or commas. Start with *len at 0. */
bool hd_next_name(const char **at, size_t *len);
bool hd_list_has(const char *list, const char *name);

/* ---- The request digest (digest.c) ---- */

/* The value is as on the wire: not unfolded, with or without its leading space. */
typedef struct {
    const char *name;
    const char *value;
} hd_header;

typedef struct {
    const char *method;
    const char *target; /* as in the request line, with its query and escapes */
    const hd_header *headers;
    size_t header_count;
} hd_request;

/* Writes 2 * len lower-case digits and a NUL. */
void hd_hex(const uint8_t *octets, size_t len, char *out);
bool hd_random_hex(char out[33]);

/* Section 4, steps 1 and 2. hc_wipe() the key when done. */
void hd_derive_key(const hd_challenge *challenge, const char *username, const char *password,
                   hc_key *key);

/* Section 4, step 6: starts an HMAC and feeds it the message data. */
void hd_digest(hc_hmac_ctx *hmac, const hc_key *key, const hd_request *request,
               const hd_credentials *credentials);

/*
 * Makes an Authorization value with a new cnonce, covering every header but the hop-by-hop ones.
 * False if it cannot be written or there are no random numbers.
 */
bool hd_answer(const hd_challenge *challenge, const char *username, const char *password,
               const hd_request *request, char out[HD_HEADER_MAX + 1]);

/* ---- The protection space (domain.c) ---- */

/* Whether `url` lies in the domain of a challenge that came from the URL `issuer`. */
bool hd_in_domain(const char *domain, const char *issuer, const char *url);

/* ---- The server's side (verifier.c). One thread at a time. ---- */

enum { HD_ID_LEN = 16 };

typedef struct {
    uint8_t id[HD_ID_LEN];
    hc_key key;
} hd_user;

typedef struct {
    uint8_t id[HD_ID_LEN];
    uint64_t serial;
} hd_seen;

typedef struct {
    /* The caller sets these and zeroes the rest. */
    hd_challenge offer;   /* all but snonce and reason */
    const char *required; /* headers that must be covered where present */
    uint64_t lifetime_ms;
    hd_user *users;
    size_t user_max;
    hd_seen *seen;
    size_t seen_max; /* with 0, nothing is accepted */

    hc_key secret;
    hc_key nobody;
    size_t user_count;
    uint64_t accepted;
    uint64_t last_serial;
    uint64_t retired_serial;
} hd_verifier;

typedef enum { HD_ACCEPT, HD_REFUSE, HD_BAD_REQUEST } hd_verdict;

typedef struct {
    hd_verdict verdict;
    hd_reason reason;               /* with HD_REFUSE */
    char username[HD_TEXT_MAX + 1]; /* with HD_ACCEPT */
} hd_result;

/* False if there are no random numbers. */
bool hd_verifier_start(hd_verifier *verifier);
void hd_verifier_wipe(hd_verifier *verifier);

/* Keeps the key, not the password. False if the name is taken or there is no room. */
bool hd_add_user(hd_verifier *verifier, const char *username, const char *password);

/* `now_ms` comes from a clock that never runs backwards. Fails as hd_write_challenge() does. */
bool hd_issue(hd_verifier *verifier, hd_reason reason, uint64_t now_ms,
              char out[HD_HEADER_MAX + 1]);
hd_result hd_verify(hd_verifier *verifier, const hd_request *request, uint64_t now_ms);

#endif
