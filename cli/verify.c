/* usmkit verify: checks captured SNMPv3 messages, and says why one fails. */
#include "command.h"

#include "interrupt.h"
#include "verify/decrypted.h"
#include "verify/json.h"
#include "verify/judge.h"
#include "verify/options.h"
#include "verify/output.h"
#include "verify/polls.h"
#include "verify/watch.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { EXIT_NOT_OK = 1, PROGRESS_DELAY_MS = 500, PROGRESS_EVERY_MS = 200, PLACES_MAX = 10 };

typedef struct {
    vf_options options;
    cred_store store;
    cap_sink sink;
    const char *file; /* the current one, if there are several */
    const char *name; /* the current one's, for messages */
    int status;
    bool is_partial;
    uint64_t places; /* that were named as unread */
    uint64_t last_place;
    bool shows_progress;
    bool progress_is_up;
    int64_t next_progress;
    vf_watch watch;
    vf_summary summary;
    vf_polls polls;
    vf_json json;
    vf_decrypted *decrypted; /* or NULL */
    vf_judge judge;
} run;

static volatile sig_atomic_t interrupted;

static void on_interrupt(int signal_number)
{
    (void)signal_number;
    interrupted = 1;
}

static void worsen(run *r, int status)
{
    r->status = status > r->status ? status : r->status;
}

static void on_message(const cap_message *message, void *context)
{
    run *r = context;
    vf_finding finding;
    vf_judge_message(&r->judge, message, &finding);
    vf_watch_message(&r->watch, &finding);
    if (finding.may_be_authenticated && finding.verdict != VF_OK)
        worsen(r, EXIT_NOT_OK);
    if (r->decrypted)
        vf_decrypted_add_message(r->decrypted, &finding);
    if (r->options.json) {
        vf_json_print(&r->json, &finding, r->file);
    } else {
        vf_summary_add(&r->summary, &finding, r->file);
        vf_polls_add(&r->polls, &finding, r->file);
    }
}

static void on_unreachable(const cap_message *quoted, bool is_port, void *context)
{
    run *r = context;
    vf_polls_add_unreachable(&r->polls, quoted, is_port, r->file);
}

static void on_frame(const cap_frame *frame, uk_span ip, void *context)
{
    vf_decrypted_add_frame(((run *)context)->decrypted, frame, ip);
}

static void take_down_progress(run *r)
{
    if (r->progress_is_up)
        fputs("\r\033[K", stderr);
    r->progress_is_up = false;
}

static void on_unread(const char *unit, uint64_t number, void *context)
{
    run *r = context;
    if (number == r->last_place)
        return;
    r->last_place = number;
    if (++r->places > PLACES_MAX)
        return;
    take_down_progress(r);
    cli_error("%s: %s %" PRIu64 " looks like SNMPv3, but was skipped: %s", r->name, unit, number,
              strcmp(unit, "frame") == 0 ? "it is in a wrapping that we cannot read, or damaged"
                                         : "the start of the message is missing or damaged");
}

static int64_t milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Also flushes: a line of JSON is out before we wait for the next frame. */
static bool on_progress(uint64_t octets_read, uint64_t file_size, void *context)
{
    run *r = context;
    if (r->shows_progress && milliseconds() >= r->next_progress) {
        fprintf(stderr, "\r%" PRIu64 " frames, %" PRIu64 " SNMPv3 messages", r->sink.counts.frames,
                r->sink.counts.messages);
        if (file_size >= octets_read && file_size)
            fprintf(stderr, ", %.0f%%", 100.0 * (double)octets_read / (double)file_size);
        fputs("\033[K", stderr);
        r->progress_is_up = true;
        r->next_progress = milliseconds() + PROGRESS_EVERY_MS;
    }
    return !interrupted && fflush(stdout) == 0 && !ferror(stdout) &&
           (!r->decrypted || vf_decrypted_flush(r->decrypted));
}

/* False if the reading was stopped. */
static bool read_capture(run *r, const char *path)
{
    char error[CAP_ERROR_SIZE];
    r->file = r->options.capture_count > 1 ? path : NULL;
    r->name = strcmp(path, "-") == 0 ? "standard input" : path;
    r->last_place = 0;
    bool is_typed = strcmp(path, "-") == 0 && isatty(STDIN_FILENO);
    r->shows_progress =
        isatty(STDERR_FILENO) && !is_typed && !(r->options.json && isatty(STDOUT_FILENO));
    if (is_typed)
        cli_error("paste the hex, then press Ctrl-D");

    cap_result result = cap_read_file(path, &r->sink, error);
    take_down_progress(r);
    if (result == CAP_CUT_FILE || result == CAP_UNREADABLE) {
        fflush(stdout);
        cli_error("%s: %s", r->name, error);
        r->is_partial = true;
        worsen(r, result == CAP_CUT_FILE ? EXIT_NOT_OK : CLI_EXIT_USAGE);
    }
    return result != CAP_STOPPED;
}

static void note(uint64_t count, const char *what)
{
    if (count)
        cli_error("%s: %" PRIu64, what, count);
}

static void print_notes(const run *r)
{
    const cap_counts *counts = &r->sink.counts;
    if (r->options.json && counts->messages == 0 && r->status != CLI_EXIT_USAGE)
        cli_error("no SNMPv3 messages found");
    if (interrupted)
        cli_error("interrupted; the results cover what was read until then");
    note(counts->snapped, "packets truncated by the snap length before it shows what they are "
                          "(use 'tcpdump -s 0')");
    note(r->places > PLACES_MAX ? r->places - PLACES_MAX : 0,
         "more places that look like SNMPv3, but were skipped");
    note(counts->holes, "places where a TCP stream was picked up in mid-message or after a gap");
    note(counts->over_limit, "packets or dumps dropped at a limit on reassembly");
    note(r->judge.evictions,
         "keys dropped at the limit on users and engines, which only costs time");
    note(r->watch.evictions, "engines whose address and clock were forgotten at the limit");
    note(r->polls.evictions, "pairs of hosts whose requests were given up at the limit");
    note(r->judge.doctor.skipped,
         "failures whose hint may miss a cause, at the limit on searches for one");
}

static void check_captures(run *r)
{
    static char buffer[1 << 16];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    cli_catch_signal(SIGINT, on_interrupt);
    cli_catch_signal(SIGTERM, on_interrupt);
    r->sink = (cap_sink){.on_message = on_message,
                         .on_unread = on_unread,
                         .on_unreachable = r->options.json ? NULL : on_unreachable,
                         .on_frame = r->decrypted ? on_frame : NULL,
                         .on_progress = on_progress,
                         .context = r};
    r->polls.summary = &r->summary;
    r->polls.latest = &r->sink.latest;
    r->judge.doctor.store = &r->store;
    r->next_progress = milliseconds() + PROGRESS_DELAY_MS;
    for (size_t i = 0; i < r->options.capture_count && read_capture(r, r->options.captures[i]);)
        i++;

    vf_polls_finish(&r->polls);
    if (r->sink.counts.snapped || r->sink.counts.unread)
        worsen(r, EXIT_NOT_OK);
    if (!r->options.json && (r->sink.counts.messages || r->status != CLI_EXIT_USAGE))
        vf_summary_print(&r->summary, &r->sink.counts, r->is_partial || r->sink.counts.snapped);
    worsen(r, cli_finish_output());
    if (r->decrypted && !vf_decrypted_close(r->decrypted, r->status != CLI_EXIT_USAGE))
        worsen(r, CLI_EXIT_USAGE);
    print_notes(r);
}

int cli_verify(int argc, char **argv)
{
    run *r = cli_zeroed(sizeof *r);
    int status = vf_read_options(argc, argv, &r->options, &r->store);
    if (status == VF_PROCEED && r->options.output) {
        int fd = vf_open_output(&r->options);
        r->decrypted = fd < 0 ? NULL : vf_decrypted_new(fd, r->options.output);
        status = fd < 0 ? CLI_EXIT_USAGE : status;
    }
    if (status == VF_PROCEED) {
        check_captures(r);
        status = r->status;
    }
    vf_judge_clear(&r->judge);
    vf_json_clear(&r->json);
    vf_summary_clear(&r->summary);
    cli_map_clear(&r->watch.engines);
    cred_clear(&r->store);
    free(r);
    return status;
}
