/* The text of a known-engines file: what is read must be found again, and be written alike. */
#include "fuzz.h"
#include "usm/base/text.h"
#include "usm/store/known/file.h"

static bool is_same(const uk_known_entry *a, const uk_known_entry *b)
{
    uint8_t octets[2][UK_ENGINE_MAX];
    return memcmp(a->ip, b->ip, UK_IP_LEN) == 0 && a->port == b->port &&
           uk_span_equal(uk_known_engine_of(a, octets[0]), uk_known_engine_of(b, octets[1]));
}

static void check_is_found(const uk_known_list *list, const uk_known_entry *entry, uint32_t line)
{
    uk_known_entry found;
    uint32_t at = 0;
    do
        at = uk_known_list_find(list, entry->ip, at, &found);
    while (at > line);
    FUZZ_CHECK(at == line && is_same(&found, entry));
}

static void check_round_trip(const uk_known_entry *entry)
{
    uk_address address = {.kind = UK_IP_ADDRESS, .port = entry->port};
    uint8_t octets[UK_ENGINE_MAX];
    char where[UK_ADDRESS_TEXT_SIZE];
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    char text[UK_DISK_LINE_MAX + 1];
    memcpy(address.ip, entry->ip, UK_IP_LEN);
    snprintf(text, sizeof text, "%s %s", uk_address_text(&address, where),
             uk_hex(uk_known_engine_of(entry, octets), engine, sizeof engine));

    uk_span line = uk_span_of_text(text);
    uk_known_entry again;
    FUZZ_CHECK(!uk_known_take_line(&line, &again) && is_same(&again, entry));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uk_known_list list = {.text = malloc(size + 1), .len = size};
    FUZZ_CHECK(list.text);
    uk_span_copy(list.text, (uk_span){data, size});
    uk_known_fault fault = uk_known_list_check(&list);
    FUZZ_CHECK(fault.problem ? fuzz_is_plain(fault.problem) : !memchr(data, '\0', size));

    uk_span rest = {data, size};
    for (uint32_t line = 1; rest.len > 0; line++) {
        uk_known_entry entry;
        const char *problem = uk_known_take_line(&rest, &entry);
        FUZZ_CHECK(problem == (line == fault.line ? fault.problem : NULL));
        if (problem)
            break;
        if (entry.engine_digits.len > 0) {
            check_is_found(&list, &entry, line);
            check_round_trip(&entry);
        }
    }
    uk_known_list_clear(&list);
    return 0;
}
