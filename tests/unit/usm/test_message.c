/* BER, the message parser, and the encoder's work in place. */
#include "fixture.h"

#include "usm/base/ber.h"
#include "usm/outgoing.h"
#include "usm/base/text.h"

#include <stdio.h>

static void integers(void **state)
{
    (void)state;
    static const struct {
        const char *hex;
        int64_t value; /* -1 if refused */
    } cases[] = {
        {"020100", 0},
        {"02020080", 128},
        {"02047fffffff", INT32_MAX},
        {"0288000000000000000105", 5},
        {"02080000000000000005", 5},
        {"0209000000000000000005", -1},
        {"028900000000000000000105", -1},
        {"0200", -1},
        {"020180", -1},
        {"02050080000000", -1},
        {"02050100000005", -1},
        {"0280050000", -1},
        {"0288ffffffffffffffff05", -1},
        {"020205", -1},
        {"0282", -1},
        {"02", -1},
        {"040105", -1},
        {"", -1},
    };
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        packet p = from_hex(cases[i].hex);
        uk_span in = span_of(&p);
        uint32_t value;
        bool ok = uk_ber_read_uint31(&in, &value);
        assert_int_equal(ok ? (int64_t)value : -1, cases[i].value);
        assert_int_equal(in.len, ok ? 0 : p.len);
    }
}

static void shortest_forms_are_written(void **state)
{
    (void)state;
    uint8_t out[16];
    assert_int_equal(uk_ber_write_uint31(out, 127) - out, uk_ber_uint31_size(127));
    assert_hex(out, "02017f");
    assert_int_equal(uk_ber_write_uint31(out, 0x800000) - out, uk_ber_uint31_size(0x800000));
    assert_hex(out, "020400800000");
    static const struct {
        size_t len;
        const char *hex;
    } headers[] = {{127, "047f"}, {128, "048180"}, {256, "04820100"}, {65536, "0483010000"}};
    for (size_t i = 0; i < UK_COUNT(headers); i++) {
        size_t len = (size_t)(uk_ber_write_header(out, UK_BER_OCTETS, headers[i].len) - out);
        assert_int_equal(len + headers[i].len, uk_ber_size(headers[i].len));
        assert_hex(out, headers[i].hex);
    }
}

static uk_parse_result parse(const char *version, const char *header, const char *fields,
                             const char *after_fields)
{
    char hex[1024];
    size_t header_len = strlen(header) / 2;
    size_t fields_len = strlen(fields) / 2;
    size_t wrapper_len = 2 + fields_len + strlen(after_fields) / 2;
    snprintf(hex, sizeof hex, "3082%04zx%s30%02zx%s04%02zx30%02zx%s%s",
             strlen(version) / 2 + 4 + header_len + wrapper_len, version, header_len, header,
             wrapper_len, fields_len, fields, after_fields);
    packet p = from_hex(hex);
    uk_message msg;
    return uk_message_parse(span_of(&p), &msg);
}

#define V3 "020103"
#define HEADER "020101020205c0040104020103"
#define FIELDS "0400020100020100040004000400"

static void each_field_is_checked(void **state)
{
    (void)state;
    static const char *const headers[] = {
        "",
        "020101",
        "020101020205c0",
        "020101020205c0040104",
        "020101020205c00400020103",
        "020101020205c004020400020103",
        "020101020205c0040102020103", /* privacy without authentication */
        (HEADER "00"),
    };
    assert_int_equal(parse(V3, HEADER, FIELDS, ""), UK_PARSED);
    assert_int_equal(parse("020101", HEADER, FIELDS, ""), UK_NOT_USM);
    assert_int_equal(parse("", HEADER, FIELDS, ""), UK_NOT_USM);
    assert_int_equal(parse(V3, "020101020205c0040104020104", FIELDS, ""), UK_NOT_USM);
    for (size_t i = 0; i < UK_COUNT(headers); i++)
        assert_int_equal(parse(V3, headers[i], FIELDS, ""), UK_UNPARSABLE);
    assert_int_equal(parse(V3, HEADER, FIELDS "0400", ""), UK_UNPARSABLE);
    assert_int_equal(parse(V3, HEADER, FIELDS, "00"), UK_UNPARSABLE);
    for (char fields[] = FIELDS; *fields;) {
        fields[strlen(fields) - 2] = '\0';
        assert_int_equal(parse(V3, HEADER, fields, ""), UK_UNPARSABLE);
    }
}

static void scoped_pdus_and_reports(void **state)
{
    (void)state;
    static const char *const refused[] = {
        "0400", "3000", "30020400", "300404000400", "3006040004009f00", "300604000400a900"};
    static const struct {
        const char *oid;
        uk_report report;
    } reports[] = {
        {"2b060106030f01010500", UK_REPORT_WRONG_DIGEST},
        {"2b060106030b02010300", UK_REPORT_UNKNOWN_HANDLER},
        {"2b060106030f01010700", UK_REPORT_OTHER},
        {"2b060104030f01010500", UK_REPORT_OTHER},
    };
    uk_scoped_pdu pdu;
    packet p;
    for (size_t i = 0; i < UK_COUNT(refused); i++) {
        p = from_hex(refused[i]);
        assert_false(uk_scoped_pdu_parse(span_of(&p), &pdu));
    }
    for (size_t i = 0; i < UK_COUNT(reports); i++) {
        char hex[128];
        snprintf(hex, sizeof hex, "302204000400a81c0201010201000201003011300f060a%s4101010000",
                 reports[i].oid);
        p = from_hex(hex);
        assert_true(uk_scoped_pdu_parse(span_of(&p), &pdu));
        assert_int_equal(pdu.encoded.len, p.len - 2);
        assert_int_equal(uk_report_of(&pdu), reports[i].report);
        assert_true(strlen(uk_report_hint(reports[i].report)) > 20);
    }
    while (pdu.body.len--)
        assert_int_equal(uk_report_of(&pdu), UK_REPORT_OTHER);
    pdu.type = UK_PDU_RESPONSE;
    assert_int_equal(uk_report_of(&pdu), UK_REPORT_NONE);
}

/* As the host lays its buffer out, for every length around each change of length form. */
static void encoding_in_place(void **state)
{
    station *s = *state;
    uk_user *user = add_user(s, "ops SHA auth-passphrase DES priv-passphrase");
    packet header = from_hex(V3 "300d020101020205c0040107020103");
    uk_outgoing msg = {
        .engine = uk_span_of_text(HERE), .time = NOW, .user = user->is.name, .level = UK_AUTH_PRIV};
    msg.keys = uk_user_keys(user, msg.engine, msg.level);
    for (size_t len = 0; len < 400; len++) {
        packet scoped = from_hex("3082000004000400a0820000");
        scoped.octets[2] = (uint8_t)((len + 8) >> 8);
        scoped.octets[3] = (uint8_t)(len + 8);
        scoped.octets[10] = (uint8_t)(len >> 8);
        scoped.octets[11] = (uint8_t)len;
        while (scoped.len < 12 + len)
            scoped.octets[scoped.len] = (uint8_t)scoped.len, scoped.len++;

        packet out;
        msg.header = (uk_span){out.octets + 4, header.len};
        msg.scoped_pdu.len = scoped.len;
        out.len = uk_outgoing_size(&msg);
        msg.scoped_pdu.data = out.octets + out.len - scoped.len;
        uk_span_copy(out.octets + 4, span_of(&header));
        uk_span_copy(out.octets + out.len - scoped.len, span_of(&scoped));
        assert_true(uk_generate_outgoing(&msg, out.octets));
        assert_int_equal(receive(s, &out), UK_OK);
        assert_true(uk_span_equal(s->outcome.pdu.encoded, span_of(&scoped)));
    }
    uk_keys_release(msg.keys);
}

static void wire_text_stays_text(void **state)
{
    (void)state;
    char out[64];
    const uk_span hostile = {(const uint8_t *)"a b\"\\=\n\0\x1b\x7f\xc3", 11};
    assert_string_equal(uk_escape(hostile, out, sizeof out),
                        "a b\\x22\\x5c\\x3d\\x0a\\x00\\x1b\\x7f\\xc3");
    assert_string_equal(uk_escape(hostile, out, 7), "a b");
    assert_string_equal(uk_escape(hostile, out, 8), "a b\\x22");
    assert_string_equal(uk_hex(hostile, out, 6), "6120");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integers),
        cmocka_unit_test(shortest_forms_are_written),
        cmocka_unit_test(each_field_is_checked),
        cmocka_unit_test(scoped_pdus_and_reports),
        STATION_TEST(encoding_in_place),
        cmocka_unit_test(wire_text_stays_text),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
