/* How a visit to a device ended. */
#ifndef FL_VERDICT_H
#define FL_VERDICT_H

#include <stdbool.h>

typedef enum {
    FL_UNFINISHED,
    FL_OK,
    FL_BAD_HOST,
    FL_UNRESOLVED,
    FL_NO_ANSWER,
    FL_BAD_ANSWER,
    FL_WRONG_ENGINE,
    FL_NO_CREDENTIALS,
    FL_FORBIDDEN,
    FL_UNKNOWN_USER,
    FL_UNSUPPORTED_LEVEL,
    FL_WRONG_DIGEST,
    FL_NOT_IN_TIME_WINDOW,
    FL_DECRYPTION_ERROR,
    FL_ACCESS_DENIED,
    FL_WOULD_CHANGE,
    FL_CHANGED,
    FL_ALREADY,
    FL_REFUSED,
    FL_LOCKED_OUT,
    FL_VERDICT_COUNT
} fl_verdict;

typedef enum {
    FL_STEP_REACH,
    FL_STEP_ENGINE,
    FL_STEP_USER,
    FL_STEP_MAC,
    FL_STEP_DECRYPT,
    FL_STEP_READ,
    FL_STEP_COUNT
} fl_step;

enum { FL_HINT_SIZE = 1024 };

typedef struct {
    fl_verdict verdict;
    fl_step step;         /* the first that was not passed */
    bool needs_attention; /* though the verdict is a good one */
    char hint[FL_HINT_SIZE];
} fl_diagnosis;

/* Starts afresh, or adds to the hint. */
__attribute__((format(printf, 4, 5))) void fl_conclude(fl_diagnosis *out, fl_verdict verdict,
                                                       fl_step step, const char *format, ...);
__attribute__((format(printf, 2, 3))) void fl_add_hint(fl_diagnosis *out, const char *format, ...);

/* Adds a clause, after a semicolon unless it is the first. */
__attribute__((format(printf, 2, 3))) void fl_add_clause(fl_diagnosis *out, const char *format,
                                                         ...);

static inline bool fl_blames_key(fl_verdict verdict)
{
    return verdict == FL_WRONG_DIGEST || verdict == FL_DECRYPTION_ERROR;
}

const char *fl_verdict_name(fl_verdict verdict);

#endif
