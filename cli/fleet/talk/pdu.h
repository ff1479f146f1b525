/* The few PDUs that we send and read, encoded and decoded by Net-SNMP's library. */
#ifndef FL_PDU_H
#define FL_PDU_H

#include "usm/message.h"

enum { FL_OID_MAX = 128, FL_BINDINGS_MAX = 4, FL_PDU_MAX = 2048, FL_BER_NULL = 0x05 };
enum { FL_OID_TEXT_SIZE = FL_OID_MAX * sizeof ".4294967295" };

/* RFC 3416's error-status, as far as we tell them apart. */
enum {
    FL_NO_SUCH_NAME = 2,
    FL_NO_ACCESS = 6,
    FL_WRONG_LENGTH = 8,
    FL_NO_CREATION = 11,
    FL_INCONSISTENT_VALUE = 12,
    FL_NOT_WRITABLE = 17,
    FL_INCONSISTENT_NAME = 18,
};

typedef struct {
    size_t len;
    uint32_t arcs[FL_OID_MAX];
} fl_oid;

typedef struct {
    fl_oid name;
    uint8_t type;   /* a BER tag; in a request, 0 stands for NULL */
    long number;    /* of an INTEGER */
    uk_span octets; /* of an OCTET STRING that we send */
    fl_oid oid;     /* of an OBJECT IDENTIFIER that we read */
} fl_binding;

typedef struct {
    uk_pdu_type type;
    long id;
    long error;
    long error_index;
    /* Of a Response: whether it names what was asked for, as RFC 3412 section 7.2 demands. */
    enum { FL_IN_SCOPE, FL_OTHER_CONTEXT, FL_OTHER_CONTEXT_ENGINE, FL_NO_CONTEXT_ENGINE } scope;
    size_t count;
    fl_binding bindings[FL_BINDINGS_MAX];
} fl_pdu;

/* Writes a ScopedPDU. Empty if it does not fit. */
uk_span fl_pdu_encode(const fl_pdu *pdu, long id, uk_span engine, uk_span context,
                      uint8_t out[FL_PDU_MAX]);

/* Keeps the first bindings. `engine` and `context` are the request's. */
bool fl_pdu_decode(const uk_scoped_pdu *scoped, uk_span engine, uk_span context, fl_pdu *pdu);

/* Whether an answer has this binding, with a value and not an exception. */
bool fl_pdu_has_value(const fl_pdu *pdu, size_t index);

char *fl_oid_text(const fl_oid *name, char out[FL_OID_TEXT_SIZE]);

#endif
