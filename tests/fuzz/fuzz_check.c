/*
 * A whole snmpd.conf, through the walk that the module shares with `usmkit check`, and through the
 * host's own parsers behind our guards. It runs in a folder that holds nothing else.
 */
#include "check/judge.h"
#include "check/lines.h"
#include "check/read.h"
#include "fuzz.h"

#include <fcntl.h>
#include <unistd.h>

static char folder[] = "/tmp/usmkit-fuzz-XXXXXX";
static const char path[] = "in.conf";

/* The host's parsers leak on bad lines. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libnetsnmp\n";
}

static void remove_folder(void)
{
    rmdir(folder);
}

/* Returns the way back, as libFuzzer's own paths may be relative. */
static int enter_folder(void)
{
    static bool exists;
    FUZZ_CHECK(exists || (mkdtemp(folder) && atexit(remove_folder) == 0));
    exists = true;
    int back = open(".", O_RDONLY | O_CLOEXEC);
    FUZZ_CHECK(back >= 0 && chdir(folder) == 0);
    return back;
}

/* No name in it can lead out of the folder. */
static void write_input(uk_span input)
{
    FILE *file = fopen(path, "w");
    FUZZ_CHECK(file);
    for (size_t i = 0; i < input.len; i++) {
        uint8_t c = input.data[i];
        fputc(c == '/' || c == '~' || (c == '.' && i && input.data[i - 1] == '.') ? '_' : c, file);
    }
    FUZZ_CHECK(fclose(file) == 0);
}

/* An included file is not read again, as 4,096 readings of it would take too long. */
static bool on_file(host_walk *walk, host_file *file)
{
    file->notes = chk_add_file(walk->context, file->path);
    return !file->named;
}

static void on_line(host_walk *walk, const host_line *line)
{
    FUZZ_CHECK(line->type && !strchr(line->text, '\n'));
    chk_read_line(walk->context, line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const types[] = {"snmpd", "snmp", NULL};
    FUZZ_CHECK(uk_init());
    int back = enter_folder();
    write_input((uk_span){data, size});
    chk_report *report = chk_report_new(CHK_SNMPD);
    chk_begin(report);
    FUZZ_CHECK(set_exact_engineID((const u_char *)"engine", strlen("engine")) == SNMPERR_SUCCESS);
    report->engine_len = host_engine_id(report->engine).len;
    host_walk_file(&(host_walk){types, false, on_file, on_line, .context = report}, path, "snmpd");
    chk_judge(report, false);

    /* Any word may be a misplaced secret. Only names of users and of sources are ever quoted. */
    for (size_t i = 0; i < report->findings.count; i++) {
        const char *text = ((const chk_finding *)report->findings.items[i])->text;
        FUZZ_CHECK(!strstr(text, "hunter2") || strstr(text, "user \"") || strstr(text, ": -"));
    }
    chk_report_free(report);
    FUZZ_CHECK(unlink(path) == 0 && fchdir(back) == 0 && close(back) == 0);
    return 0;
}
