#include "encode.h"

#include "netsnmp/explain/hint_output.h"
#include "sender.h"

/* The forward header starts with a SEQUENCE tag and three length octets, to be filled in. */
enum { FORWARD_PLACEHOLDER = 4 };

static int generate(const uk_outgoing *msg, uint8_t *out, size_t size,
                    const struct snmp_secmod_outgoing_params *parms)
{
    const netsnmp_pdu *pdu = parms->pdu;
    host_lock();
    bool ok = uk_generate_outgoing(msg, out);
    bool will_be_sent = pdu->msgMaxSize <= 0 || size <= (size_t)pdu->msgMaxSize;
    if (ok && msg->level >= UK_AUTH && will_be_sent)
        host.signed_count++;
    host_unlock();
    if (ok)
        return SNMPERR_SUCCESS;
    host_hint_unsent(parms->session, msg->user,
                     "OpenSSL would not encrypt or sign the message; this machine may not allow "
                     "the user's protocols, as FIPS mode rules out MD5, DES and 3DES");
    return msg->level == UK_AUTH_PRIV ? SNMPERR_USM_ENCRYPTIONERROR
                                      : SNMPERR_USM_AUTHENTICATIONFAILURE;
}

/* The ScopedPDU lies at the end of a buffer that we may grow. The message must end there too. */
int host_encode_reverse(struct snmp_secmod_outgoing_params *parms)
{
    uk_outgoing msg;
    int result = host_identify_sender(parms, &msg);
    if (result != SNMPERR_SUCCESS)
        return result;
    msg.header = (uk_span){parms->globalData, parms->globalDataLen};
    msg.scoped_pdu.len = parms->scopedPduLen;

    size_t size = uk_outgoing_size(&msg);
    while (result == SNMPERR_SUCCESS && *parms->wholeMsgLen < size)
        if (!asn_realloc(parms->wholeMsg, parms->wholeMsgLen))
            result = SNMPERR_TOO_LONG;
    if (result == SNMPERR_SUCCESS) {
        uint8_t *end = *parms->wholeMsg + *parms->wholeMsgLen;
        msg.scoped_pdu.data = end - msg.scoped_pdu.len;
        *parms->wholeMsgOffset = size;
        result = generate(&msg, end - size, size, parms);
    }
    uk_keys_release(msg.keys);
    return result;
}

typedef struct {
    u_char *data;
    size_t size;
} buffer;

/* Drops the last of several variable bindings, and encodes the rest anew in `scratch`. */
static bool shorten(netsnmp_pdu *pdu, buffer *scratch, uk_span *scoped_pdu)
{
    netsnmp_variable_list *kept = pdu->variables;
    if (!kept || !kept->next_variable)
        return false;
    while (kept->next_variable->next_variable)
        kept = kept->next_variable;
    snmp_free_varbind(kept->next_variable);
    kept->next_variable = NULL;

    size_t len = 0;
    u_char **data = &scratch->data;
    size_t *size = &scratch->size;
    if (!snmp_pdu_realloc_rbuild(data, size, &len, pdu) ||
        !asn_realloc_rbuild_string(data, size, &len, 1, ASN_OCTET_STR, (u_char *)pdu->contextName,
                                   pdu->contextNameLen) ||
        !asn_realloc_rbuild_string(data, size, &len, 1, ASN_OCTET_STR, pdu->contextEngineID,
                                   pdu->contextEngineIDLen) ||
        !asn_realloc_rbuild_sequence(data, size, &len, 1, ASN_SEQUENCE | ASN_CONSTRUCTOR, len))
        return false;
    *scoped_pdu = (uk_span){scratch->data + scratch->size - len, len};
    return true;
}

/*
 * The header lies at the start of a buffer of fixed size. *wholeMsgLen claims 1,472
 * octets whatever that size is; at least *secParamsLen are really left.
 *
 * The host comes here with a bulk reply that was too long, but cuts it to those
 * 1,472 octets and not to msgMaxSize. We finish the job (RFC 3416 section 4.2.3).
 */
int host_encode_forward(struct snmp_secmod_outgoing_params *parms)
{
    uk_outgoing msg;
    int result = host_identify_sender(parms, &msg);
    if (result != SNMPERR_SUCCESS)
        return result;
    msg.header = (uk_span){parms->globalData + FORWARD_PLACEHOLDER,
                           parms->globalDataLen - FORWARD_PLACEHOLDER};
    msg.scoped_pdu = (uk_span){parms->scopedPdu, parms->scopedPduLen};

    netsnmp_pdu *pdu = parms->pdu;
    size_t room = parms->globalDataLen + *parms->secParamsLen;
    if (pdu->msgMaxSize > 0)
        room = SNMP_MIN(room, (size_t)pdu->msgMaxSize);

    buffer scratch = {NULL, 0};
    size_t size;
    while ((size = uk_outgoing_size(&msg)) > room && result == SNMPERR_SUCCESS)
        if (!(pdu->flags & UCD_MSG_FLAG_BULK_TOOBIG) || !shorten(pdu, &scratch, &msg.scoped_pdu))
            result = SNMPERR_TOO_LONG;
    if (result == SNMPERR_SUCCESS) {
        *parms->wholeMsg = parms->globalData;
        *parms->wholeMsgLen = size;
        result = generate(&msg, parms->globalData, size, parms);
    }
    free(scratch.data);
    uk_keys_release(msg.keys);
    return result;
}
