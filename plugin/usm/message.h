/* Finds the fields of an SNMPv3 message (RFC 3412 section 6, RFC 3414 section 2.4) in place. */
#ifndef UK_MESSAGE_H
#define UK_MESSAGE_H

#include "usm/base/span.h"

enum {
    UK_NAME_MAX = 32,
    /* RFC 3411 allows 32. Net-SNMP takes 64, for devices that overstep. */
    UK_ENGINE_MAX = 64,
    UK_MAC_MAX = 48,
};

/* The values of SnmpSecurityLevel (RFC 3411). */
typedef enum { UK_NO_AUTH = 1, UK_AUTH = 2, UK_AUTH_PRIV = 3 } uk_level;

const char *uk_level_name(uk_level level);

typedef struct {
    uint32_t boots;
    uint32_t time;
} uk_time;

/* Why USM parameters that are good BER are refused all the same. */
typedef enum { UK_NO_FLAW, UK_LONG_ENGINE, UK_CLOCK_OUT_OF_RANGE, UK_LONG_NAME } uk_flaw;

/* Every span points into `whole`. */
typedef struct {
    uk_span whole;
    uint32_t id;
    uk_level level;
    bool reportable;
    uk_span engine;
    uk_time time;
    uk_span user;
    uk_span auth_params;
    uk_span priv_params;
    /* msgData, still encoded and not yet looked at. */
    uk_span data;
    uk_flaw flaw;
} uk_message;

typedef enum {
    UK_PARSED,
    /* Not a whole SEQUENCE that starts with version 3, or of another security model. */
    UK_NOT_USM,
    UK_UNPARSABLE,
} uk_parse_result;

/*
 * Some devices pad their datagrams. Octets after the outer SEQUENCE are no part of
 * `whole`, and so not under the MAC. On failure `msg` holds the fields read so far.
 */
uk_parse_result uk_message_parse(uk_span datagram, uk_message *msg);

typedef enum {
    UK_PDU_GET = 0xa0,
    UK_PDU_GET_NEXT,
    UK_PDU_RESPONSE,
    UK_PDU_SET,
    UK_PDU_V1_TRAP,
    UK_PDU_GET_BULK,
    UK_PDU_INFORM,
    UK_PDU_TRAP,
    UK_PDU_REPORT,
} uk_pdu_type;

typedef struct {
    uk_span encoded; /* the ScopedPDU without any padding that followed it */
    uk_pdu_type type;
    uk_span body; /* the PDU's content */
    uk_span context;
} uk_scoped_pdu;

bool uk_scoped_pdu_parse(uk_span data, uk_scoped_pdu *pdu);

/* The error-status of a Response; 0 for any other PDU. */
enum { UK_AUTHORIZATION_ERROR = 16 };
uint32_t uk_error_status(const uk_scoped_pdu *pdu);

/* RFC 3411 section 2.8: the Confirmed Class is requests and informs. */
bool uk_pdu_is_confirmed(uk_pdu_type type);
bool uk_pdu_is_response(uk_pdu_type type);

/* The counter that a Report names. The first six are usmStats' own sub-identifiers. */
typedef enum {
    UK_REPORT_NONE,
    UK_REPORT_UNSUPPORTED_LEVEL,
    UK_REPORT_NOT_IN_TIME_WINDOW,
    UK_REPORT_UNKNOWN_USER,
    UK_REPORT_UNKNOWN_ENGINE,
    UK_REPORT_WRONG_DIGEST,
    UK_REPORT_DECRYPTION_ERROR,
    UK_REPORT_UNKNOWN_MODEL,
    UK_REPORT_INVALID_MESSAGE,
    UK_REPORT_UNKNOWN_HANDLER,
    UK_REPORT_BAD_CONTEXT,
    UK_REPORT_OTHER,
} uk_report;

/* UK_REPORT_NONE if the PDU is no Report. */
uk_report uk_report_of(const uk_scoped_pdu *pdu);

#endif
