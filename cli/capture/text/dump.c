#include "dump.h"

#include "base/memory.h"
#include "capture/sniff.h"
#include "text.h"
#include "tidy.h"

#include <stdio.h>
#include <stdlib.h>

struct cap_dump {
    cap_text text;
    cap_counts before;
    cap_endpoint nodes[2]; /* of a followed stream, in which the second one's lines are indented */
    bool follows_prompt;
};

/* False if the line says nothing of the next block. */
static bool read_label(cap_dump *dump, const char *line)
{
    cap_text *text = &dump->text;
    cap_label label = cap_read_label(line);
    bool says_any = label.len || label.src.ip_version || label.dst.ip_version;
    if (label.len)
        cap_start_block(text, (cap_block_form){0});
    if (dump->nodes[1].ip_version)
        text->label = (cap_label){.src = dump->nodes[text->is_indented],
                                  .dst = dump->nodes[!text->is_indented]};
    else if (says_any && (label.len || !text->label.len))
        text->label = label;
    return says_any;
}

/* True if the line is no more than a heading. */
static bool read_structure(cap_dump *dump, const char *line)
{
    cap_blocks *blocks = dump->text.blocks;
    cap_mark mark = cap_read_mark(line);
    if (mark != CAP_NO_MARK) {
        cap_start_block(&dump->text, (cap_block_form){0});
        cap_blocks_mark(blocks, mark);
    }
    if (cap_blocks_record_label(blocks))
        cap_read_fields(line, cap_blocks_record_label(blocks));
    if (strncmp(line, "=====", 5) == 0)
        memset(dump->nodes, 0, sizeof dump->nodes);
    return cap_read_node(line, dump->nodes);
}

/* Mail and chat programs put empty lines between rows, and within a wrapped message. */
static void read_empty_line(cap_text *text)
{
    uint64_t size;
    cap_blocks_settle(text->blocks);
    if (!cap_is_snmp(cap_blocks_held(text->blocks), &size))
        text->run.is_open = false;
}

static void read_line(cap_dump *dump, const char *line)
{
    cap_text *text = &dump->text;
    const char *rest = cap_take_next_row(text, line);
    if (!rest && read_structure(dump, line))
        return;
    bool has_label = !rest && read_label(dump, line);
    rest = rest ? rest : cap_take_first_row(text, line);
    if (rest) {
        cap_take_runs(text, rest, false);
        return;
    }
    if (text->rows.count)
        cap_blocks_settle(text->blocks);
    if (!cap_take_runs(text, line, true)) {
        cap_blocks_settle(text->blocks);
        text->run.is_open = false;
        /* A label holds for one more line, but others may come before Net-SNMP's rows. */
        if (!has_label && !text->label.len)
            text->label = (cap_label){0};
    }
}

/*
 * A record's frame must come before its parts, which would else count by themselves. tshark 4.4's
 * -T ek has them in no order. `room` is as long as the line.
 */
static void put_frame_first(char *line, uint8_t *room)
{
    static const char layers[] = "\"layers\":{";
    char *first = strstr(line, layers);
    first = first ? first + strlen(layers) : NULL;
    char *frame = first ? strstr(first, "\"frame_raw\":\"") : NULL;
    if (!frame)
        return;
    size_t len = strcspn(frame, ",}");
    len += frame[len] != '\0';
    memcpy(room, frame, len);
    memmove(first + len, first, (size_t)(frame - first));
    memcpy(first, room, len);
}

static void on_line(char *whole, void *context)
{
    cap_dump *dump = context;
    cap_text *text = &dump->text;
    text->octets = cli_need(realloc(text->octets, strlen(whole) + 1));
    put_frame_first(whole, text->octets);
    for (char *part = whole, *next; part; part = next) {
        next = cap_split_line(part);
        cap_line line = cap_tidy_line(part);
        text->is_indented = line.is_indented;
        /* A pager wipes its prompt with lines of spaces. */
        dump->follows_prompt = !*line.text && (line.had_prompt || dump->follows_prompt);
        if (*line.text)
            read_line(dump, line.text);
        else if (!dump->follows_prompt)
            read_empty_line(text);
    }
}

cap_dump *cap_dump_new(cap_sink *sink)
{
    cap_dump *dump = cli_zeroed(sizeof *dump);
    dump->text.sink = sink;
    dump->text.lines = (cli_lines){.on_line = on_line, .context = dump, .may_be_telnet = true};
    dump->text.blocks = cap_blocks_new(sink, "line");
    dump->before = sink->counts;
    return dump;
}

bool cap_dump_feed(cap_dump *dump, uk_span text)
{
    cli_lines_feed(&dump->text.lines, text);
    return !dump->text.lines.error;
}

bool cap_dump_finish(cap_dump *dump, char error[CAP_ERROR_SIZE])
{
    cli_lines *lines = &dump->text.lines;
    cli_lines_finish(lines);
    cap_blocks_free(dump->text.blocks);

    const cap_counts *counts = &dump->text.sink->counts;
    bool has_any =
        counts->messages > dump->before.messages || counts->community > dump->before.community;
    if (lines->error && (has_any || lines->len == CLI_LINE_MAX))
        snprintf(error, CAP_ERROR_SIZE, "cannot read from line %lu on: %s", lines->number,
                 lines->error);
    else if (!has_any)
        snprintf(error, CAP_ERROR_SIZE,
                 "this is neither pcap nor pcapng, nor text with an SNMP message in it%s",
                 lines->error ? "; if Wireshark opens it, use 'editcap -F pcapng FILE - | usmkit "
                                "verify ... -'"
                              : "");
    bool ok = has_any && !lines->error;
    free(dump->text.octets);
    free(dump);
    return ok;
}
