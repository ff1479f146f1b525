/* Fingerprints that stand for a line, a user or its keys, so that no secret need be kept. */
#ifndef HOST_PRINT_H
#define HOST_PRINT_H

#include "netsnmp/host.h"

typedef struct {
    uint8_t octets[UK_FINGERPRINT_LEN];
} host_print;

host_print host_print_text(uk_span text);

/* Of a name and engine; and of a user's protocols, keys and status. */
host_print host_print_user(uk_span engine, uk_span name);
host_print host_print_keys(const struct usmUser *user);
host_print host_print_view(const uk_user_view *view, bool is_active);

uint64_t host_print_hash(const host_print *print);
bool host_prints_equal(const host_print *a, const host_print *b);

#endif
