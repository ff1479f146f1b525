#include "summary.h"

#include "base/terminal.h"
#include "command.h"
#include "credentials/store.h"
#include "usm/base/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { INDENT = 2, MESSAGES_WIDTH = 20, VERDICTS_SIZE = VF_VERDICT_COUNT * 48 };

/* What rows and problems start with. */
typedef struct {
    cli_entry entry;
    size_t rank; /* in order of appearance */
    char user[UK_ESCAPED_SIZE(UK_NAME_MAX) + 2];
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
} subject;

typedef struct {
    subject is;
    uint64_t counts[VF_VERDICT_COUNT];
    const uk_auth_protocol *auth;
    const uk_priv_protocol *priv;
} row;

/* Its key ends in its hint. */
typedef struct {
    subject is;
    const char *title;
    size_t hint_len;
    uint64_t count;
    const char *file;
    cap_message first;
} problem;

static void *add_subject(cli_map *map, uk_span key, size_t size, const uk_message *msg)
{
    char name[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    subject *s = cli_map_add(map, key, size);
    s->rank = map->table.count - 1;
    snprintf(s->user, sizeof s->user, "\"%s\"", uk_escape(msg->user, name, sizeof name));
    if (!*uk_hex(msg->engine, s->engine, sizeof s->engine))
        s->engine[0] = '-';
    return s;
}

/* NULL if the table is full. */
static row *row_for(vf_summary *summary, const uk_message *msg)
{
    uint8_t octets[CRED_KEY_SIZE];
    uk_span key = cred_key(msg->user, msg->engine, octets);
    row *r = cli_map_find(&summary->rows, key);
    if (r || summary->rows.table.count == VF_ROWS_MAX)
        return r;
    return add_subject(&summary->rows, key, sizeof *r, msg);
}

static void count_message(vf_summary *summary, const vf_finding *finding)
{
    row *r = finding->memo && *finding->memo ? *finding->memo : row_for(summary, &finding->msg);
    if (!r) {
        summary->messages_unlisted++;
        return;
    }
    if (finding->memo)
        *finding->memo = r;
    r->counts[finding->verdict]++;
    if (finding->verdict == VF_OK)
        r->auth = finding->user->is.auth;
    if (finding->verdict == VF_OK && finding->msg.level == UK_AUTH_PRIV)
        r->priv = finding->user->is.priv;
}

/* Problems with the same user, engine and hint are one. False if the list is full. */
static bool count_in(cli_map *map, uk_span user, uk_span engine, const vf_problem *found,
                     uint64_t count)
{
    uint8_t octets[CRED_KEY_SIZE + VF_POLL_HINT_SIZE];
    uk_span key = cred_key(user, engine, octets);
    uk_span hint = uk_span_of_text(found->hint);
    key.len = (size_t)(uk_span_copy(octets + key.len, hint) - octets);

    problem *p = cli_map_find(map, key);
    if (!p && map->table.count == VF_PROBLEMS_MAX)
        return false;
    if (!p) {
        p = add_subject(map, key, sizeof *p, found->names);
        p->title = found->title;
        p->hint_len = hint.len;
        p->file = found->file;
        p->first = *found->where;
    }
    p->count += count;
    return true;
}

static const uk_span nothing;

/* One mistake in a user's credentials is one problem at every engine. */
static void count_problem(vf_summary *summary, const vf_finding *finding, vf_topic topic,
                          const char *file)
{
    static const char *const titles[VF_TOPIC_COUNT] = {NULL, "report", "shared-engine-id",
                                                       "clock-went-back"};
    const uk_message *msg = &finding->msg;
    const vf_problem found = {titles[topic] ? titles[topic] : vf_verdict_name(finding->verdict),
                              finding->hints[topic], msg, finding->captured, file};
    bool is_about_engine = topic == VF_ON_ADDRESS || topic == VF_ON_CLOCK;
    summary->problems_unlisted +=
        !count_in(&summary->problems, is_about_engine ? nothing : msg->user,
                  is_about_engine ? msg->engine : nothing, &found, 1);
}

void vf_summary_add_poll(vf_summary *summary, const vf_problem *found, uint64_t count)
{
    if (!count_in(&summary->polls, found->names->user, nothing, found, count))
        summary->polls_unlisted += count;
}

void vf_summary_add(vf_summary *summary, const vf_finding *finding, const char *file)
{
    summary->totals[finding->verdict]++;
    count_message(summary, finding);
    for (vf_topic topic = 0; topic < VF_TOPIC_COUNT; topic++)
        if (finding->hints[topic] && !(topic == VF_ON_REPORT && finding->report_is_routine))
            count_problem(summary, finding, topic, file);
}

/* The caller frees the list, which ends in NULL. */
static const subject **in_order(const cli_map *map)
{
    const subject **list = cli_zeroed((map->table.count + 1) * sizeof(subject *));
    for (const cli_entry *entry = cli_map_oldest(map); entry; entry = cli_map_newer(entry))
        list[((const subject *)entry)->rank] = (const subject *)entry;
    return list;
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

/* Ends a line that has come to `column`. It has to be made whole before it can be broken. */
__attribute__((format(printf, 3, 4))) static void finish_line(size_t column, size_t indent,
                                                              const char *format, ...)
{
    char *text = NULL;
    va_list args;
    va_start(args, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.*): it misses va_start in all but its first file */
    int len = vasprintf(&text, format, args);
    va_end(args);
    cli_put_wrapped(cli_need(len < 0 ? NULL : text), column, indent);
    putchar('\n');
    free(text);
}

#define PRINT_LINE(...) finish_line(0, 0, __VA_ARGS__)
#define PRINT_DETAIL(...) (printf("%*s", INDENT, ""), finish_line(INDENT, INDENT, __VA_ARGS__))

static const char *verdicts_text(const uint64_t counts[VF_VERDICT_COUNT], char text[VERDICTS_SIZE])
{
    char *end = text;
    *end = '\0';
    for (vf_verdict verdict = 0; verdict < VF_VERDICT_COUNT; verdict++)
        if (counts[verdict])
            end += sprintf(end, "%s%" PRIu64 " %s", *text ? ", " : "", counts[verdict],
                           vf_verdict_name(verdict));
    return text;
}

static int widen(int width, const char *text)
{
    return (int)strlen(text) > width ? (int)strlen(text) : width;
}

/* Where the terminal leaves the last column too little room, it moves below the other two. */
static void start_row(const char *user, int user_width, const char *engine, int engine_width,
                      size_t *column)
{
    *column = (size_t)user_width + (size_t)engine_width + 4;
    if (*column + MESSAGES_WIDTH <= cli_width()) {
        printf("%-*s  %-*s  ", user_width, user, engine_width, engine);
        return;
    }
    finish_line(0, INDENT, "%-*s  %s", user_width, user, engine);
    *column = (size_t)printf("%*s", INDENT, "");
}

static void print_rows(const vf_summary *summary)
{
    const subject **list = in_order(&summary->rows);
    int user_width = widen(0, "USER");
    int engine_width = widen(0, "ENGINE ID");
    for (const subject **s = list; *s; s++) {
        user_width = widen(user_width, (*s)->user);
        engine_width = widen(engine_width, (*s)->engine);
    }
    size_t column;
    putchar('\n');
    start_row("USER", user_width, "ENGINE ID", engine_width, &column);
    puts("MESSAGES");
    for (const subject **s = list; *s; s++) {
        const row *r = (const row *)*s;
        char verdicts[VERDICTS_SIZE];
        start_row(r->is.user, user_width, r->is.engine, engine_width, &column);
        verdicts_text(r->counts, verdicts);
        if (r->auth)
            finish_line(column, column, "%s (%s%s%s)", verdicts, r->auth->id.name,
                        r->priv ? ", " : "", r->priv ? r->priv->id.name : "");
        else
            finish_line(column, column, "%s", verdicts);
    }
    if (summary->messages_unlisted)
        PRINT_LINE("The table stops at %d rows, and leaves out %" PRIu64 " message%s.", VF_ROWS_MAX,
                   summary->messages_unlisted, plural(summary->messages_unlisted));
    free(list);
}

static void print_problem(const problem *p)
{
    char src[CAP_ENDPOINT_SIZE];
    char dst[CAP_ENDPOINT_SIZE];
    char *file = NULL;
    size_t len;
    FILE *escaped = cli_need(open_memstream(&file, &len));
    cli_put_escaped(p->file ? p->file : "", escaped);
    fclose(escaped);
    putchar('\n');
    finish_line(0, INDENT, "%s: %" PRIu64 " message%s, first in frame %" PRIu64 "%s%s", p->title,
                p->count, plural(p->count), p->first.frame, p->file ? " of " : "",
                (char *)cli_need(file));
    free(file);
    cap_endpoint_text(&p->first.src, src);
    cap_endpoint_text(&p->first.dst, dst);
    PRINT_DETAIL("user %s, engine %s%s%s%s%s%s", p->is.user, p->is.engine, *src || *dst ? "," : "",
                 *src ? " from " : "", src, *dst ? " to " : "", dst);
    uk_span key = p->is.entry.key;
    PRINT_DETAIL("%.*s", (int)p->hint_len, (const char *)key.data + key.len - p->hint_len);
}

static void print_problems(const cli_map *map, uint64_t unlisted, const char *advice)
{
    const subject **list = in_order(map);
    for (const subject **s = list; *s; s++)
        print_problem((const problem *)*s);
    if (unlisted) {
        putchar('\n');
        PRINT_LINE("The list stops at %d problems, and leaves out %" PRIu64 " message%s; %s.",
                   VF_PROBLEMS_MAX, unlisted, plural(unlisted), advice);
    }
    free(list);
}

/* Or NULL. */
static const char *conclusion(const vf_summary *summary, const cap_counts *counts, bool is_partial)
{
    if (counts->unread)
        return "Something that looks like SNMPv3 was skipped, and may hold problems.";
    if (counts->messages && is_partial)
        return "Part of the input could not be read, and may hold problems.";
    bool has_problems = cli_map_oldest(&summary->problems) || cli_map_oldest(&summary->polls);
    return counts->messages && !has_problems ? "No problems found." : NULL;
}

void vf_summary_print(const vf_summary *summary, const cap_counts *counts, bool is_partial)
{
    char verdicts[VERDICTS_SIZE];
    if (counts->messages)
        PRINT_LINE("%" PRIu64 " SNMPv3 message%s in %" PRIu64 " frame%s: %s.", counts->messages,
                   plural(counts->messages), counts->frames, plural(counts->frames),
                   verdicts_text(summary->totals, verdicts));
    else
        PRINT_LINE("No SNMPv3 messages in %" PRIu64 " frame%s.", counts->frames,
                   plural(counts->frames));
    if (counts->community || counts->other)
        PRINT_LINE("Skipped %" PRIu64 " SNMPv1 or v2c message%s and %" PRIu64 " other packet%s.",
                   counts->community, plural(counts->community), counts->other,
                   plural(counts->other));
    if (counts->messages) {
        print_rows(summary);
        print_problems(&summary->problems, summary->problems_unlisted, "--json has them all");
        print_problems(&summary->polls, summary->polls_unlisted, "filter the capture by host");
    }
    const char *last = conclusion(summary, counts, is_partial);
    if (last) {
        putchar('\n');
        PRINT_LINE("%s", last);
    }
}

void vf_summary_clear(vf_summary *summary)
{
    cli_map_clear(&summary->rows);
    cli_map_clear(&summary->problems);
    cli_map_clear(&summary->polls);
}
