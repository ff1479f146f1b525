#include "message.h"

#include "usm/base/ber.h"

enum { FLAG_AUTH = 1, FLAG_PRIV = 2, FLAG_REPORTABLE = 4 };
enum { SNMP_V3 = 3, MODEL_USM = 3 };

static bool read_header(uk_span *in, uk_message *msg, uint32_t *model)
{
    uk_span header;
    uk_span flags;
    uint32_t max_size;
    if (!uk_ber_read(in, UK_BER_SEQUENCE, &header) || !uk_ber_read_uint31(&header, &msg->id) ||
        !uk_ber_read_uint31(&header, &max_size) || !uk_ber_read(&header, UK_BER_OCTETS, &flags) ||
        !uk_ber_read_uint31(&header, model) || header.len != 0 || flags.len != 1)
        return false;

    bool auth = flags.data[0] & FLAG_AUTH;
    bool priv = flags.data[0] & FLAG_PRIV;
    msg->reportable = flags.data[0] & FLAG_REPORTABLE;
    msg->level = !auth ? UK_NO_AUTH : priv ? UK_AUTH_PRIV : UK_AUTH;
    return auth || !priv;
}

UK_ALWAYS_INLINE bool read_octets(uk_span *in, size_t max_len, uk_span *field)
{
    uk_span rest = *in;
    uk_span content;
    if (!uk_ber_read(&rest, UK_BER_OCTETS, &content) || content.len > max_len)
        return false;
    *field = content;
    *in = rest;
    return true;
}

/* For a field that was not taken: one that is well formed must be out of range. Always false. */
__attribute__((cold)) static bool note_flaw(uk_span fields, uint8_t tag, uk_flaw flaw,
                                            uk_message *msg)
{
    uk_span content;
    if (uk_ber_read(&fields, tag, &content) && content.len > 0)
        msg->flaw = flaw;
    return false;
}

static bool read_security_parameters(uk_span *in, uk_message *msg)
{
    uk_span wrapper;
    uk_span fields;
    if (!uk_ber_read(in, UK_BER_OCTETS, &wrapper) ||
        !uk_ber_read(&wrapper, UK_BER_SEQUENCE, &fields) || wrapper.len != 0)
        return false;
    if (!read_octets(&fields, UK_ENGINE_MAX, &msg->engine))
        return note_flaw(fields, UK_BER_OCTETS, UK_LONG_ENGINE, msg);
    if (!uk_ber_read_uint31(&fields, &msg->time.boots) ||
        !uk_ber_read_uint31(&fields, &msg->time.time))
        return note_flaw(fields, UK_BER_INTEGER, UK_CLOCK_OUT_OF_RANGE, msg);
    if (!read_octets(&fields, UK_NAME_MAX, &msg->user))
        return note_flaw(fields, UK_BER_OCTETS, UK_LONG_NAME, msg);
    return read_octets(&fields, UK_MAC_MAX, &msg->auth_params) &&
           uk_ber_read(&fields, UK_BER_OCTETS, &msg->priv_params) && fields.len == 0;
}

uk_parse_result uk_message_parse(uk_span datagram, uk_message *msg)
{
    *msg = (uk_message){.whole = datagram, .level = UK_NO_AUTH};

    uk_span padding = datagram;
    uk_span body;
    uint32_t version;
    uint32_t model;
    if (!uk_ber_read(&padding, UK_BER_SEQUENCE, &body) || !uk_ber_read_uint31(&body, &version) ||
        version != SNMP_V3)
        return UK_NOT_USM;
    msg->whole.len -= padding.len;
    if (!read_header(&body, msg, &model))
        return UK_UNPARSABLE;
    if (model != MODEL_USM)
        return UK_NOT_USM;
    if (!read_security_parameters(&body, msg))
        return UK_UNPARSABLE;
    msg->data = body;
    return UK_PARSED;
}

const char *uk_level_name(uk_level level)
{
    return level == UK_AUTH_PRIV ? "authPriv" : level == UK_AUTH ? "authNoPriv" : "noAuthNoPriv";
}

bool uk_scoped_pdu_parse(uk_span data, uk_scoped_pdu *pdu)
{
    uk_span padding = data;
    uk_span fields;
    uk_span context_engine;
    uk_span context_name;
    uk_span body;
    uint8_t tag;
    if (!uk_ber_read(&padding, UK_BER_SEQUENCE, &fields) ||
        !uk_ber_read(&fields, UK_BER_OCTETS, &context_engine) ||
        !uk_ber_read(&fields, UK_BER_OCTETS, &context_name) ||
        !uk_ber_read_any(&fields, &tag, &body) || tag < UK_PDU_GET || tag > UK_PDU_REPORT)
        return false;
    *pdu =
        (uk_scoped_pdu){{data.data, data.len - padding.len}, (uk_pdu_type)tag, body, context_name};
    return true;
}

uint32_t uk_error_status(const uk_scoped_pdu *pdu)
{
    uk_span body = pdu->body;
    uk_span request_id;
    uint32_t status = 0;
    if (pdu->type == UK_PDU_RESPONSE && uk_ber_read(&body, UK_BER_INTEGER, &request_id))
        uk_ber_read_uint31(&body, &status);
    return status;
}

bool uk_pdu_is_response(uk_pdu_type type)
{
    return type == UK_PDU_RESPONSE || type == UK_PDU_REPORT;
}

bool uk_pdu_is_confirmed(uk_pdu_type type)
{
    return !uk_pdu_is_response(type) && type != UK_PDU_TRAP && type != UK_PDU_V1_TRAP;
}

static bool read_first_oid(uk_span body, uk_span *oid)
{
    uk_span skipped;
    uk_span list;
    uk_span binding;
    for (int field = 0; field < 3; field++) /* request-id, error-status, error-index */
        if (!uk_ber_read(&body, UK_BER_INTEGER, &skipped))
            return false;
    return uk_ber_read(&body, UK_BER_SEQUENCE, &list) &&
           uk_ber_read(&list, UK_BER_SEQUENCE, &binding) && uk_ber_read(&binding, UK_BER_OID, oid);
}

uk_report uk_report_of(const uk_scoped_pdu *pdu)
{
    static const uint8_t snmp_modules[] = {0x2b, 6, 1, 6, 3};
    /* Below snmpModules: usmStats (RFC 3414), snmpMPDStats (RFC 3412), targets (RFC 3413). */
    static const struct {
        uint8_t arcs[4];
        uk_report report;
    } counters[] = {
        {{15, 1, 1, 1}, UK_REPORT_UNSUPPORTED_LEVEL}, {{15, 1, 1, 2}, UK_REPORT_NOT_IN_TIME_WINDOW},
        {{15, 1, 1, 3}, UK_REPORT_UNKNOWN_USER},      {{15, 1, 1, 4}, UK_REPORT_UNKNOWN_ENGINE},
        {{15, 1, 1, 5}, UK_REPORT_WRONG_DIGEST},      {{15, 1, 1, 6}, UK_REPORT_DECRYPTION_ERROR},
        {{11, 2, 1, 1}, UK_REPORT_UNKNOWN_MODEL},     {{11, 2, 1, 2}, UK_REPORT_INVALID_MESSAGE},
        {{11, 2, 1, 3}, UK_REPORT_UNKNOWN_HANDLER},   {{12, 1, 4, 0}, UK_REPORT_BAD_CONTEXT},
        {{12, 1, 5, 0}, UK_REPORT_BAD_CONTEXT},
    };
    if (pdu->type != UK_PDU_REPORT)
        return UK_REPORT_NONE;

    uk_span oid;
    if (!read_first_oid(pdu->body, &oid) || oid.len < sizeof snmp_modules + 4 ||
        memcmp(oid.data, snmp_modules, sizeof snmp_modules) != 0)
        return UK_REPORT_OTHER;
    for (size_t i = 0; i < UK_COUNT(counters); i++)
        if (memcmp(oid.data + sizeof snmp_modules, counters[i].arcs, 4) == 0)
            return counters[i].report;
    return UK_REPORT_OTHER;
}
