/* How a message fared. One table maps each outcome to its logged reason and its Report. */
#ifndef UK_STATUS_H
#define UK_STATUS_H

#include "message.h"

typedef enum {
    UK_OK,
    UK_BAD_PARAMETERS, /* the header or msgSecurityParameters do not parse */
    UK_BAD_DATA,       /* msgData is not what the level calls for */
    UK_DISCOVERY,
    UK_FOREIGN_ENGINE,
    UK_NO_SUCH_USER,
    UK_LEVEL_UNSUPPORTED,
    UK_PROTOCOL_FORBIDDEN,
    UK_KEY_UNUSABLE,
    UK_MAC_LENGTH,
    UK_MAC_MISMATCH,
    UK_TIME_SYNC,
    UK_STALE_HERE,  /* by our own clock */
    UK_STALE_THERE, /* by a remote engine's */
    UK_BAD_SALT,
    UK_BAD_CIPHERTEXT_LENGTH,
    UK_UNDECRYPTABLE,
    UK_REPLAYED,
    UK_TOO_OLD_TO_CHECK,
    UK_SOURCE_BARRED,       /* by the list for every message */
    UK_USER_BARRED,         /* by the user's own list, in place of UK_NO_SUCH_USER */
    UK_USER_BARRED_FOREIGN, /* the same, in place of UK_FOREIGN_ENGINE */
    UK_ENGINE_NOT_KNOWN,    /* at that address */
    UK_INTERNAL_ERROR,      /* no memory, or OpenSSL refused */
} uk_status;

/* The values are USMKIT-MIB's. */
typedef enum {
    UK_NOT_REFUSED, /* accepted, or an ordinary step of discovery */
    UK_WRONG_DIGEST,
    UK_UNKNOWN_USER,
    UK_UNKNOWN_ENGINE,
    UK_UNSUPPORTED_LEVEL,
    UK_NOT_IN_TIME_WINDOW,
    UK_DECRYPTION_ERROR,
    UK_FORBIDDEN,
    UK_REPLAY,
    UK_MALFORMED,
    UK_INTERNAL,
    UK_WRONG_ENGINE,
    UK_WRONG_SOURCE,
    UK_REASON_COUNT
} uk_reason;

uk_reason uk_status_reason(uk_status status);

/* The usmStats counter to raise, which is also the Report to send. */
uk_report uk_status_report(uk_status status);

const char *uk_reason_name(uk_reason reason);

#endif
