/* A known-engines file among editors, other processes, and damage to its index. */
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

static uk_stamp index_stamp(void)
{
    struct stat status = status_of(scratch.index);
    uk_stamp stamp = uk_stamp_of(&status);
    uk_stamp_settle(stamp);
    return stamp;
}

/* Whether a new process gets by with the saved index. */
static bool index_serves(void)
{
    uk_stamp before = index_stamp();
    start_again();
    assert_int_equal(look_up("10.0.1.1", 161, ID_B), UK_KNOWN_MISMATCH);
    assert_int_equal(scratch.finding.line, 258);
    return before.size > 0 && uk_stamp_equal(before, index_stamp());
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
    assert_false(uk_known_is_missing(scratch.known));
    unlink(scratch.path);
    assert_int_equal(look_up("192.0.2.1", 161, ID_A), UK_KNOWN_UNLISTED);
    assert_true(uk_known_is_missing(scratch.known));
}

static void what_is_no_list_is_unusable(void **state)
{
    (void)state;
    assert_int_equal(mkfifo(scratch.path, 0600), 0);
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_UNUSABLE);
    assert_hint_has("not a regular file");
    assert_false(uk_known_is_missing(scratch.known));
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
    for (int i = 0; i < 2; i++) {
        assert_int_equal(learn("fe80::1%7", 161, ID_A), UK_KNOWN_UNLISTED);
        assert_hint_has("it cannot be written: No such file");
        assert_int_equal(uk_known_is_news(scratch.known, UK_KNOWN_UNWRITABLE), i == 0);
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
    assert_int_equal(status_of(scratch.index).st_size, 0);
}

static void only_a_large_file_gets_an_index(void **state)
{
    (void)state;
    write_file(300, "");
    assert_false(index_serves());
    assert_false(index_serves());
    write_file(MANY, "");
    assert_null(uk_known_check(scratch.path).problem);
    assert_false(index_serves());
    assert_true(index_serves());
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
    assert_true(index_serves());
    assert_int_equal(look_up("192.0.2.1", 161, ID_B), UK_KNOWN_MISMATCH);
    assert_int_equal(scratch.finding.line, MANY + 1);
}

static void assert_all_fillers_listed(void)
{
    for (unsigned i = 0; i < MANY; i++) {
        char ip[32];
        snprintf(ip, sizeof ip, "10.0.%u.%u", i / 256, i % 256);
        assert_int_equal(look_up(ip, 161, ID_B), UK_KNOWN_MISMATCH);
        assert_int_equal(scratch.finding.line, i + 1);
    }
}

static void a_damaged_index_changes_no_verdict(void **state)
{
    (void)state;
    write_file(MANY, "");
    assert_false(index_serves());
    for (off_t at = 0; at < status_of(scratch.index).st_size; at += at < 128 ? 7 : 4001) {
        if (at % 2)
            assert_true(index_serves()); /* so that it is damaged while in use */
        else
            start_again();
        int fd = open(scratch.index, O_WRONLY);
        assert_int_equal(pwrite(fd, "\x55\xaa", 2, at), 2);
        close(fd);
        assert_all_fillers_listed();
    }
    for (int i = 0; i < 4; i++) {
        assert_true(index_serves());
        if (i == 3)
            start_again();
        assert_int_equal(i ? truncate(scratch.index, 1000 * i) : unlink(scratch.index), 0);
        assert_all_fillers_listed();
    }
}

static void an_index_that_others_could_write_is_not_used(void **state)
{
    (void)state;
    write_file(MANY, "");
    chmod(scratch.path, 0640);
    assert_false(index_serves());
    assert_int_equal(status_of(scratch.index).st_mode & 0777, 0640);
    chmod(scratch.index, 0642);
    assert_false(index_serves());
    chmod(scratch.index, 0660);
    assert_false(index_serves());
    chmod(scratch.path, 0660);
    assert_false(index_serves());
    assert_true(index_serves());
    if (geteuid() != 0)
        skip();
    assert_int_equal(chown(scratch.index, 12345, 12345), 0);
    assert_false(index_serves());
    chmod(scratch.path, 0644);
    assert_int_equal(chown(scratch.path, 12345, 12345), 0);
    assert_false(index_serves());
    assert_true(index_serves());
    assert_int_equal(chown(scratch.index, 12346, 12345), 0);
    assert_false(index_serves());
}

static void another_user_reads_but_saves_nothing(void **state)
{
    (void)state;
    if (geteuid() != 0)
        skip();
    write_file(MANY, "");
    chmod(scratch.folder, 0755);
    chmod(scratch.path, 0666);
    assert_int_equal(seteuid(12345), 0);
    uk_known_verdict learnt = learn("192.0.2.1", 161, ID_A);
    uk_known_verdict other = look_up("192.0.2.1", 161, ID_B);
    assert_int_equal(seteuid(0), 0);
    assert_int_equal(learnt, UK_KNOWN_MATCH);
    assert_int_equal(other, UK_KNOWN_MISMATCH);
    assert_int_equal(status_of(scratch.index).st_size, 0);

    chmod(scratch.path, 0600);
    assert_int_equal(seteuid(12345), 0);
    other = look_up("192.0.2.1", 161, ID_A);
    assert_int_equal(seteuid(0), 0);
    assert_int_equal(other, UK_KNOWN_UNUSABLE);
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

static void a_folder_in_place_of_the_index_does_no_harm(void **state)
{
    (void)state;
    write_file(MANY, "");
    assert_int_equal(mkdir(scratch.index, 0700), 0);
    assert_all_fillers_listed();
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
    uk_known_records records = {0};
    uint32_t lines = 0;
    assert_null(uk_known_parse(uk_span_of_text(text), &records, &lines));
    assert_int_equal(records.count, LEARNERS * EACH + 1);
    free(records.data);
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
    assert_false(uk_stamp_settle((uk_stamp){.changed = now + second}));
    assert_true(uk_stamp_settle((uk_stamp){.changed = now - 3 * second}));
    assert_true(uk_stamp_settle((uk_stamp){.changed = now - 1}));
    assert_true(uk_stamp_settle((uk_stamp){.changed = now + 3600 * second}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(edits_count_at_once),
        SCRATCH_TEST(what_is_no_list_is_unusable),
        SCRATCH_TEST(what_cannot_be_written_holds_in_memory),
        SCRATCH_TEST(a_size_limit_raises_no_signal),
        SCRATCH_TEST(only_a_large_file_gets_an_index),
        SCRATCH_TEST(a_damaged_index_changes_no_verdict),
        SCRATCH_TEST(an_index_that_others_could_write_is_not_used),
        SCRATCH_TEST(another_user_reads_but_saves_nothing),
        SCRATCH_TEST(a_full_file_takes_no_more),
        SCRATCH_TEST(a_folder_in_place_of_the_index_does_no_harm),
        SCRATCH_TEST(processes_learn_at_once),
        SCRATCH_TEST(a_held_lock_loses_no_line),
        cmocka_unit_test(a_stamp_counts_once_its_tick_is_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
