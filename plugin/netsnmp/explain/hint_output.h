/* Where hints on our own requests go, and how many. Call without the lock. */
#ifndef HOST_HINT_OUTPUT_H
#define HOST_HINT_OUTPUT_H

#include "netsnmp/host.h"
#include "usm/base/text.h"

/* Each topic has its own allowance for each peer. */
typedef enum {
    HOST_HINT_NONE,
    HOST_HINT_UNSENT,
    HOST_HINT_SILENCE,
    HOST_HINT_LATE,
    HOST_HINT_ENGINE,
    HOST_HINT_REPORT,
    HOST_HINT_BAD_ANSWER,
    HOST_HINT_DENIED,
    HOST_HINT_TOPICS
} host_hint_topic;

enum { HOST_PEER_MAX = 128, HOST_HINT_SIZE = 768 };
enum { HOST_CONTEXT_MAX = 32, HOST_CONTEXT_TEXT_SIZE = UK_ESCAPED_SIZE(HOST_CONTEXT_MAX) + 16 };

/* Whom a hint is about, as the program named them. */
typedef struct {
    size_t peer_len;
    size_t user_len;
    uint8_t peer[HOST_PEER_MAX];
    uint8_t user[UK_NAME_MAX];
} host_hint_subject;

typedef struct {
    host_hint_topic topic;
    host_hint_subject subject;
    bool keys_are_from_lines; /* so no option of the program's can mend them */
    /* A parenthesis that starts "(check -" or "(-" is left out where there are no such options. */
    char text[HOST_HINT_SIZE];
} host_hint;

void host_hint_name(host_hint_subject *subject, const netsnmp_session *session, uk_span user);

/* "the default context" or "the context 'NAME'". */
void host_name_context(uk_span context, char out[HOST_CONTEXT_TEXT_SIZE]);

void host_hint_give(const host_hint *hint);

/* For a message that could not be sent at all. */
void host_hint_unsent(const netsnmp_session *session, uk_span user, const char *text);

/* Says how many hints the limit has held back since it last said so. */
void host_hint_log_suppressed(void);

#endif
