/* What the commands read from a message beyond what USM needs. Names are from RFC 3416. */
#ifndef VF_PDU_H
#define VF_PDU_H

#include "usm/message.h"

const char *vf_pdu_name(uk_pdu_type type);

enum { VF_ERROR_NAME_SIZE = 11 };

/* One that has no name is written in `room`, as a number. */
const char *vf_error_name(uint32_t status, char room[VF_ERROR_NAME_SIZE]);

enum { VF_START_SIZE = 516 };

/* Reads what fields there are from the start of a message. They then point into `copy`. */
void vf_parse_start(uk_span start, uint8_t copy[VF_START_SIZE], uk_message *msg);

#endif
