/*
 * OpenSSL's legacy provider, which has single DES, in a library context of our own. The host's
 * providers stay as they are. Any thread may call these.
 */
#ifndef UK_LEGACY_H
#define UK_LEGACY_H

#include <openssl/types.h>
#include <stddef.h>

#define UK_SINGLE_DES "DES-CBC"

/* Loading takes as long as triple DES wastes on about this many octets. One GET never earns it. */
enum { UK_LEGACY_WORTH_LOADING = 16384 };

/* Counts octets that went through triple DES in single DES's place, and loads once they suffice. */
void uk_legacy_missed(size_t len);

/* A context that offers UK_SINGLE_DES. NULL until it is loaded, and for good if that failed. */
OSSL_LIB_CTX *uk_legacy_library(void);

#endif
