/* Dumps and logs: an octet that gives a size of piece, then text. The pieces must not matter. */
#include "capture/text/dump.h"
#include "sink.h"

static uint64_t read_in_pieces(uk_span text, size_t piece)
{
    uint64_t sum = 0;
    cap_sink sink = fuzz_sink(&sum);
    cap_dump *dump = cap_dump_new(&sink);
    FUZZ_CHECK(dump);
    while (text.len && cap_dump_feed(dump, fuzz_take(&text, piece)))
        continue;
    return sum + cap_dump_finish(dump, (char[CAP_ERROR_SIZE]){0}) + sink.counts.unread;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_CHECK(uk_init());
    uk_span in = {data, size};
    size_t piece = 1U + fuzz_octet(&in);
    FUZZ_CHECK(read_in_pieces(in, piece) == read_in_pieces(in, SIZE_MAX));
    return 0;
}
