/*
 * Links, tunnels, IP fragments and TCP streams: a link type in two octets, then records.
 * Each is the seconds that pass, how many octets the capture left off, and a frame.
 */
#include "capture/packet.h"
#include "sink.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_CHECK(uk_init());
    uk_span in = {data, size};
    uint64_t sum = 0;
    cap_sink sink = fuzz_sink(&sum);
    cap_decoder decoder = {.sink = &sink};
    cap_frame frame = {.link_type = fuzz_octet(&in) << 8, .time = {.seconds = 1 << 20}};
    frame.link_type |= fuzz_octet(&in);
    while (in.len) {
        uk_span record = fuzz_record(&in);
        frame.number++;
        frame.time.seconds += (int8_t)fuzz_octet(&record);
        frame.wire_len = fuzz_octet(&record);
        frame.wire_len += record.len;
        uint8_t *octets = fuzz_copy(record, 0);
        frame.octets = (uk_span){octets, record.len};
        cap_decode(&decoder, &frame);
        free(octets);
    }
    cap_decoder_finish(&decoder);
    FUZZ_CHECK(sink.counts.frames == frame.number && decoder.streams.memory == 0);
    return 0;
}
