/* The text of a known-engines file: what is read must be found again, and be written alike. */
#include "fuzz.h"
#include "usm/base/text.h"
#include "usm/store/known/index.h"

static bool is_same(const uk_known_entry *a, const uk_known_entry *b)
{
    return memcmp(a->head.ip, b->head.ip, UK_IP_LEN) == 0 && a->head.port == b->head.port &&
           uk_span_equal(a->engine, b->engine);
}

static bool holds(uk_span records, const uk_known_entry *wanted)
{
    uk_known_entry entry;
    while (uk_known_next(&records, &entry))
        if (is_same(&entry, wanted))
            return true;
    return false;
}

static void check_round_trip(const uk_known_entry *entry)
{
    uk_address address = {.kind = UK_IP_ADDRESS, .port = entry->head.port};
    char where[UK_ADDRESS_TEXT_SIZE];
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    char text[UK_DISK_LINE_MAX + 1];
    memcpy(address.ip, entry->head.ip, UK_IP_LEN);
    snprintf(text, sizeof text, "%s %s", uk_address_text(&address, where),
             uk_hex(entry->engine, engine, sizeof engine));

    uk_known_records again = {0};
    uint32_t line = 0;
    FUZZ_CHECK(!uk_known_parse(uk_span_of_text(text), &again, &line));
    FUZZ_CHECK(holds((uk_span){again.data, again.len}, entry));
    free(again.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uk_known_records records = {0};
    uint32_t lines = 0;
    const char *problem = uk_known_parse((uk_span){data, size}, &records, &lines);
    FUZZ_CHECK(problem ? lines > 0 && fuzz_is_plain(problem) : !memchr(data, '\0', size));

    uk_index index;
    uk_known_entry entry;
    FUZZ_CHECK(uk_index_build(&index, &records, (uk_stamp){0}, size, lines));
    uk_span rest = {records.data, records.len};
    for (size_t i = 0; i < records.count; i++) {
        uk_span bucket;
        FUZZ_CHECK(uk_known_next(&rest, &entry) && entry.head.line <= lines);
        FUZZ_CHECK(uk_index_find(&index, NULL, NULL, entry.head.ip, &bucket));
        FUZZ_CHECK(holds(bucket, &entry));
        check_round_trip(&entry);
    }
    FUZZ_CHECK(rest.len == 0);
    uk_index_clear(&index);
    free(records.data);

    /* Records also come from a saved index, so any octets may pass for them. */
    for (rest = (uk_span){data, size}; uk_known_next(&rest, &entry);) {
        FUZZ_CHECK(entry.engine.len <= UK_ENGINE_MAX);
        uk_zone_covers(entry.zone, 1);
    }
    return 0;
}
