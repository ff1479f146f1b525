#include "print.h"

#include "netsnmp/tables/user_table.h"

host_print host_print_user(uk_span engine, uk_span name)
{
    uint8_t joined[1 + MAX_OID_LEN];
    host_print print = {{0}};
    if (engine.len + name.len >= sizeof joined)
        return print;
    joined[0] = (uint8_t)name.len;
    uint8_t *end = uk_span_copy(uk_span_copy(joined + 1, name), engine);
    uk_fingerprint((uk_span){joined, (size_t)(end - joined)}, print.octets);
    return print;
}

host_print host_print_view(const uk_user_view *view, bool is_active)
{
    uint8_t joined[3 + 2 * UK_KEY_MAX] = {
        view->auth ? (uint8_t)(1 + view->auth - uk_auth_protocols) : 0,
        view->priv ? (uint8_t)(1 + view->priv - uk_priv_protocols) : 0,
        is_active,
    };
    uk_span_copy(uk_span_copy(joined + 3, view->auth_key.octets), view->priv_key.octets);
    host_print print;
    uk_fingerprint((uk_span){joined, sizeof joined}, print.octets);
    hc_wipe(joined, sizeof joined);
    return print;
}

host_print host_print_keys(const struct usmUser *user)
{
    uk_user_view view = host_user_view(user);
    return host_print_view(&view, user->userStatus == RS_ACTIVE);
}

host_print host_print_text(uk_span text)
{
    host_print print;
    uk_fingerprint(text, print.octets);
    return print;
}

uint64_t host_print_hash(const host_print *print)
{
    uint64_t hash;
    memcpy(&hash, print->octets, sizeof hash);
    return hash;
}

bool host_prints_equal(const host_print *a, const host_print *b)
{
    return memcmp(a->octets, b->octets, sizeof a->octets) == 0;
}
