/*
 * Reads messages or whole frames from text: bare hex, dumps with offsets as Wireshark,
 * xxd and tcpdump print them, and the output of Net-SNMP's -d. Other lines are skipped.
 */
#ifndef CAP_DUMP_H
#define CAP_DUMP_H

#include "capture.h"

typedef struct cap_dump cap_dump;

cap_dump *cap_dump_new(cap_sink *sink);
/* Takes the text in pieces of any size. False once it has proved to be no text. */
bool cap_dump_feed(cap_dump *dump, uk_span text);
/* Delivers the rest and frees the reader. NULL, or a fixed sentence if the text was of no use. */
const char *cap_dump_finish(cap_dump *dump);

#endif
