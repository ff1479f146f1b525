/* What an engine ID is made of: SnmpEngineID in RFC 3411 section 5. */
#ifndef FL_ENGINE_ID_H
#define FL_ENGINE_ID_H

#include "usm/base/text.h"
#include "usm/message.h"

enum { FL_NET_SNMP = 8072 };

typedef struct {
    uint32_t enterprise;
    const char *vendor; /* NULL but for a few */
    const char *format;
    /* The address or text that it holds, safe to print; or empty. */
    char value[UK_ESCAPED_SIZE(UK_ENGINE_MAX)];
} fl_engine_parts;

/* False if it is too short to have parts. */
bool fl_decode_engine_id(uk_span id, fl_engine_parts *parts);

/* NULL, or a fixed sentence on why it is unlawful or unlikely to be unique. */
const char *fl_engine_id_fault(uk_span id);

#endif
