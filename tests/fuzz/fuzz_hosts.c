/* A list of hosts, and then each host in it. No name is resolved. */
#include "fuzz.h"

#include "fleet/hosts/address.h"
#include "fleet/hosts/list.h"

static void complain(const char *file, unsigned long line, bool is_error, const char *text)
{
    (void)line;
    (void)is_error;
    FUZZ_CHECK(file && *text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const columns[] = {NULL, NULL, "2", "ip"};
    fl_hosts hosts = {.column = columns[size % UK_COUNT(columns)]};
    FUZZ_CHECK(!fl_hosts_read_text(&hosts, "list", (uk_span){data, size}, complain) || hosts.count);
    for (size_t i = 0; i < hosts.count; i++) {
        fl_target target;
        /* What is no host may be a password, so only its number is kept. */
        if (fl_parse_host(hosts.texts[i], &target))
            FUZZ_CHECK(hosts.texts[i][0] == '(' && fuzz_is_plain(hosts.texts[i]));
        else
            FUZZ_CHECK(target.name[0] && strstr(hosts.texts[i], target.name));
    }
    fl_hosts_clear(&hosts);
    return 0;
}
