#include "pdu.h"

#include "capture/sniff.h"
#include "usm/base/ber.h"

#include <inttypes.h>
#include <stdio.h>

const char *vf_pdu_name(uk_pdu_type type)
{
    static const char *const names[] = {"get",     "getnext", "response", "set",   "v1-trap",
                                        "getbulk", "inform",  "trap",     "report"};
    return names[type - UK_PDU_GET];
}

const char *vf_error_name(uint32_t status, char room[VF_ERROR_NAME_SIZE])
{
    /* clang-format off */
    static const char *const names[] = {
        "noError", "tooBig", "noSuchName", "badValue", "readOnly", "genErr", "noAccess",
        "wrongType", "wrongLength", "wrongEncoding", "wrongValue", "noCreation",
        "inconsistentValue", "resourceUnavailable", "commitFailed", "undoFailed",
        "authorizationError", "notWritable", "inconsistentName"};
    /* clang-format on */
    if (status < UK_COUNT(names))
        return names[status];
    snprintf(room, VF_ERROR_NAME_SIZE, "%" PRIu32, status);
    return room;
}

/* Parses a copy that is filled up with zeros. */
void vf_parse_start(uk_span start, uint8_t copy[VF_START_SIZE], uk_message *msg)
{
    enum { HEADERS_MAX = VF_START_SIZE - 4 };
    uint64_t len;
    if (cap_enter(&start, UK_BER_SEQUENCE, &len) != CAP_V3)
        return;
    start = cap_first(start, HEADERS_MAX);
    uint8_t *body = uk_ber_write_header(copy, UK_BER_SEQUENCE, HEADERS_MAX);
    uint8_t *end = uk_span_copy(body, start);
    memset(end, 0, HEADERS_MAX - start.len);

    uk_message_parse((uk_span){copy, (size_t)(body - copy) + HEADERS_MAX}, msg);
    uk_span *names[] = {&msg->engine, &msg->user};
    for (size_t i = 0; i < UK_COUNT(names); i++)
        if (names[i]->len && names[i]->data + names[i]->len > end)
            *names[i] = (uk_span){NULL, 0};
}
