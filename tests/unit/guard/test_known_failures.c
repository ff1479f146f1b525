/* At each call in turn, the call fails, the process dies, or an editor saves. Nothing goes wrong.
 */
#include "../../probes/frail.h"
#include "scratch.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

FRAIL(ptr, malloc, NULL, (size_t a), (a))
FRAIL(ptr, calloc, NULL, (size_t a, size_t b), (a, b))
FRAIL(ptr, realloc, NULL, (ptr a, size_t b), (a, b))
FRAIL(int, open64, -1, (ptr a, int b, unsigned c), (a, b, c))
FRAIL(int, fstat64, -1, (int a, ptr b), (a, b))
FRAIL(ssize_t, pread64, -1, (int a, ptr b, size_t c, off_t d), (a, b, c, d))
/* A full disk takes a part. */
FRAIL(ssize_t, write, __real_write(a, b, c / 2), (int a, ptr b, size_t c), (a, b, c))
FRAIL(int, flock, -1, (int a, int b), (a, b))

#define LISTED "192.0.2.1 " ID_A "\n"

static struct {
    long calls, turn;
    unsigned fillers;
    bool (*mishap)(void); /* returns whether the call fails */
} plan;

bool frail_fails(const char *function)
{
    (void)function;
    return plan.mishap && ++plan.calls == plan.turn && plan.mishap();
}

static bool fail_call(void)
{
    errno = EIO;
    return true;
}

static bool die(void)
{
    _exit(0);
}

static bool save_by_rename(void)
{
    replace_file(plan.fillers, LISTED "192.0.2.9 " ID_A);
    return false;
}

static bool save_in_place(void)
{
    write_file(plan.fillers, LISTED "192.0.2.9 " ID_A);
    return false;
}

/* Runs `attempt` on a small file and on a large one, with the mishap at each call in turn. */
static void at_each_call(bool (*mishap)(void), bool (*attempt)(void))
{
    for (plan.fillers = 0; plan.fillers <= MANY; plan.fillers += MANY) {
        bool struck = true;
        for (plan.turn = 1; struck; plan.turn++) {
            write_file(plan.fillers, LISTED);
            await_tick();
            start_again();
            plan.calls = 0;
            plan.mishap = mishap;
            struck = attempt();
            plan.mishap = NULL;

            assert_int_equal(look_up("192.0.2.1", 161, ID_B), UK_KNOWN_MISMATCH);
            start_again();
            assert_int_equal(look_up("192.0.2.1", 161, ID_B), UK_KNOWN_MISMATCH);
            assert_null(uk_known_check(scratch.path).problem);
        }
        assert_true(plan.turn > 10);
    }
}

static uk_known_verdict use_the_file(void)
{
    uk_known_verdict verdict = learn("192.0.2.1", 161, ID_B);
    assert_true(verdict == UK_KNOWN_MISMATCH || verdict == UK_KNOWN_UNUSABLE);
    return learn("192.0.2.2", 161, ID_A);
}

static bool learn_or_say_why_not(void)
{
    uk_known_verdict verdict = use_the_file();
    if (verdict == UK_KNOWN_MATCH)
        assert_non_null(strstr(file_text(), "\n192.0.2.2:161 " ID_A "\n"));
    else
        assert_non_null(scratch.finding.fault.problem);
    return plan.calls >= plan.turn;
}

static bool learn_in_a_child(void)
{
    int status;
    if (fork() == 0)
        _exit(use_the_file() == UK_KNOWN_MATCH ? 1 : 2);
    assert_true(wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) < 2);
    return WEXITSTATUS(status) == 0;
}

static bool learn_beside_an_editor(void)
{
    assert_int_equal(use_the_file(), UK_KNOWN_MATCH);
    plan.mishap = NULL;
    bool struck = plan.calls >= plan.turn;
    for (int i = 0; struck && i < 2; i++, start_again())
        assert_int_equal(look_up("192.0.2.9", 161, ID_A), UK_KNOWN_MATCH);
    return struck;
}

static void a_call_fails(void **state)
{
    (void)state;
    at_each_call(fail_call, learn_or_say_why_not);
}

static void the_process_dies(void **state)
{
    (void)state;
    at_each_call(die, learn_in_a_child);
}

static void an_editor_saves(void **state)
{
    (void)state;
    at_each_call(save_by_rename, learn_beside_an_editor);
    at_each_call(save_in_place, learn_beside_an_editor);
}

static void a_source_list_without_memory_admits_nobody(void **state)
{
    (void)state;
    const uk_address inside = address_at("192.0.2.1", 1);
    const char *error = "";
    for (plan.turn = 1; error; plan.turn++) {
        uk_sources sources = {0};
        plan.calls = 0;
        plan.mishap = fail_call;
        error = uk_sources_add(&sources, "ops 192.0.2.0/24 ::1");
        plan.mishap = NULL;
        assert_int_equal(uk_sources_judge_any(&sources, &inside) == UK_SOURCE_CLOSED ||
                             uk_sources_judge_user(&sources, uk_span_of_text("ops"), &inside) ==
                                 UK_SOURCE_CLOSED,
                         error != NULL);
        uk_sources_clear(&sources);
    }
    assert_true(plan.turn > 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_call_fails),
        SCRATCH_TEST(the_process_dies),
        SCRATCH_TEST(an_editor_saves),
        SCRATCH_TEST(a_source_list_without_memory_admits_nobody),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
