#include "request_hint.h"

#include "usm/message_hint.h"

#include <inttypes.h>

#define SAY(about, ...) \
    (hint->topic = (about), snprintf(hint->text, sizeof hint->text, __VA_ARGS__))

__attribute__((format(printf, 2, 3))) static void add(host_hint *hint, const char *format, ...)
{
    size_t len = strlen(hint->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(hint->text + len, sizeof hint->text - len, format, arguments);
    va_end(arguments);
}

static bool is_level_too_low(const host_request_facts *facts)
{
    return facts->best_level > facts->level;
}

static void add_level(const host_request_facts *facts, host_hint *hint)
{
    add(hint,
        "the request went out as %s although there are keys for %s; try that security level "
        "(check -l)",
        uk_level_name(facts->level), uk_level_name(facts->best_level));
}

static void add_context(const host_request_facts *facts, host_hint *hint)
{
    char context[HOST_CONTEXT_TEXT_SIZE];
    host_name_context((uk_span){facts->context, facts->context_len}, context);
    add(hint, "%s (check -n)", context);
}

static void add_lines(const host_request_facts *facts, host_hint *hint)
{
    if (facts->lines == 1)
        add(hint, ". The keys are those of a usmkitUser line");
    else if (facts->lines > 1)
        add(hint, ". The keys are those of %zu usmkitUser lines, one for each try", facts->lines);
}

/* In the order in which the other end checks them. */
static void add_open_questions(const host_request_facts *facts, host_hint *hint)
{
    if (!facts->heard)
        add(hint, "the engine ID (check -e), ");
    if (facts->proved < UK_AUTH)
        add(hint, "the user name (check -u), ");
    if (facts->proved < UK_AUTH && facts->level >= UK_AUTH)
        add(hint, "the authentication passphrase or protocol (check -A and -a), ");
    if (facts->proved < UK_AUTH_PRIV && facts->level == UK_AUTH_PRIV)
        add(hint, "the privacy passphrase or cipher (check -X and -x), ");
    add(hint, "the context (check -n) or its access rules");
    if (facts->proved < facts->level)
        add_lines(facts, hint);
    if (is_level_too_low(facts)) {
        add(hint, ". Also, ");
        add_level(facts, hint);
    }
}

void host_explain_silence(const host_request_facts *facts, host_hint *hint)
{
    if (facts->answered || (facts->heard && facts->engine_len == 0)) {
        SAY(HOST_HINT_SILENCE, "the other end has answered before, but not this time: a packet was "
                               "lost, or it is down, or slower than the timeout (check -t and -r)");
        return;
    }
    if (facts->heard)
        SAY(HOST_HINT_SILENCE, "the other end is there but did not answer the request; a packet "
                               "may have been lost, or the timeout be too short (check -t and -r)");
    else
        SAY(HOST_HINT_SILENCE, "no answer at all; check the address, the port, any firewall, that "
                               "SNMPv3 is on, and that the timeout is long enough (check -t)");
    if (facts->engine_len > 0) {
        add(hint, ". Some devices are silent when one of these is wrong: ");
        add_open_questions(facts, hint);
    }
}

void host_explain_delay(const host_request_facts *facts, uint64_t milliseconds, host_hint *hint)
{
    SAY(HOST_HINT_LATE,
        "answers come after the timeout of %" PRIu64 " ms: one was read %" PRIu64
        " ms after its request; raise the timeout (check -t)",
        facts->timeout, milliseconds);
}

void host_explain_denial(const host_request_facts *facts, host_hint *hint)
{
    SAY(HOST_HINT_DENIED, "%sthe other end denies access: ",
        facts->level >= UK_AUTH ? "the keys are right, but " : "");
    if (is_level_too_low(facts)) {
        add_level(facts, hint);
        add(hint, ". Or no access rule covers ");
        add_context(facts, hint);
        return;
    }
    add(hint, "it has no access rule for this user at %s in ", uk_level_name(facts->level));
    add_context(facts, hint);
    add(hint, "; add one there, or use another context%s",
        facts->level < UK_AUTH_PRIV ? " or a higher security level (check -l)" : "");
}

static bool has_other_engine(const host_request_facts *facts, const uk_message *msg)
{
    return facts->engine_len > 0 && msg->engine.len > 0 &&
           !uk_span_equal(msg->engine, (uk_span){facts->engine, facts->engine_len});
}

static void explain_other_engine(const host_request_facts *facts, const uk_message *msg,
                                 host_hint *hint)
{
    char theirs[UK_HEX_SIZE(UK_ENGINE_MAX)];
    char ours[UK_HEX_SIZE(UK_ENGINE_MAX)];
    uk_hex(msg->engine, theirs, sizeof theirs);
    uk_hex((uk_span){facts->engine, facts->engine_len}, ours, sizeof ours);
    if (facts->engine_was_discovered)
        SAY(HOST_HINT_ENGINE,
            "the other end now has engine ID %s where it had %s, as after a failover or a "
            "replacement; a new session will discover it, so reload or restart this program",
            theirs, ours);
    else
        SAY(HOST_HINT_ENGINE,
            "the other end has engine ID %s, not the %s that this program uses (-e is wrong or out "
            "of date); correct that setting, or leave it out",
            theirs, ours);
}

/* Whether the Report finds fault with something that has worked. */
static bool contradicts(const host_request_facts *facts, uk_report report)
{
    if (report == UK_REPORT_UNKNOWN_USER || report == UK_REPORT_WRONG_DIGEST)
        return facts->proved >= UK_AUTH;
    return report == UK_REPORT_DECRYPTION_ERROR && facts->proved == UK_AUTH_PRIV;
}

void host_explain_report(const host_request_facts *facts, const uk_message *msg, uk_report report,
                         host_hint *hint)
{
    if ((report == UK_REPORT_UNKNOWN_ENGINE || report == UK_REPORT_UNKNOWN_USER) &&
        has_other_engine(facts, msg)) {
        explain_other_engine(facts, msg, hint);
    } else if (report == UK_REPORT_UNKNOWN_ENGINE) {
        SAY(HOST_HINT_ENGINE, "the other end refuses the engine ID of the request, but names no "
                              "other; it may be starting up, or be faulty");
    } else if (contradicts(facts, report)) {
        SAY(HOST_HINT_REPORT, "the other end now refuses a user and keys that have worked there; "
                              "that user may have been changed or removed on the device");
    } else if (report == UK_REPORT_UNSUPPORTED_LEVEL && is_level_too_low(facts)) {
        SAY(HOST_HINT_REPORT, "the other end does not allow this security level: ");
        add_level(facts, hint);
    } else if (report == UK_REPORT_NOT_IN_TIME_WINDOW && msg->level == UK_NO_AUTH &&
               facts->answered) {
        SAY(HOST_HINT_REPORT, "the other end says that its clock has changed, but without a MAC, "
                              "so the clock that it proved stays; a new session will learn it, so "
                              "reload or restart this program");
    } else {
        SAY(HOST_HINT_REPORT, "%s", uk_report_hint(report));
        if (report == UK_REPORT_WRONG_DIGEST && facts->level == UK_AUTH)
            add(hint, "; a few devices also say this if the user needs privacy (check -l)");
    }
    if (report == UK_REPORT_WRONG_DIGEST || report == UK_REPORT_DECRYPTION_ERROR)
        add_lines(facts, hint);
}

static bool is_about_keys(uk_status status, uk_level *level)
{
    *level = status == UK_MAC_MISMATCH || status == UK_MAC_LENGTH ? UK_AUTH : UK_AUTH_PRIV;
    return *level == UK_AUTH || status == UK_UNDECRYPTABLE || status == UK_BAD_CIPHERTEXT_LENGTH;
}

void host_explain_bad_answer(const host_request_facts *facts, const uk_message *msg,
                             uk_status status, const char *refusal, host_hint *hint)
{
    uk_level blamed;
    if (status == UK_BAD_PARAMETERS)
        SAY(HOST_HINT_BAD_ANSWER, "an answer was dropped: %s", refusal);
    else if (facts->engine_len == 0)
        SAY(HOST_HINT_ENGINE, "the other end answers discovery, but not with a Report that has its "
                              "engine ID and no user name; give the engine ID (check -e)");
    else if (has_other_engine(facts, msg))
        explain_other_engine(facts, msg, hint);
    else if (msg->level < facts->level && (status == UK_OK || status == UK_NO_SUCH_USER))
        SAY(HOST_HINT_BAD_ANSWER,
            "an answer came as %s to a request sent as %s, and was dropped; the device is faulty, "
            "or the answer forged",
            uk_level_name(msg->level), uk_level_name(facts->level));
    else if (is_about_keys(status, &blamed) && facts->proved >= blamed)
        SAY(HOST_HINT_BAD_ANSWER, "an answer did not fit keys that have worked, and was dropped; "
                                  "it was probably damaged or forged");
    else if (status == UK_MAC_MISMATCH)
        SAY(HOST_HINT_BAD_ANSWER, "the authentication passphrase differs (check -A and -a), or the "
                                  "answer was forged: its MAC is wrong");
    else if (status == UK_OK || status == UK_NO_SUCH_USER)
        SAY(HOST_HINT_BAD_ANSWER,
            "an answer was dropped, as its message ID, user or security level "
            "is not the request's; the device may be faulty");
    else
        SAY(HOST_HINT_BAD_ANSWER, "an answer was dropped: %s",
            refusal ? refusal : "it is no answer");
}
