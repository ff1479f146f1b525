#include "context.h"

#include "capture/sniff.h"
#include "usm/base/ber.h"
#include "usm/base/text.h"

#include <stdio.h>

#define SAY(...) (snprintf(text, VF_ADVICE_SIZE, __VA_ARGS__), text)

static uint8_t keep(uint8_t out[VF_CONTEXT_MAX], uk_span octets)
{
    return (uint8_t)(uk_span_copy(out, cap_first(octets, VF_CONTEXT_MAX)) - out);
}

void vf_read_context(const vf_finding *finding, vf_context *context)
{
    uk_span encoded = finding->pdu.encoded;
    uk_span fields;
    uk_span engine = {NULL, 0};
    uk_span name = {NULL, 0};
    context->is_known = finding->has_pdu && uk_ber_read(&encoded, UK_BER_SEQUENCE, &fields) &&
                        uk_ber_read(&fields, UK_BER_OCTETS, &engine) &&
                        uk_ber_read(&fields, UK_BER_OCTETS, &name);
    context->engine_len = keep(context->engine, engine);
    context->name_len = keep(context->name, name);
}

static uk_span name_of(const vf_context *context)
{
    return (uk_span){context->name, context->name_len};
}

static uk_span engine_of(const vf_context *context)
{
    return (uk_span){context->engine, context->engine_len};
}

const char *vf_context_and_silence(const vf_context *asked, char text[VF_ADVICE_SIZE])
{
    char name[UK_ESCAPED_SIZE(VF_CONTEXT_MAX)];
    if (!asked->is_known)
        return SAY("a wrong or missing context can also cause silence (check -n)");
    if (asked->name_len == 0)
        return SAY("the first request names no context, and some devices, such as printers, answer "
                   "only in a named one (add -n)");
    return SAY("the first request is for the context '%s', and an agent may be silent on one that "
               "it lacks (check -n)",
               uk_escape(name_of(asked), name, sizeof name));
}

const char *vf_context_and_denial(const vf_context *asked, char text[VF_ADVICE_SIZE])
{
    char name[UK_ESCAPED_SIZE(VF_CONTEXT_MAX)];
    if (asked->name_len == 0)
        return SAY("in the default context; the user may lack access at this security level (in "
                   "snmpd.conf: rouser or rwuser), or have it only in a named context (add -n)");
    return SAY(
        "in the context '%s'; that name may be wrong (check -n), or the user may lack access "
        "to it at this security level, as each context needs its own rule (in snmpd.conf: "
        "rouser USER LEVEL .1 CONTEXT)",
        uk_escape(name_of(asked), name, sizeof name));
}

const char *vf_compare_contexts(const vf_context *asked, const vf_context *answered)
{
    if (!asked->is_known || !answered->is_known)
        return NULL;
    if (!uk_span_equal(name_of(asked), name_of(answered)))
        return "the answer names another context than the request, so a manager such as Net-SNMP "
               "drops it and times out; ask in the device's own context (check -n)";
    /* Whoever leaves it out expects the agent to fill it in. */
    if (asked->engine_len == 0 || uk_span_equal(engine_of(asked), engine_of(answered)))
        return NULL;
    return "the answer has another context engine ID than the request, or none, so a manager such "
           "as Net-SNMP drops it and times out; check -E, or update the device";
}
