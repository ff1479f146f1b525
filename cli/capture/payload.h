/* What one layer of a packet carries for the next. */
#ifndef CAP_PAYLOAD_H
#define CAP_PAYLOAD_H

#include "capture.h"

typedef struct {
    /* The captured octets. `truncated` gives the cause in case they are fewer than `len`. */
    cap_message at;
    size_t len; /* on the wire */
    uint8_t protocol;
    uint8_t tunnels; /* that it was taken out of */
} cap_payload;

#endif
