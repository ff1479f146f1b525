/*
 * Reads messages or whole frames from text: dumps with offsets, and runs of octets in any
 * notation of runs.h, whatever else is on their lines. Other lines are skipped.
 */
#ifndef CAP_DUMP_H
#define CAP_DUMP_H

#include "capture/capture.h"

typedef struct cap_dump cap_dump;

cap_dump *cap_dump_new(cap_sink *sink);
/* Takes the text in pieces of any size. False once it has proved to be no text. */
bool cap_dump_feed(cap_dump *dump, uk_span text);
/* Delivers the rest and frees the reader. False if the text was of no use, or not all text. */
bool cap_dump_finish(cap_dump *dump, char error[CAP_ERROR_SIZE]);

#endif
