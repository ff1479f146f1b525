#include "verdict.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 0))) static void append(fl_diagnosis *out, const char *format,
                                                         va_list args)
{
    size_t len = strlen(out->hint);
    /* NOLINTNEXTLINE(clang-analyzer-valist.*): it misses va_start in all but its first file */
    vsnprintf(out->hint + len, sizeof out->hint - len, format, args);
}

void fl_conclude(fl_diagnosis *out, fl_verdict verdict, fl_step step, const char *format, ...)
{
    va_list args;
    out->verdict = verdict;
    out->step = step;
    out->needs_attention = false;
    out->hint[0] = '\0';
    va_start(args, format);
    append(out, format, args);
    va_end(args);
}

void fl_add_hint(fl_diagnosis *out, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    append(out, format, args);
    va_end(args);
}

void fl_add_clause(fl_diagnosis *out, const char *format, ...)
{
    va_list args;
    if (out->hint[0])
        fl_add_hint(out, "; ");
    va_start(args, format);
    append(out, format, args);
    va_end(args);
}

const char *fl_verdict_name(fl_verdict verdict)
{
    static const char *const names[FL_VERDICT_COUNT] = {
        [FL_UNFINISHED] = "unfinished",
        [FL_OK] = "ok",
        [FL_BAD_HOST] = "bad-host",
        [FL_UNRESOLVED] = "unresolved",
        [FL_NO_ANSWER] = "no-answer",
        [FL_BAD_ANSWER] = "bad-answer",
        [FL_WRONG_ENGINE] = "wrong-engine",
        [FL_NO_CREDENTIALS] = "no-credentials",
        [FL_FORBIDDEN] = "forbidden",
        [FL_UNKNOWN_USER] = "unknown-user",
        [FL_UNSUPPORTED_LEVEL] = "unsupported-level",
        [FL_WRONG_DIGEST] = "wrong-digest",
        [FL_NOT_IN_TIME_WINDOW] = "not-in-time-window",
        [FL_DECRYPTION_ERROR] = "decryption-error",
        [FL_ACCESS_DENIED] = "denied",
        [FL_WOULD_CHANGE] = "would-change",
        [FL_CHANGED] = "changed",
        [FL_ALREADY] = "already",
        [FL_REFUSED] = "refused",
        [FL_LOCKED_OUT] = "locked-out",
    };
    return names[verdict];
}
