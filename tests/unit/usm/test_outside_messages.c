/* Whole messages that other projects have published, with their verdicts. */
#include "fixture.h"

#include "usm/auth.h"

#include <stdio.h>
#include <stdlib.h>

enum { ID, USER = 3, AUTH, AUTH_SECRET, PRIV, PRIV_SECRET, HEX, AUTH_RESULT, PRIV_RESULT, PDU };
enum { ENGINE_ID = 13, COLUMNS };

static bool is(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static void add_row_user(station *s, char **row)
{
    char line[1024];
    bool is_key = strncmp(row[AUTH_SECRET], "key:", 4) == 0;
    int len = snprintf(line, sizeof line, "'%s' %s %s '%s'", row[USER], row[AUTH],
                       is_key ? "-l" : "", row[AUTH_SECRET] + (is_key ? 4 : 0));
    if (!is(row[PRIV], "-"))
        snprintf(line + len, sizeof line - (size_t)len, " %s '%s'", row[PRIV], row[PRIV_SECRET]);
    add_user(s, line);
}

static void check_signing(const station *s, const uk_message *msg, const packet *original)
{
    packet again = *original;
    memset(again.octets + (msg->auth_params.data - original->octets), 0, msg->auth_params.len);
    assert_true(authenticateOutgoingMsg(&s->outcome.keys->auth, again.octets, again.len));
    assert_memory_equal(again.octets, original->octets, original->len);
}

static void check_row(station *s, char **row)
{
    static const char *const types[] = {"get",     "getnext", "response", "set",   "v1trap",
                                        "getbulk", "inform",  "trap",     "report"};
    packet message = from_hex(row[HEX]);
    uk_message msg;
    uk_directory_clear(&s->users);
    if (!is(row[AUTH], "-"))
        add_row_user(s, row);

    uk_status expected = is(row[AUTH_RESULT], "FAIL")      ? UK_MAC_MISMATCH
                         : is(row[AUTH_RESULT], "unknown") ? UK_NO_SUCH_USER
                         : is(row[PRIV_RESULT], "FAIL")    ? UK_UNDECRYPTABLE
                                                           : UK_OK;
    if (receive(s, &message) != expected)
        fail_msg("%s: status %d, not %d: %s", row[ID], s->outcome.status, expected, s->hint);
    assert_int_equal(s->outcome.authentic, is(row[AUTH_RESULT], "ok"));
    assert_int_equal(uk_message_parse(span_of(&message), &msg), UK_PARSED);
    assert_true(uk_span_equal(msg.user, uk_span_of_text(row[USER])));
    packet engine = from_hex(is(row[ENGINE_ID], "-") ? "" : row[ENGINE_ID]);
    assert_true(uk_span_equal(msg.engine, span_of(&engine)));
    if (expected == UK_OK)
        assert_string_equal(types[s->outcome.pdu.type - UK_PDU_GET], row[PDU]);
    if (s->outcome.keys)
        check_signing(s, &msg, &message);
}

static size_t check_rows(station *s, FILE *file)
{
    char text[4 * PACKET_MAX];
    size_t rows = 0;
    rewind(file);
    for (bool header = true; fgets(text, sizeof text, file); header = false) {
        char *row[COLUMNS];
        char *rest = text;
        for (size_t i = 0; i < COLUMNS; i++)
            row[i] = rest ? strsep(&rest, "\t") : text;
        assert_non_null(rest);
        if (!header)
            check_row(s, row);
        rows += !header;
    }
    return rows;
}

static void every_row_on_every_kernel(void **state)
{
    station *s = *state;
    s->receiver = (uk_receiver){.role = UK_OBSERVER};
    FILE *file = fopen(MESSAGES_TSV, "r");
    for (size_t i = 0; hc_kernel_at(i); i++) {
        assert_true(hc_kernel_select(hc_kernel_at(i)));
        size_t rows = check_rows(s, file);
        print_message("%s: %zu rows\n", hc_kernel(), rows);
        assert_true(rows > 0);
    }
    fclose(file);
}

int main(void)
{
    enum { MESON_SKIP = 77 };
    FILE *file = fopen(MESSAGES_TSV, "r");
    if (!file) {
        puts("skipped: the outside test data is not at " MESSAGES_TSV);
        return MESON_SKIP;
    }
    fclose(file);
    const struct CMUnitTest tests[] = {STATION_TEST(every_row_on_every_kernel)};
    return run_on_both_backends(tests, UK_COUNT(tests));
}
