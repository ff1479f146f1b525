/*
 * Single DES in CBC mode, by the calls that stock Net-SNMP uses. EVP has it only in the legacy
 * provider, which is the operator's to load and not ours.
 */
#ifndef UK_DES_H
#define UK_DES_H

#include "usm/base/span.h"

typedef struct uk_des uk_des;

/* `key` holds 8 octets. NULL where OpenSSL is restricted, or without memory. */
uk_des *uk_des_new(const uint8_t *key, bool encrypt);

/* `iv` holds 8 octets, and `in` whole blocks. `out` may be `in`. */
void uk_des_run(uk_des *des, const uint8_t *iv, uk_span in, uint8_t *out);

/* Wipes the key schedule. NULL is ignored. */
void uk_des_free(uk_des *des);

#endif
