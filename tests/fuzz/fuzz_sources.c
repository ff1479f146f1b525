/* A sender's address, and then what follows usmkitAllow. */
#include "fuzz.h"
#include "usm/config/policy.h"

static bool allows(const uk_sources *sources, const char *name, const uk_address *from)
{
    return uk_sources_judge_any(sources, from) == UK_SOURCE_ALLOWED &&
           uk_sources_judge_user(sources, uk_span_of_text(name), from) == UK_SOURCE_ALLOWED;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_CHECK(uk_init());
    uk_span in = {data, size};
    uk_span sockaddr = fuzz_record(&in);
    const uk_address from = uk_address_of(sockaddr.data, sockaddr.len);
    char shown[UK_ADDRESS_TEXT_SIZE];
    FUZZ_CHECK(fuzz_is_plain(uk_address_text(&from, shown)));

    char *text = (char *)fuzz_copy(in, 1);
    const char *rest = text;
    char name[UK_PASSPHRASE_MAX + 1];
    uk_next_word(&rest, name);

    /* Whatever it says, a line restricts; a bad one admits nobody; and a second adds nothing. */
    uk_sources sources = {0};
    const char *error = uk_sources_add(&sources, text);
    bool allowed = allows(&sources, name, &from);
    FUZZ_CHECK(uk_sources_restrict(&sources));
    FUZZ_CHECK(!allowed || (!error && from.kind != UK_NO_ADDRESS));
    FUZZ_CHECK(uk_sources_add(&sources, text) == error && allows(&sources, name, &from) == allowed);
    uk_sources_clear(&sources);
    free(text);
    return 0;
}
