/* Credential files: Net-SNMP's configuration and persistent files, and Wireshark's snmp_users. */
#include "credentials/reader.h"
#include "fuzz.h"

/* Any word may be a misplaced secret, so no complaint may quote the seeds' passphrase. */
static void complain(const char *file, unsigned long line, bool is_error, const char *text)
{
    (void)file;
    (void)line;
    (void)is_error;
    FUZZ_CHECK(*text && !strchr(text, '\n') && !strstr(text, "hunter"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_CHECK(uk_init());
    uk_span in = {data, size};
    cred_store store = {0};
    cred_reader reader = {.store = &store, .complain = complain};
    while (in.len) /* each record is a file */
        cred_read_text(&reader, "input", fuzz_record(&in));
    cred_finish(&reader);

    const cred_user *user = cred_find_similar(&store, uk_span_of_text("ops"));
    for (; user; user = user->next) {
        uk_user_line line;
        cred_to_line(user, &line);
        FUZZ_CHECK(!uk_user_line_check(&line));
    }
    cred_clear(&store);
    return 0;
}
