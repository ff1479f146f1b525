#include "scratch.h"

#include "usm/init.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

scratch_file scratch;

int scratch_setup(void **state)
{
    (void)state;
    scratch = (scratch_file){.folder = "/tmp/usmkit-test-XXXXXX"};
    assert_true(uk_init());
    assert_non_null(mkdtemp(scratch.folder));
    snprintf(scratch.path, sizeof scratch.path, "%s/known", scratch.folder);
    start_again();
    return 0;
}

int scratch_teardown(void **state)
{
    (void)state;
    uk_known_free(scratch.known);
    remove(scratch.path);
    return rmdir(scratch.folder); /* fails if anything else was left there */
}

void start_again(void)
{
    uk_known_free(scratch.known);
    scratch.known = uk_known_new(scratch.path);
    assert_non_null(scratch.known);
}

static void write_to(const char *path, unsigned fillers, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (unsigned i = 0; i < fillers; i++)
        fprintf(file, "10.0.%u.%u " ID_A "\n", i / 256, i % 256);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

void write_file(unsigned fillers, const char *text)
{
    write_to(scratch.path, fillers, text);
}

void replace_file(unsigned fillers, const char *text)
{
    char draft[sizeof scratch.path + 1];
    snprintf(draft, sizeof draft, "%s~", scratch.path);
    write_to(draft, fillers, text);
    assert_int_equal(rename(draft, scratch.path), 0);
}

void await_tick(void)
{
    struct stat status;
    assert_int_equal(stat(scratch.path, &status), 0);
    while (!uk_stamp_is_settled(uk_stamp_of(&status)))
        usleep(1000);
}

const char *file_text(void)
{
    static char text[256 * 1024];
    FILE *file = fopen(scratch.path, "r");
    assert_non_null(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

uk_address address_at(const char *ip, uint16_t port)
{
    char service[8];
    struct addrinfo *found;
    const struct addrinfo numeric = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV};
    snprintf(service, sizeof service, "%u", port);
    assert_int_equal(getaddrinfo(ip, service, &numeric, &found), 0);
    uk_address address = uk_address_of(found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return address;
}

uk_known_verdict look_up(const char *ip, uint16_t port, const char *engine_hex)
{
    uk_address address = address_at(ip, port);
    scratch.engine = from_hex(engine_hex);
    return uk_known_look_up(scratch.known, &address, span_of(&scratch.engine), &scratch.finding);
}

uk_known_verdict learn(const char *ip, uint16_t port, const char *engine_hex)
{
    uk_address address = address_at(ip, port);
    scratch.engine = from_hex(engine_hex);
    return uk_known_learn(scratch.known, &address, span_of(&scratch.engine), &scratch.finding);
}

void assert_hint_has(const char *text)
{
    uk_known_hint(scratch.known, &scratch.finding, scratch.hint, sizeof scratch.hint);
    if (!strstr(scratch.hint, text))
        fail_msg("no '%s' in: %s", text, scratch.hint);
}

void assert_notice(bool learns, const char *text)
{
    scratch.hint[0] = '\0';
    uk_known_notice(scratch.known, &scratch.finding, learns, scratch.hint, sizeof scratch.hint);
    if (text ? !strstr(scratch.hint, text) : scratch.hint[0])
        fail_msg("the notice is: %s", scratch.hint);
}
