#include "polls.h"

#include "capture/sniff.h"
#include "context.h"
#include "pdu.h"

#include <inttypes.h>
#include <stdio.h>

/* Net-SNMP's timeout, and one that hardly any manager exceeds. */
enum { TIMEOUT_MS = 1000, LONGEST_MS = 10000 };

typedef struct {
    uint64_t frame;
    cap_time sent_at;
    const char *file;
    cap_endpoint src;
    cap_endpoint dst;
    uint8_t user_len;
    uint8_t engine_len;
    uint8_t user[UK_NAME_MAX];
    uint8_t engine[UK_ENGINE_MAX];
    vf_context context;
} request;

typedef struct {
    cli_entry entry;
    uint64_t requests;
    uint64_t last_answered; /* the frame of that request, or 0 */
    bool has_wrong_keys;
    bool is_unreachable;
    size_t count;
    size_t first;                 /* in the ring */
    uint32_t ids[VF_WAITING_MAX]; /* apart, so that an answer need not touch every request */
    request ring[VF_WAITING_MAX];
    uint64_t lost;
    uint64_t crowded_out; /* of `waiting`, with no answer of any kind since */
    request first_lost;
} flow;

static int64_t milliseconds_between(cap_time from, cap_time to)
{
    return (to.seconds - from.seconds) * 1000 +
           ((int64_t)to.nanoseconds - from.nanoseconds) / 1000000;
}

static void set_name(vf_flow_name *name, const cap_endpoint *asker, const cap_endpoint *asked)
{
    memcpy(name->asker, asker->address, sizeof name->asker);
    memcpy(name->asked, asked->address, sizeof name->asked);
}

/* The oldest is number 0. */
static size_t slot(const flow *f, size_t number)
{
    return (f->first + number) % VF_WAITING_MAX;
}

static request *waiting(flow *f, size_t number)
{
    return &f->ring[slot(f, number)];
}

static flow *find(vf_polls *polls, const vf_flow_name *name)
{
    return cli_map_find(&polls->flows, uk_span_of(name, sizeof *name));
}

static void lose(flow *f, const request *r, uint64_t *counter)
{
    if (f->lost + f->crowded_out == 0)
        f->first_lost = *r;
    ++*counter;
}

static uk_message names_in(const request *r)
{
    return (uk_message){.user = {r->user, r->user_len}, .engine = {r->engine, r->engine_len}};
}

static void report_silence(vf_polls *polls, const flow *f)
{
    const request *r = &f->first_lost;
    const cap_message first = {.frame = r->frame, .src = r->src, .dst = r->dst};
    char address[CAP_ENDPOINT_SIZE];
    char advice[VF_ADVICE_SIZE];
    char hint[VF_POLL_HINT_SIZE];
    /* Discovery does not depend on the context. */
    const char *context =
        r->user_len && r->engine_len ? vf_context_and_silence(&r->context, advice) : "";
    cap_address_text(&first.dst, address);
    if (f->last_answered)
        snprintf(hint, sizeof hint,
                 "no answer came to these, of %" PRIu64
                 " requests to %s; they may have been lost on "
                 "the path, or the agent drops what it cannot accept or decrypt%s%s",
                 f->requests, address, *context ? "; " : "", context);
    else
        snprintf(hint, sizeof hint,
                 "nothing answered at %s; check that an agent listens there, that no firewall or "
                 "access list is in the way, and that the capture has both directions%s%s",
                 address, *context ? "; " : "", context);
    const uk_message names = names_in(r);
    vf_summary_add_poll(polls->summary, &(vf_problem){"unanswered", hint, &names, &first, r->file},
                        f->lost + f->crowded_out);
}

/*
 * The answer to a last request may have come after the capture ended. So it counts only if the
 * capture goes on, or if its sender asked repeatedly in vain and the keys do not explain that.
 */
static void close_flow(vf_polls *polls, flow *f)
{
    bool is_silent =
        !f->last_answered && (f->is_unreachable || (f->requests > 1 && !f->has_wrong_keys));
    /* A dump without times, as snmpget's, shows a timeout only by the retries. */
    bool ends_in_retries = f->count > 1 && !f->has_wrong_keys && !waiting(f, 0)->sent_at.is_known;
    for (size_t i = 0; i < f->count; i++)
        if (is_silent || ends_in_retries ||
            milliseconds_between(waiting(f, i)->sent_at, *polls->latest) >= TIMEOUT_MS)
            lose(f, waiting(f, i), &f->lost);
    if (f->lost + f->crowded_out)
        report_silence(polls, f);
    cli_map_remove(&polls->flows, f);
}

static void make_room(flow *f, cap_time now)
{
    const request *oldest = waiting(f, 0);
    int64_t patience = oldest->frame < f->last_answered ? TIMEOUT_MS : LONGEST_MS;
    bool is_lost = milliseconds_between(oldest->sent_at, now) >= patience;
    lose(f, oldest, is_lost ? &f->lost : &f->crowded_out);
    f->first++;
    f->count--;
}

static void add_request(vf_polls *polls, const vf_finding *finding, const char *file)
{
    const cap_message *at = finding->captured;
    const uk_message *msg = &finding->msg;
    vf_recent_request *recent = &polls->recent[msg->id % VF_RECENT_IDS];
    vf_flow_name *name = &recent->flow;
    recent->id = msg->id;
    set_name(name, &at->src, &at->dst);
    flow *f = find(polls, name);
    if (!f && polls->flows.table.count == VF_FLOWS_MAX) {
        close_flow(polls, cli_map_oldest(&polls->flows));
        polls->evictions++;
    }
    f = f ? f : cli_map_add(&polls->flows, uk_span_of(name, sizeof *name), sizeof *f);
    if (f->count == VF_WAITING_MAX)
        make_room(f, at->time);
    f->requests++;
    f->has_wrong_keys |=
        finding->verdict == VF_WRONG_DIGEST || finding->verdict == VF_DECRYPTION_ERROR;

    f->ids[slot(f, f->count)] = msg->id;
    request *r = waiting(f, f->count++);
    r->frame = at->frame;
    r->sent_at = at->time;
    r->file = file;
    r->src = at->src;
    r->dst = at->dst;
    r->user_len = (uint8_t)(uk_span_copy(r->user, msg->user) - r->user);
    r->engine_len = (uint8_t)(uk_span_copy(r->engine, msg->engine) - r->engine);
    vf_read_context(finding, &r->context);
}

/* One answer serves all copies of a request. */
static bool answer(flow *f, uint32_t id, vf_context *asked)
{
    size_t kept = 0;
    for (size_t i = 0; f && i < f->count; i++) {
        if (f->ids[slot(f, i)] == id) {
            f->last_answered = waiting(f, i)->frame;
            *asked = waiting(f, i)->context;
        } else if (kept++ < i) {
            f->ids[slot(f, kept - 1)] = f->ids[slot(f, i)];
            *waiting(f, kept - 1) = *waiting(f, i);
        }
    }
    if (!f || kept == f->count)
        return false;
    f->first = kept ? f->first : 0;
    f->count = kept;
    f->crowded_out = 0;
    return true;
}

static void check_context(vf_polls *polls, const vf_finding *finding, const vf_context *asked,
                          const char *file)
{
    vf_context answered;
    vf_read_context(finding, &answered);
    const char *hint = vf_compare_contexts(asked, &answered);
    if (hint && finding->pdu.type == UK_PDU_RESPONSE)
        vf_summary_add_poll(
            polls->summary,
            &(vf_problem){"other-context", hint, &finding->msg, finding->captured, file}, 1);
}

static void add_answer(vf_polls *polls, const vf_finding *finding, const char *file)
{
    const cap_message *at = finding->captured;
    uint32_t id = finding->msg.id;
    const vf_recent_request *recent = &polls->recent[id % VF_RECENT_IDS];
    vf_flow_name name;
    set_name(&name, &at->dst, &at->src);
    flow *f = find(polls, &name);
    vf_context asked;
    if (answer(f, id, &asked) ||
        (recent->id == id && answer(find(polls, &recent->flow), id, &asked))) {
        check_context(polls, finding, &asked, file);
    } else if (f) { /* its request was crowded out, or was sent before the capture began */
        f->crowded_out = 0;
        f->last_answered = f->last_answered ? f->last_answered : 1;
    }
}

static void report_error(vf_polls *polls, const vf_finding *finding, uint32_t status,
                         const char *file)
{
    char room[VF_ERROR_NAME_SIZE];
    char advice[VF_ADVICE_SIZE];
    char hint[VF_POLL_HINT_SIZE];
    bool is_denial = status == UK_AUTHORIZATION_ERROR;
    vf_context context;
    vf_read_context(finding, &context);
    snprintf(hint, sizeof hint, "%sthe agent answered %s%s%s",
             finding->verdict == VF_OK ? "the keys are right, but " : "",
             vf_error_name(status, room), is_denial ? " " : "",
             is_denial ? vf_context_and_denial(&context, advice) : "");
    vf_summary_add_poll(polls->summary,
                        &(vf_problem){"error-status", hint, &finding->msg, finding->captured, file},
                        1);
}

void vf_polls_add(vf_polls *polls, const vf_finding *finding, const char *file)
{
    const uk_message *msg = &finding->msg;
    uint32_t status = finding->has_pdu ? uk_error_status(&finding->pdu) : 0;
    if (status && (finding->verdict == VF_OK || finding->verdict == VF_UNAUTHENTICATED))
        report_error(polls, finding, status, file);
    if (vf_is_request(finding)) {
        /* Text without addresses may well be the log of one direction alone. */
        if (finding->captured->dst.ip_version && msg->engine.data)
            add_request(polls, finding, file);
    } else if (!finding->has_pdu || uk_pdu_is_response(finding->pdu.type)) {
        add_answer(polls, finding, file);
    }
}

void vf_polls_add_unreachable(vf_polls *polls, const cap_message *quoted, bool is_port,
                              const char *file)
{
    vf_flow_name name;
    set_name(&name, &quoted->src, &quoted->dst);
    flow *f = find(polls, &name);
    const request *last = f && f->count ? waiting(f, f->count - 1) : NULL;
    bool is_awaited = last && last->dst.port == quoted->dst.port;
    uint64_t size;
    cap_kind kind = cap_sniff(quoted->octets, &size);
    /* A router need quote no more than the ports. */
    if (kind != CAP_V3 && !(kind == CAP_UNDECIDED && is_awaited))
        return;
    uint8_t room[VF_START_SIZE];
    uk_message names = is_awaited ? names_in(last) : (uk_message){0};
    if (is_awaited)
        f->is_unreachable = true;
    else
        vf_parse_start(quoted->octets, room, &names);

    char address[CAP_ENDPOINT_SIZE];
    char hint[UK_HINT_SIZE];
    snprintf(hint, sizeof hint,
             is_port ? "ICMP port unreachable: nothing listens at %s, or a firewall rejects it"
                     : "ICMP destination unreachable: there is no route to %s, or a firewall "
                       "rejects it",
             /* A manager's port changes, and would make each of its polls another problem. */
             quoted->src.port == CAP_AGENT_PORT ? cap_address_text(&quoted->dst, address)
                                                : cap_endpoint_text(&quoted->dst, address));
    vf_summary_add_poll(polls->summary, &(vf_problem){"unreachable", hint, &names, quoted, file},
                        1);
}

void vf_polls_finish(vf_polls *polls)
{
    while (cli_map_oldest(&polls->flows))
        close_flow(polls, cli_map_oldest(&polls->flows));
}
