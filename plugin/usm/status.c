#include "status.h"

static const struct {
    uk_reason reason;
    uk_report report;
} outcomes[] = {
    [UK_OK] = {UK_NOT_REFUSED, UK_REPORT_NONE},
    [UK_BAD_PARAMETERS] = {UK_MALFORMED, UK_REPORT_NONE},
    [UK_BAD_DATA] = {UK_MALFORMED, UK_REPORT_NONE},
    [UK_DISCOVERY] = {UK_NOT_REFUSED, UK_REPORT_UNKNOWN_ENGINE},
    [UK_FOREIGN_ENGINE] = {UK_UNKNOWN_ENGINE, UK_REPORT_UNKNOWN_ENGINE},
    [UK_NO_SUCH_USER] = {UK_UNKNOWN_USER, UK_REPORT_UNKNOWN_USER},
    [UK_LEVEL_UNSUPPORTED] = {UK_UNSUPPORTED_LEVEL, UK_REPORT_UNSUPPORTED_LEVEL},
    [UK_PROTOCOL_FORBIDDEN] = {UK_FORBIDDEN, UK_REPORT_UNSUPPORTED_LEVEL},
    [UK_KEY_UNUSABLE] = {UK_WRONG_DIGEST, UK_REPORT_WRONG_DIGEST},
    [UK_MAC_LENGTH] = {UK_WRONG_DIGEST, UK_REPORT_WRONG_DIGEST},
    [UK_MAC_MISMATCH] = {UK_WRONG_DIGEST, UK_REPORT_WRONG_DIGEST},
    [UK_TIME_SYNC] = {UK_NOT_REFUSED, UK_REPORT_NOT_IN_TIME_WINDOW},
    [UK_STALE_HERE] = {UK_NOT_IN_TIME_WINDOW, UK_REPORT_NOT_IN_TIME_WINDOW},
    /* RFC 3414 section 3.2 step 7b names no counter and no Report. */
    [UK_STALE_THERE] = {UK_NOT_IN_TIME_WINDOW, UK_REPORT_NONE},
    [UK_BAD_SALT] = {UK_DECRYPTION_ERROR, UK_REPORT_DECRYPTION_ERROR},
    [UK_BAD_CIPHERTEXT_LENGTH] = {UK_DECRYPTION_ERROR, UK_REPORT_DECRYPTION_ERROR},
    [UK_UNDECRYPTABLE] = {UK_DECRYPTION_ERROR, UK_REPORT_DECRYPTION_ERROR},
    [UK_REPLAYED] = {UK_REPLAY, UK_REPORT_NONE},
    [UK_TOO_OLD_TO_CHECK] = {UK_REPLAY, UK_REPORT_NONE},
    [UK_SOURCE_BARRED] = {UK_WRONG_SOURCE, UK_REPORT_NONE},
    [UK_USER_BARRED] = {UK_WRONG_SOURCE, UK_REPORT_UNKNOWN_USER},
    [UK_USER_BARRED_FOREIGN] = {UK_WRONG_SOURCE, UK_REPORT_UNKNOWN_ENGINE},
    [UK_ENGINE_NOT_KNOWN] = {UK_WRONG_ENGINE, UK_REPORT_NONE},
    [UK_INTERNAL_ERROR] = {UK_INTERNAL, UK_REPORT_NONE},
};

uk_reason uk_status_reason(uk_status status)
{
    return outcomes[status].reason;
}

uk_report uk_status_report(uk_status status)
{
    return outcomes[status].report;
}

const char *uk_reason_name(uk_reason reason)
{
    static const char *const names[UK_REASON_COUNT] = {
        [UK_NOT_REFUSED] = "none",
        [UK_WRONG_DIGEST] = "wrong-digest",
        [UK_UNKNOWN_USER] = "unknown-user",
        [UK_UNKNOWN_ENGINE] = "unknown-engine",
        [UK_UNSUPPORTED_LEVEL] = "unsupported-level",
        [UK_NOT_IN_TIME_WINDOW] = "not-in-time-window",
        [UK_DECRYPTION_ERROR] = "decryption-error",
        [UK_FORBIDDEN] = "forbidden",
        [UK_REPLAY] = "replay",
        [UK_MALFORMED] = "malformed",
        [UK_INTERNAL] = "internal-error",
        [UK_WRONG_ENGINE] = "wrong-engine",
        [UK_WRONG_SOURCE] = "wrong-source",
    };
    return names[reason];
}
