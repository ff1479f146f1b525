/* Delivers the messages and packets in blocks of octets, such as the dumps in a text. */
#ifndef CAP_BLOCKS_H
#define CAP_BLOCKS_H

#include "text/labels.h"

typedef struct cap_blocks cap_blocks;

/* How a block was written down. */
typedef struct {
    cap_label label;
    bool may_be_swapped; /* in pairs, as hexdump prints 16-bit words */
    bool
        is_no_frame; /* unless something is found in it: it lacks its start, or stood among words */
} cap_block_form;

/* `unit` is what places in the input are counted in. */
cap_blocks *cap_blocks_new(cap_sink *sink, const char *unit);
/* Delivers the rest first. */
void cap_blocks_free(cap_blocks *blocks);

/* Ends the block before. NULL says nothing of the new one. */
void cap_blocks_start(cap_blocks *blocks, const cap_block_form *form);
/* A message at the start of a block is delivered once it is whole, and all else at its end. */
void cap_blocks_add(cap_blocks *blocks, uk_span octets, uint64_t place);
/* What of the current block has not been delivered. */
uk_span cap_blocks_held(const cap_blocks *blocks);
/* Delivers a frame that is whole, though its padding may be yet to come. */
void cap_blocks_settle(cap_blocks *blocks);

/* The blocks of a record show one frame, and what they repeat counts once. */
void cap_blocks_mark(cap_blocks *blocks, cap_mark mark);
/* NULL outside a record. */
cap_label *cap_blocks_record_label(cap_blocks *blocks);

#endif
