/* A known-engines file among editors and other processes. */
#include "scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static struct stat status_of(const char *path)
{
    struct stat status = {0};
    stat(path, &status);
    return status;
}

static void edits_count_at_once(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 16; i++) {
        void (*save)(unsigned, const char *) = i & 1 ? replace_file : write_file;
        unsigned fillers = i & 2 ? MANY : 0;
        save(fillers, "192.0.2.1 " ID_A "\n");
        assert_int_equal(look_up("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
        struct stat before = status_of(scratch.path);
        save(fillers, i & 4 ? "192.0.2.1 " ID_B "\n" : "192.0.2.! " ID_A "\n");
        utimensat(AT_FDCWD, scratch.path, (struct timespec[]){before.st_atim, before.st_mtim}, 0);
        if (i & 8)
            start_again();
        assert_int_equal(look_up("192.0.2.1", 161, ID_A),
                         i & 4 ? UK_KNOWN_MISMATCH : UK_KNOWN_UNUSABLE);
    }
}

static void an_edit_counts_beside_added_lines(void **state)
{
    (void)state;
    static const char *const versions[] = {
        "192.0.2.1 " ID_A "\n",
        "192.0.2.2 " ID_A "\n192.0.2.1 " ID_B "\n",
        "192.0.2.2 " ID_A "\n192.0.2.1 " ID_B "\n192.0.2.1 " ID_A,
        "192.0.2.2 " ID_A "\n192.0.2.1 " ID_B "\n192.0.2.1 " ID_A "00\n",
    };
    for (size_t i = 0; i < UK_COUNT(versions); i++) {
        write_file(0, versions[i]);
        assert_int_equal(look_up("192.0.2.1", 161, ID_A),
                         i % 2 ? UK_KNOWN_MISMATCH : UK_KNOWN_MATCH);
    }
}

static void a_file_that_is_gone_holds_as_it_was(void **state)
{
    (void)state;
    assert_int_equal(look_up("192.0.2.1", 161, ID_B), UK_KNOWN_UNLISTED);
    assert_notice(true, NULL);
    assert_notice(false, "known does not exist");
    for (int i = 0; i < 2; i++) {
        assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
        assert_int_equal(look_up("192.0.2.3", 161, ID_A), UK_KNOWN_UNLISTED);
        assert_int_equal(learn("192.0.2.3", 161, ID_A), UK_KNOWN_MATCH);
        unlink(scratch.path);
        assert_int_equal(learn("192.0.2.2", 161, ID_A), UK_KNOWN_UNLISTED);
        assert_notice(true, "known (now gone) holds as it was last read");
        assert_notice(true, NULL);
        assert_int_equal(access(scratch.path, F_OK), -1);
        assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
        assert_int_equal(learn("192.0.2.2", 161, ID_B), UK_KNOWN_MISMATCH);
        assert_int_equal(learn("192.0.2.3", 161, ID_B), UK_KNOWN_MISMATCH);
        assert_hint_has("known:3 (now gone) gives");
        write_file(0, "");
    }
}

static void a_faulty_file_that_is_gone_stays_unusable(void **state)
{
    (void)state;
    for (int i = 0; i < 2; i++) {
        if (i)
            write_file(1, "garbled");
        else
            assert_int_equal(mkfifo(scratch.path, 0600), 0);
        assert_int_equal(look_up("192.0.2.1", 161, ID_A), UK_KNOWN_UNUSABLE);
        unlink(scratch.path);
        assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_UNUSABLE);
    }
}

static void a_shared_list_is_read_at_once_and_never_forgotten(void **state)
{
    (void)state;
    write_file(0, "192.0.2.1 " ID_A "\n");
    for (int i = 0; i < 2; i++) {
        uk_known_free(scratch.known);
        scratch.known = uk_known_shared(scratch.path);
        assert_ptr_not_equal(uk_known_shared(scratch.folder), scratch.known);
        unlink(scratch.path);
        assert_int_equal(look_up("192.0.2.1", 161, ID_B), UK_KNOWN_MISMATCH);
    }
}

static void what_is_no_list_is_unusable(void **state)
{
    (void)state;
    assert_int_equal(mkfifo(scratch.path, 0600), 0);
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_UNUSABLE);
    assert_hint_has("not a regular file");
    unlink(scratch.path);
    assert_int_equal(symlink("nowhere", scratch.path), 0);
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_UNUSABLE);
    assert_hint_has("known: it cannot be read: No such file");
    unlink(scratch.path);
    write_file(0, "");
    assert_int_equal(truncate(scratch.path, 65 << 20), 0);
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_UNUSABLE);
    assert_hint_has("64 MiB");

    char path[400];
    snprintf(path, sizeof path, "%s/%0200d\"", scratch.path, 0);
    uk_known_free(scratch.known);
    scratch.known = uk_known_new(path);
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_UNUSABLE);
    assert_hint_has("00\\x22: it cannot be read: Not a directory");
}

static void what_cannot_be_written_holds_in_memory(void **state)
{
    (void)state;
    rmdir(scratch.folder);
    close(creat(scratch.folder, 0600));
    assert_int_equal(learn("fe80::1%7", 161, ID_A), UK_KNOWN_UNUSABLE);
    unlink(scratch.folder);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(learn("fe80::1%7", 161, ID_A), UK_KNOWN_UNLISTED);
        assert_hint_has("it cannot be written: No such file");
        assert_notice(true, i ? NULL : "it cannot be written");
    }
    assert_int_equal(learn("fe80::1%7", 161, ID_B), UK_KNOWN_MISMATCH);
    assert_hint_has("answered before under the engine ID " ID_A ", not " ID_B);
    assert_int_equal(learn("fe80::1%8", 161, ID_B), UK_KNOWN_UNLISTED);

    assert_int_equal(mkdir(scratch.folder, 0700), 0);
    assert_int_equal(learn("fe80::1%7", 161, ID_A), UK_KNOWN_MATCH);
    write_file(0, "fe80::1 " ID_B "\n");
    assert_int_equal(look_up("fe80::1%7", 161, ID_B), UK_KNOWN_MATCH);
}

static void a_size_limit_raises_no_signal(void **state)
{
    (void)state;
    struct rlimit usual;
    write_file(MANY, "");
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max});
    uk_known_verdict verdict = learn("192.0.2.1", 161, ID_A);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_int_equal(verdict, UK_KNOWN_UNLISTED);
    assert_hint_has("File too large");
}

static void each_of_many_lines_is_found(void **state)
{
    (void)state;
    write_file(10 * MANY, "");
    for (unsigned i = 0; i < 11 * MANY; i++) {
        char ip[32];
        snprintf(ip, sizeof ip, "10.0.%u.%u", i / 256, i % 256);
        assert_int_equal(look_up(ip, 161, ID_B),
                         i < 10 * MANY ? UK_KNOWN_MISMATCH : UK_KNOWN_UNLISTED);
        assert_int_equal(scratch.finding.line, i < 10 * MANY ? i + 1 : 0);
    }
}

static void what_root_has_read_does_not_hide_that_its_user_cannot(void **state)
{
    (void)state;
    if (geteuid() != 0)
        skip();
    write_file(0, "192.0.2.1 " ID_A "\n");
    chmod(scratch.folder, 0755);
    chmod(scratch.path, 0600);
    await_tick();
    uk_known_free(scratch.known);
    scratch.known = uk_known_shared(scratch.path);
    assert_int_equal(seteuid(12345), 0);
    uk_known_verdict verdict = look_up("192.0.2.1", 161, ID_A);
    assert_int_equal(seteuid(0), 0);
    assert_int_equal(verdict, UK_KNOWN_UNUSABLE);
    assert_int_equal(look_up("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
}

static void a_full_file_takes_no_more(void **state)
{
    (void)state;
    write_file(0, "");
    int fd = open(scratch.path, O_RDWR | O_APPEND);
    assert_int_equal(ftruncate(fd, 64 << 20), 0);
    assert_false(uk_known_file_append(&(uk_known_file){.path = scratch.path}, fd, "::1 01"));
    assert_int_equal(errno, EFBIG);
    close(fd);
}

enum { LEARNERS = 8, EACH = 200 };

/* Each takes addresses of its own, and all claim 192.0.2.1 for an engine of their own. */
static void learn_many(unsigned learner)
{
    char text[32];
    snprintf(text, sizeof text, "80000000%02x", learner);
    bool first = learn("192.0.2.1", 161, text) == UK_KNOWN_MATCH;
    for (unsigned i = 0; i < EACH; i++) {
        snprintf(text, sizeof text, "10.%u.0.%u", learner, i);
        if (learn(text, 161, ID_A) != UK_KNOWN_MATCH)
            _exit(2);
    }
    _exit(first);
}

static void processes_learn_at_once(void **state)
{
    (void)state;
    for (unsigned i = 0; i < LEARNERS; i++)
        if (fork() == 0)
            learn_many(i);
    int winners = 0;
    for (int status; wait(&status) > 0; winners += WEXITSTATUS(status))
        assert_true(WIFEXITED(status));
    assert_int_equal(winners, 1);

    const char *text = file_text();
    size_t entries = 0;
    for (const char *at = text; (at = strstr(at + 1, ":161 "));)
        entries++;
    assert_int_equal(entries, LEARNERS * EACH + 1);
    /* Where a kill could cut a write short, a line ends. */
    for (size_t page = 4096; page < strlen(text); page += 4096)
        assert_int_equal(text[page - 1], '\n');
    assert_int_equal(look_up("10.7.0.199", 161, ID_A), UK_KNOWN_MATCH);
}

static void a_held_lock_loses_no_line(void **state)
{
    (void)state;
    write_file(1, "");
    int fd = open(scratch.path, O_RDONLY);
    assert_int_equal(flock(fd, LOCK_SH), 0);
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
    assert_int_equal(learn("192.0.2.2", 161, ID_A), UK_KNOWN_MATCH);
    close(fd);
    assert_string_equal(file_text(),
                        "10.0.0.0 " ID_A "\n192.0.2.1:161 " ID_A "\n192.0.2.2:161 " ID_A "\n");
}

static void a_stamp_counts_once_its_tick_is_over(void **state)
{
    (void)state;
    const uint64_t second = 1000000000;
    uint64_t now = (uint64_t)time(NULL) * second;
    assert_false(uk_stamp_is_settled((uk_stamp){.changed = now + second}));
    assert_true(uk_stamp_is_settled((uk_stamp){.changed = now - 3 * second}));
    assert_true(uk_stamp_is_settled((uk_stamp){.changed = now - second / 2}));
    assert_true(uk_stamp_is_settled((uk_stamp){.changed = now + 3600 * second}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(edits_count_at_once),
        SCRATCH_TEST(what_is_no_list_is_unusable),
        SCRATCH_TEST(what_cannot_be_written_holds_in_memory),
        SCRATCH_TEST(a_size_limit_raises_no_signal),
        SCRATCH_TEST(an_edit_counts_beside_added_lines),
        SCRATCH_TEST(a_file_that_is_gone_holds_as_it_was),
        SCRATCH_TEST(a_faulty_file_that_is_gone_stays_unusable),
        SCRATCH_TEST(a_shared_list_is_read_at_once_and_never_forgotten),
        SCRATCH_TEST(each_of_many_lines_is_found),
        SCRATCH_TEST(what_root_has_read_does_not_hide_that_its_user_cannot),
        SCRATCH_TEST(a_full_file_takes_no_more),
        SCRATCH_TEST(processes_learn_at_once),
        SCRATCH_TEST(a_held_lock_loses_no_line),
        cmocka_unit_test(a_stamp_counts_once_its_tick_is_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
