/* Generating an outgoing message: RFC 3414 section 3.1. */
#ifndef UK_OUTGOING_H
#define UK_OUTGOING_H

#include "usm/crypto/keys.h"

typedef struct {
    uk_span header; /* msgVersion and msgGlobalData, encoded, with flags that match `level` */
    uk_span engine;
    uk_time time;
    uk_span user;
    uk_level level;
    uk_keys *keys; /* with every key that the level needs; unused at noAuthNoPriv */
    uk_span scoped_pdu;
} uk_outgoing;

/* The exact length of the wholeMsg. */
size_t uk_outgoing_size(const uk_outgoing *msg);

/*
 * Encodes, encrypts and signs into uk_outgoing_size() octets at `out`. The work can
 * be done in place: scoped_pdu may lie anywhere in `out`, and header at its start,
 * behind four octets left for the outer SEQUENCE.
 */
bool uk_generate_outgoing(const uk_outgoing *msg, uint8_t *out);

#endif
