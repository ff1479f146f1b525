#include "hint_output.h"

#include "log_limit.h"

#include <inttypes.h>
#include <syslog.h>

static host_log_limit limits[HOST_HINT_TOPICS];
static uint32_t first_held_back_at;
static uint64_t held_back;

void host_hint_name(host_hint_subject *subject, const netsnmp_session *session, uk_span user)
{
    uk_span peer = uk_span_of_text(session ? session->peername : NULL);
    subject->peer_len = SNMP_MIN(peer.len, sizeof subject->peer);
    subject->user_len = SNMP_MIN(user.len, sizeof subject->user);
    uk_span_copy(subject->peer, (uk_span){peer.data, subject->peer_len});
    uk_span_copy(subject->user, (uk_span){user.data, subject->user_len});
}

void host_name_context(uk_span context, char out[HOST_CONTEXT_TEXT_SIZE])
{
    char name[UK_ESCAPED_SIZE(HOST_CONTEXT_MAX)];
    if (context.len)
        snprintf(out, HOST_CONTEXT_TEXT_SIZE, "the context '%s'",
                 uk_escape(context, name, sizeof name));
    else
        snprintf(out, HOST_CONTEXT_TEXT_SIZE, "the default context");
}

__attribute__((format(printf, 1, 2))) static void write_line(const char *format, ...)
{
    char line[HOST_HINT_SIZE + UK_ESCAPED_SIZE(HOST_PEER_MAX + UK_NAME_MAX) + 64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    host_lock();
    uk_hints_mode mode = host.settings.policy.hints;
    host_unlock();
    if (mode == UK_HINTS_SYSLOG)
        syslog(LOG_WARNING, "usmkit: %s", line);
    else if (mode == UK_HINTS_YES && host.is_daemon)
        snmp_log(LOG_WARNING, "usmkit: %s\n", line);
    else if (mode == UK_HINTS_YES && fprintf(stderr, "usmkit: %s\n", line) > 0)
        fflush(stderr); /* Apache reopens it with a buffer; and snmp_log could be stdout */
}

static bool names_idle_options(const char *text, const host_hint *hint)
{
    if (!host.takes_client_options)
        return strncmp(text, " (check -", 9) == 0 || strncmp(text, " (-", 3) == 0;
    return hint->keys_are_from_lines &&
           (strncmp(text, " (check -A", 10) == 0 || strncmp(text, " (check -X", 10) == 0);
}

static void drop_options(const host_hint *hint, char out[HOST_HINT_SIZE])
{
    for (const char *text = hint->text; *text;) {
        const char *end = names_idle_options(text, hint) ? strchr(text, ')') : NULL;
        if (end)
            text = end + 1;
        else
            *out++ = *text++;
    }
    *out = '\0';
}

void host_hint_log_suppressed(void)
{
    host_lock();
    uint64_t count = held_back;
    held_back = 0;
    host_unlock();
    if (count)
        write_line("hints held back as repeats: %" PRIu64, count);
}

static bool is_allowed(const host_hint *hint)
{
    char peer[UK_ADDRESS_SIZE]; /* a host name may be longer than an address */
    snprintf(peer, sizeof peer, "%" PRIx64,
             uk_table_hash((uk_span){hint->subject.peer, hint->subject.peer_len}));
    uint32_t now = (uint32_t)(host_milliseconds() / 1000);

    host_lock();
    bool allowed = host_log_limit_allows(&limits[hint->topic], peer, now);
    if (!allowed && held_back++ == 0)
        first_held_back_at = now;
    bool is_summary_due = held_back > 0 && now - first_held_back_at >= HOST_LOG_WINDOW;
    host_unlock();
    if (is_summary_due)
        host_hint_log_suppressed();
    return allowed;
}

void host_hint_give(const host_hint *hint)
{
    const host_hint_subject *about = &hint->subject;
    char peer[UK_ESCAPED_SIZE(HOST_PEER_MAX)];
    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char plain[HOST_HINT_SIZE];
    if (!is_allowed(hint))
        return;
    drop_options(hint, plain);
    write_line("%s: %s [peer \"%s\", user \"%s\"]",
               host.is_daemon ? "a request of ours failed" : "hint", plain,
               uk_escape((uk_span){about->peer, about->peer_len}, peer, sizeof peer),
               uk_escape((uk_span){about->user, about->user_len}, user, sizeof user));
}

void host_hint_unsent(const netsnmp_session *session, uk_span user, const char *text)
{
    host_hint hint = {.topic = HOST_HINT_UNSENT};
    host_hint_name(&hint.subject, session, user);
    snprintf(hint.text, sizeof hint.text, "%s", text);
    host_hint_give(&hint);
}
