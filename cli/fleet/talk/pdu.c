#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

#include "pdu.h"

#include "base/memory.h"
#include "hmac_core.h"
#include "usm/base/ber.h"

enum { FIRST_EXCEPTION = 0x80 };

static void add_binding(netsnmp_pdu *pdu, const fl_binding *binding)
{
    oid name[FL_OID_MAX];
    for (size_t i = 0; i < binding->name.len; i++)
        name[i] = binding->name.arcs[i];
    uk_span value = binding->type == UK_BER_INTEGER
                        ? uk_span_of(&binding->number, sizeof binding->number)
                        : binding->octets;
    cli_need(snmp_pdu_add_variable(pdu, name, binding->name.len,
                                   binding->type ? binding->type : ASN_NULL, value.data,
                                   value.len));
}

static uk_span add_scope(uk_span pdu, uk_span engine, uk_span context, uint8_t out[FL_PDU_MAX])
{
    size_t len = uk_ber_size(engine.len) + uk_ber_size(context.len) + pdu.len;
    if (uk_ber_size(len) > FL_PDU_MAX)
        return (uk_span){NULL, 0};
    uint8_t *at = uk_ber_write_header(out, UK_BER_SEQUENCE, len);
    uk_span_copy(uk_ber_write_octets(uk_ber_write_octets(at, engine), context), pdu);
    return (uk_span){out, uk_ber_size(len)};
}

uk_span fl_pdu_encode(const fl_pdu *pdu, long id, uk_span engine, uk_span context,
                      uint8_t out[FL_PDU_MAX])
{
    netsnmp_pdu *made = cli_zeroed(sizeof *made);
    made->command = (int)pdu->type;
    made->reqid = id;
    for (size_t i = 0; i < pdu->count; i++)
        add_binding(made, &pdu->bindings[i]);

    size_t size = FL_PDU_MAX;
    size_t len = 0;
    uint8_t *buffer = cli_zeroed(size);
    uk_span scoped = {NULL, 0};
    if (snmp_pdu_realloc_rbuild(&buffer, &size, &len, made))
        scoped = add_scope((uk_span){buffer + size - len, len}, engine, context, out);

    /* With the old key, a KeyChange gives away the new one. */
    for (netsnmp_variable_list *v = made->variables; v; v = v->next_variable)
        if (v->val_len)
            hc_wipe(v->val.string, v->val_len);
    hc_wipe(buffer, size);
    free(buffer);
    snmp_free_pdu(made);
    return scoped;
}

static void copy_oid(fl_oid *to, const oid *from, size_t len)
{
    for (to->len = 0; to->len < len && to->len < FL_OID_MAX; to->len++)
        to->arcs[to->len] = (uint32_t)from[to->len];
}

static void copy_binding(fl_binding *to, const netsnmp_variable_list *from)
{
    to->type = from->type;
    copy_oid(&to->name, from->name, from->name_length);
    if (from->type == ASN_INTEGER)
        to->number = *from->val.integer;
    if (from->type == ASN_OBJECT_ID)
        copy_oid(&to->oid, from->val.objid, from->val_len / sizeof(oid));
}

/* The library would print what it dislikes about a device's answer among our output. */
static void silence_library(void)
{
    static bool is_silent;
    if (!is_silent)
        netsnmp_register_loghandler(NETSNMP_LOGHANDLER_NONE, LOG_DEBUG);
    is_silent = true;
}

static void compare_scope(uk_span encoded, uk_span engine, uk_span context, fl_pdu *pdu)
{
    uk_span fields;
    uk_span its_engine;
    uk_span its_context;
    if (!uk_ber_read(&encoded, UK_BER_SEQUENCE, &fields) ||
        !uk_ber_read(&fields, UK_BER_OCTETS, &its_engine) || !its_engine.len)
        pdu->scope = FL_NO_CONTEXT_ENGINE;
    else if (!uk_span_equal(its_engine, engine))
        pdu->scope = FL_OTHER_CONTEXT_ENGINE;
    else if (!uk_ber_read(&fields, UK_BER_OCTETS, &its_context) ||
             !uk_span_equal(its_context, context))
        pdu->scope = FL_OTHER_CONTEXT;
}

bool fl_pdu_decode(const uk_scoped_pdu *scoped, uk_span engine, uk_span context, fl_pdu *pdu)
{
    size_t len = uk_ber_size(scoped->body.len);
    uint8_t *encoded = cli_zeroed(len);
    uk_span_copy(uk_ber_write_header(encoded, (uint8_t)scoped->type, scoped->body.len),
                 scoped->body);
    netsnmp_pdu *parsed = cli_zeroed(sizeof *parsed);
    silence_library();
    bool ok = snmp_pdu_parse(parsed, encoded, &len) == 0;

    *pdu = (fl_pdu){.type = scoped->type,
                    .id = parsed->reqid,
                    .error = parsed->errstat,
                    .error_index = parsed->errindex};
    compare_scope(scoped->encoded, engine, context, pdu);
    for (const netsnmp_variable_list *v = parsed->variables;
         ok && v && pdu->count < FL_BINDINGS_MAX; v = v->next_variable)
        copy_binding(&pdu->bindings[pdu->count++], v);
    snmp_free_pdu(parsed);
    free(encoded);
    return ok;
}

bool fl_pdu_has_value(const fl_pdu *pdu, size_t index)
{
    return !pdu->error && index < pdu->count && pdu->bindings[index].type < FIRST_EXCEPTION;
}

char *fl_oid_text(const fl_oid *name, char out[FL_OID_TEXT_SIZE])
{
    char *at = out;
    *at = '\0';
    for (size_t i = 0; i < name->len; i++)
        at += sprintf(at, i ? ".%u" : "%u", name->arcs[i]);
    return out;
}
