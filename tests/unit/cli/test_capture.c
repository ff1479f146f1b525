/* The readers on buffers of exactly their input's size, so that a sanitizer sees any overrun. */
#include "fixture.h"

#include "capture/text/dump.h"
#include "capture/packet.h"
#include "usm/init.h"
#include "usm/base/text.h"
#include "verify/judge.h"

#include <pcap/dlt.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    cap_sink sink;
    cred_store store;
    unsigned verdicts[VF_VERDICT_COUNT];
    vf_judge judge;
} bench;

static void on_message(const cap_message *message, void *context)
{
    bench *b = context;
    vf_finding finding;
    vf_judge_message(&b->judge, message, &finding);
    b->verdicts[finding.verdict]++;
    assert_true(finding.verdict <= VF_UNAUTHENTICATED || *finding.hints[VF_ON_VERDICT]);
}

static int setup(void **state)
{
    bench *b = *state = cli_zeroed(sizeof *b);
    uk_user_line line;
    b->sink = (cap_sink){.on_message = on_message, .context = b};
    b->judge.doctor.store = &b->store;
    return uk_user_line_parse(OPS, &line) || cred_add(&b->store, &line);
}

static int teardown(void **state)
{
    bench *b = *state;
    vf_judge_clear(&b->judge);
    cred_clear(&b->store);
    free(b);
    return 0;
}

/* Ethernet, a VLAN tag, IPv6, an extension header and TCP; or IPv4 and UDP. */
static packet make_frame(bool is_tcp)
{
    packet message = make_message((recipe){0});
    char hex[PACKET_MAX];
    if (is_tcp)
        snprintf(hex, sizeof hex,
                 "%024d8100000586dd60000000%04zx0040%064d06%014d9c4000a1%016d5010%012d", 0,
                 28 + message.len, 1, 0, 0, 0);
    else
        snprintf(hex, sizeof hex, "%024d08004500%04zx000000004011%020d9c4000a1%04zx0000", 0,
                 28 + message.len, 1, 8 + message.len);
    packet frame = from_hex(hex);
    uk_span_copy(frame.octets + frame.len, span_of(&message));
    frame.len += message.len;
    return frame;
}

static void decode(bench *b, const packet *frame, size_t len)
{
    uint8_t *exact = cli_zeroed(len);
    cap_decoder decoder = {.sink = &b->sink};
    memcpy(exact, frame->octets, len);
    cap_decode(&decoder, &(cap_frame){1, {0}, DLT_EN10MB, {exact, len}, frame->len, false});
    free(exact);
    cap_decoder_finish(&decoder);
    assert_int_equal(decoder.streams.memory, 0);
}

static void every_cut_of_a_frame_is_named(void **state)
{
    bench *b = *state;
    unsigned cuts = 0;
    for (int is_tcp = 0; is_tcp < 2; is_tcp++) {
        packet frame = make_frame(is_tcp);
        for (size_t len = 1; len <= frame.len; len++)
            decode(b, &frame, len);
        cuts += (unsigned)frame.len - 1;
    }
    assert_int_equal(b->verdicts[VF_OK], 2);
    assert_int_equal(b->verdicts[VF_TRUNCATED] + b->sink.counts.snapped, cuts);
}

static void no_flipped_bit_of_a_message_is_ok(void **state)
{
    bench *b = *state;
    size_t message_len = make_message((recipe){0}).len;
    for (int is_tcp = 0; is_tcp < 2; is_tcp++) {
        packet frame = make_frame(is_tcp);
        for (size_t bit = 0; bit < 8 * frame.len; bit++) {
            unsigned before = b->verdicts[VF_OK];
            packet damaged = frame;
            damaged.octets[bit / 8] ^= (uint8_t)(1 << bit % 8);
            decode(b, &damaged, damaged.len);
            assert_true(bit / 8 < frame.len - message_len || b->verdicts[VF_OK] == before);
        }
    }
    assert_true(b->verdicts[VF_WRONG_DIGEST] && b->verdicts[VF_MALFORMED]);
}

static void text_may_come_in_pieces_of_any_size(void **state)
{
    bench *b = *state;
    packet message = make_message((recipe){0});
    char hex[UK_HEX_SIZE(PACKET_MAX)];
    uint8_t text[2 * sizeof hex] = {0xff, 0xfe};
    size_t len = 2;
    for (const char *c = uk_hex(span_of(&message), hex, sizeof hex); *c; c++, len += 2)
        text[len] = (uint8_t)*c;

    for (size_t step = 1; step <= 5; step++) {
        cap_dump *dump = cap_dump_new(&b->sink);
        for (size_t at = 0; at < len; at += step)
            assert_true(
                cap_dump_feed(dump, (uk_span){text + at, len - at < step ? len - at : step}));
        assert_true(cap_dump_finish(dump, (char[CAP_ERROR_SIZE]){0}));
    }
    assert_int_equal(b->verdicts[VF_OK], 5);
}

static void a_map_keeps_its_order_of_use(void **state)
{
    (void)state;
    enum { COUNT = 3 << CLI_SHORTCUT_BITS };
    cli_map map = {0};
    for (uint32_t n = 0; n < COUNT; n++)
        cli_map_add(&map, uk_span_of(&n, sizeof n), sizeof(cli_entry));
    for (uint32_t n = COUNT; n--;)
        assert_non_null(cli_map_find(&map, uk_span_of(&n, sizeof n)));
    for (uint32_t n = COUNT; n--;) {
        assert_memory_equal(((cli_entry *)cli_map_oldest(&map))->key.data, &n, sizeof n);
        cli_map_remove(&map, cli_map_oldest(&map));
        assert_null(cli_map_find(&map, uk_span_of(&n, sizeof n)));
    }
    assert_null(map.table.buckets);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(every_cut_of_a_frame_is_named, setup, teardown),
        cmocka_unit_test_setup_teardown(no_flipped_bit_of_a_message_is_ok, setup, teardown),
        cmocka_unit_test_setup_teardown(text_may_come_in_pieces_of_any_size, setup, teardown),
        cmocka_unit_test(a_map_keeps_its_order_of_use),
    };
    return !uk_init() || cmocka_run_group_tests(tests, NULL, NULL);
}
