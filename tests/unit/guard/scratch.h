/* A known-engines file in a folder of its own, and short ways to ask it. */
#ifndef TEST_SCRATCH_H
#define TEST_SCRATCH_H

#include "fixture.h"

/* Engine IDs as lines hold them. */
#define ID_A "80001f88050a"
#define ID_B "80001f88050b"

/* Enough lines to fill several pages. */
enum { MANY = 1000 };

typedef struct {
    char folder[64];
    char path[80];
    uk_known *known;
    packet engine;
    uk_known_finding finding;
    char hint[UK_HINT_SIZE];
} scratch_file;

extern scratch_file scratch;

int scratch_setup(void **state);
int scratch_teardown(void **state);
#define SCRATCH_TEST(name) cmocka_unit_test_setup_teardown(name, scratch_setup, scratch_teardown)

/* As a new process would find things. */
void start_again(void);

/* In place: `fillers` lines that give 10.0.0.0 and upwards ID_A, and then `text`. */
void write_file(unsigned fillers, const char *text);
/* The same by rename(). */
void replace_file(unsigned fillers, const char *text);
/* Returns once any further edit is sure to change the file's stamp. */
void await_tick(void);
/* Until the next call. */
const char *file_text(void);

/* `ip` may end in %NUMBER. */
uk_address address_at(const char *ip, uint16_t port);

uk_known_verdict look_up(const char *ip, uint16_t port, const char *engine_hex);
uk_known_verdict learn(const char *ip, uint16_t port, const char *engine_hex);
/* About the last of those. */
void assert_hint_has(const char *text);
/* NULL for none. */
void assert_notice(bool learns, const char *text);

#endif
