#include "outgoing.h"

#include "auth.h"
#include "usm/base/ber.h"

/* Content lengths. */
typedef struct {
    size_t mac;
    size_t salt;
    size_t parameters;
    size_t payload; /* the ScopedPDU, padded if need be */
    size_t message;
} layout;

static layout measure(const uk_outgoing *msg)
{
    layout len = {.payload = msg->scoped_pdu.len};
    size_t data = len.payload;
    if (msg->level >= UK_AUTH)
        len.mac = msg->keys->auth.protocol->mac_len;
    if (msg->level == UK_AUTH_PRIV) {
        len.salt = UK_SALT_LEN;
        len.payload = uk_padded_len(msg->keys->priv.protocol, len.payload);
        data = uk_ber_size(len.payload);
    }
    len.parameters = uk_ber_size(msg->engine.len) + uk_ber_uint31_size(msg->time.boots) +
                     uk_ber_uint31_size(msg->time.time) + uk_ber_size(msg->user.len) +
                     uk_ber_size(len.mac) + uk_ber_size(len.salt);
    len.message = msg->header.len + uk_ber_size(uk_ber_size(len.parameters)) + data;
    return len;
}

size_t uk_outgoing_size(const uk_outgoing *msg)
{
    return uk_ber_size(measure(msg).message);
}

/* Steps 5 to 7: UsmSecurityParameters, with zeros where the MAC will go. */
static uint8_t *write_parameters(uint8_t *out, const uk_outgoing *msg, const layout *len,
                                 const uint8_t *salt)
{
    static const uint8_t zeros[UK_MAC_MAX];
    out = uk_ber_write_header(out, UK_BER_OCTETS, uk_ber_size(len->parameters));
    out = uk_ber_write_header(out, UK_BER_SEQUENCE, len->parameters);
    out = uk_ber_write_octets(out, msg->engine);
    out = uk_ber_write_uint31(out, msg->time.boots);
    out = uk_ber_write_uint31(out, msg->time.time);
    out = uk_ber_write_octets(out, msg->user);
    out = uk_ber_write_octets(out, (uk_span){zeros, len->mac});
    return uk_ber_write_octets(out, (uk_span){salt, len->salt});
}

bool uk_generate_outgoing(const uk_outgoing *msg, uint8_t *out)
{
    const layout len = measure(msg);
    size_t size = uk_ber_size(len.message);

    /* The two parts that may already lie in `out` move first. */
    uint8_t *payload = out + size - len.payload;
    size_t padding = len.payload - msg->scoped_pdu.len;
    memset(uk_span_copy(payload, msg->scoped_pdu), (int)padding, padding);
    uint8_t *at = uk_span_copy(out + size - len.message, msg->header);
    uk_ber_write_header(out, UK_BER_SEQUENCE, len.message);

    uint8_t salt[UK_SALT_LEN];
    if (msg->level == UK_AUTH_PRIV) { /* step 4 */
        uk_salt_next(salt);
        if (!uk_encrypt(&msg->keys->priv, msg->time, salt, (uk_span){payload, len.payload},
                        payload))
            return false;
    }
    at = write_parameters(at, msg, &len, salt);
    if (msg->level == UK_AUTH_PRIV)
        uk_ber_write_header(at, UK_BER_OCTETS, len.payload);

    /* Step 8. */
    return msg->level == UK_NO_AUTH || authenticateOutgoingMsg(&msg->keys->auth, out, size);
}
