/* What the parts of the reader of text share. */
#ifndef CAP_TEXT_H
#define CAP_TEXT_H

#include "capture/blocks.h"
#include "base/lines.h"
#include "rows.h"
#include "runs.h"

enum { CAP_PREFIX_MAX = 256 };

/* A block that is written in rows. */
typedef struct {
    size_t count;
    uint64_t len;                      /* in octets */
    uint64_t origins[CAP_RADIX_COUNT]; /* its first offset, in each radix */
    unsigned radixes;                  /* a bit for each that has fitted so far */
    bool repeats;                      /* hexdump's and od's "*" stands for rows like the last */
    bool is_indented;
    cap_row last;
} cap_row_block;

/* A block that is a run, which may be wrapped over lines. */
typedef struct {
    bool is_open;
    cap_notation notation;
    cap_carry carry;
    size_t line_len;                 /* the octets on its last line */
    char prefix[CAP_PREFIX_MAX + 1]; /* what stood before them */
} cap_run_block;

typedef struct {
    cap_sink *sink;
    cli_lines lines;
    cap_blocks *blocks;
    cap_label label; /* for the block that starts next */
    bool is_indented;
    cap_row_block rows;
    cap_run_block run;
    uint8_t *octets; /* has room for a run as long as the line */
} cap_text;

/* Ends the current block. */
static inline void cap_start_block(cap_text *text, cap_block_form form)
{
    form.label = text->label;
    cap_blocks_start(text->blocks, &form);
    text->label = (cap_label){0};
    text->rows.count = 0;
    text->run.is_open = false;
}

/* Each returns what follows the row, or NULL if the line has none that continues or starts a block.
 */
const char *cap_take_next_row(cap_text *text, const char *line);
const char *cap_take_first_row(cap_text *text, const char *line);

/* False if the line has no run that starts or continues a block. */
bool cap_take_runs(cap_text *text, const char *line, bool may_continue);

#endif
