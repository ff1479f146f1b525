#include "known_engines.h"

#include "usm/base/table.h"
#include "usm/base/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { WRITE_ATTEMPTS = 8, SHOWN_PATH_MAX = 160 };

static const char index_suffix[] = ".index";

struct uk_known {
    uk_known_file file;
    uk_table unsaved;
    bool told[UK_KNOWN_NEWS_COUNT];
    char paths[];
};

/* What was learnt but could not be written. */
typedef struct {
    uk_node node;
    uk_address address;
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;
} unsaved_entry;

uk_known *uk_known_new(const char *path)
{
    size_t size = strlen(path) + 1;
    uk_known *known = calloc(1, sizeof *known + 2 * size + sizeof index_suffix);
    if (!known)
        return NULL;
    memcpy(known->paths, path, size);
    snprintf(known->paths + size, size + sizeof index_suffix, "%s%s", path, index_suffix);
    known->file.path = known->paths;
    known->file.index_path = known->paths + size;
    return known;
}

static bool free_node(uk_node *node, void *unused)
{
    (void)unused;
    free(node);
    return true;
}

void uk_known_free(uk_known *known)
{
    if (!known)
        return;
    uk_known_file_clear(&known->file);
    uk_table_sweep(&known->unsaved, free_node, NULL);
    free(known);
}

const char *uk_known_path(const uk_known *known)
{
    return known->file.path;
}

bool uk_known_is_missing(const uk_known *known)
{
    return !known->file.fault.problem && known->file.status.st_mode == 0;
}

bool uk_known_is_news(uk_known *known, uk_known_news news)
{
    bool told = known->told[news];
    known->told[news] = true;
    return !told;
}

uk_known_fault uk_known_check(const char *path)
{
    uk_known_file file = {.path = path};
    uk_known_file_refresh(&file);
    uk_known_fault fault = file.fault;
    uk_known_file_clear(&file);
    return fault;
}

static bool is_for(const uk_known_entry *entry, const uk_address *address)
{
    return memcmp(entry->head.ip, address->ip, UK_IP_LEN) == 0 &&
           (!entry->head.port || !address->port || entry->head.port == address->port) &&
           uk_zone_covers(entry->zone, address->scope);
}

static void weigh(uk_known_finding *finding, uk_span listed, uint32_t line)
{
    if (uk_span_equal(listed, finding->engine)) {
        finding->verdict = UK_KNOWN_MATCH;
    } else if (finding->verdict == UK_KNOWN_UNLISTED) {
        finding->verdict = UK_KNOWN_MISMATCH;
        finding->line = line;
        finding->listed_len = listed.len;
        uk_span_copy(finding->listed, listed);
    }
}

static uk_known_verdict judge_by_file(uk_known_file *file, uk_known_finding *finding)
{
    uk_span records[2];
    uk_known_entry entry;
    finding->verdict = UK_KNOWN_UNLISTED;
    if (!uk_known_file_find(file, finding->address.ip, records)) {
        finding->verdict = UK_KNOWN_UNUSABLE;
        finding->fault = file->fault;
    } else if (finding->address.kind == UK_IP_ADDRESS) {
        for (size_t i = 0; i < UK_COUNT(records); i++)
            while (uk_known_next(&records[i], &entry))
                if (is_for(&entry, &finding->address))
                    weigh(finding, entry.engine, entry.head.line);
    }
    return finding->verdict;
}

static uint64_t hash_of(const uk_address *address)
{
    return uk_table_hash(uk_span_of(address->ip, UK_IP_LEN)) + address->port;
}

static unsaved_entry *find_unsaved(const uk_known *known, const uk_address *address)
{
    uk_node *node = known->unsaved.count ? uk_table_first(&known->unsaved, hash_of(address)) : NULL;
    while (node && ((unsaved_entry *)node)->address.scope != address->scope)
        node = uk_table_next(node);
    return (unsaved_entry *)node;
}

static void keep_unsaved(uk_known *known, const uk_address *address, uk_span engine)
{
    unsaved_entry *entry = find_unsaved(known, address) ? NULL : calloc(1, sizeof *entry);
    if (!entry)
        return;
    entry->address = *address;
    entry->engine_len = engine.len;
    uk_span_copy(entry->engine, engine);
    if (!uk_table_insert(&known->unsaved, &entry->node, hash_of(address)))
        free(entry);
}

uk_known_verdict uk_known_look_up(uk_known *known, const uk_address *address, uk_span engine,
                                  uk_known_finding *finding)
{
    *finding = (uk_known_finding){.address = *address, .engine = engine};
    uk_known_file_refresh(&known->file);
    judge_by_file(&known->file, finding);

    /* Under its own engine it stays unlisted, so that writing it is tried again. */
    unsaved_entry *kept = find_unsaved(known, address);
    if (kept && finding->verdict == UK_KNOWN_UNLISTED) {
        uk_span listed = {kept->engine, kept->engine_len};
        if (!uk_span_equal(listed, engine))
            weigh(finding, listed, 0);
    } else if (kept && finding->verdict != UK_KNOWN_UNUSABLE) {
        uk_table_remove(&known->unsaved, &kept->node);
        free(kept);
    }
    return finding->verdict;
}

static char *format_line(const uk_known_finding *finding, char line[UK_DISK_LINE_MAX + 1])
{
    char address[UK_ADDRESS_TEXT_SIZE];
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    snprintf(line, UK_DISK_LINE_MAX + 1, "%s %s", uk_address_text(&finding->address, address),
             uk_hex(finding->engine, engine, sizeof engine));
    return line;
}

/* Another process may have listed the address since we looked. Returns 0 or an errno. */
static int write_if_unlisted(uk_known_file *file, uk_known_finding *finding)
{
    char line[UK_DISK_LINE_MAX + 1];
    int fd = uk_known_file_lock(file);
    if (fd < 0)
        return errno;
    int error = 0;
    if (judge_by_file(file, finding) == UK_KNOWN_UNLISTED) {
        if (uk_known_file_append(file, fd, format_line(finding, line)))
            finding->verdict = UK_KNOWN_MATCH;
        else
            error = errno;
    }
    uk_known_file_unlock(file, fd);
    return error;
}

uk_known_verdict uk_known_learn(uk_known *known, const uk_address *address, uk_span engine,
                                uk_known_finding *finding)
{
    if (uk_known_look_up(known, address, engine, finding) != UK_KNOWN_UNLISTED ||
        address->kind != UK_IP_ADDRESS || engine.len == 0 || engine.len > UK_ENGINE_MAX)
        return finding->verdict;

    int error = write_if_unlisted(&known->file, finding);
    for (int attempts = 1; error == EAGAIN && attempts < WRITE_ATTEMPTS; attempts++) {
        uk_disk_await_editor(known->file.path);
        error = write_if_unlisted(&known->file, finding);
    }
    if (error) {
        finding->fault = (uk_known_fault){"it cannot be written", 0, error};
        keep_unsaved(known, address, engine);
    }
    return finding->verdict;
}

/* FILE or FILE:LINE. Of a long path the end says most. */
static void format_place(const char *path, uint32_t line, char *out, size_t size)
{
    char shown[UK_ESCAPED_SIZE(SHOWN_PATH_MAX)];
    size_t skipped = strlen(path) > SHOWN_PATH_MAX ? strlen(path) - SHOWN_PATH_MAX : 0;
    uk_escape(uk_span_of_text(path + skipped), shown, sizeof shown);
    snprintf(out, size, line ? "%s%s:%u" : "%s%s", skipped ? "..." : "", shown, line);
}

static void explain_fault(const uk_known_finding *finding, const char *place, char *out,
                          size_t size)
{
    const uk_known_fault *fault = &finding->fault;
    char cause[UK_ESCAPED_SIZE(32)] = "";
    if (fault->error) /* the locale may have translated it */
        uk_escape(uk_span_of_text(strerror(fault->error)), cause, sizeof cause);
    snprintf(out, size, "%s: %s%s%s; %s", place, fault->problem, fault->error ? ": " : "", cause,
             finding->verdict == UK_KNOWN_UNUSABLE
                 ? "no engine is trusted until this known-engines file is mended"
                 : "new engines are remembered only until this program ends or reloads");
}

const char *uk_known_hint(const uk_known *known, const uk_known_finding *finding, char *out,
                          size_t size)
{
    char place[UK_ESCAPED_SIZE(SHOWN_PATH_MAX) + sizeof "...:4294967295"];
    char address[UK_ADDRESS_TEXT_SIZE];
    char claimed[UK_HEX_SIZE(UK_ENGINE_MAX)];
    char listed[UK_HEX_SIZE(UK_ENGINE_MAX)];
    format_place(known->file.path, finding->fault.problem ? finding->fault.line : finding->line,
                 place, sizeof place);
    uk_address_text(&finding->address, address);
    uk_hex(finding->engine, claimed, sizeof claimed);
    uk_hex((uk_span){finding->listed, finding->listed_len}, listed, sizeof listed);

    if (finding->fault.problem)
        explain_fault(finding, place, out, size);
    else if (finding->verdict == UK_KNOWN_MISMATCH && finding->line)
        snprintf(out, size,
                 "%s gives %s the engine ID %s, not %s; change that line if the device was "
                 "replaced, or else another may be posing as it",
                 place, address, listed, claimed);
    else if (finding->verdict == UK_KNOWN_MISMATCH)
        snprintf(out, size,
                 "%s answered before under the engine ID %s, not %s; list it in %s if the device "
                 "was replaced, or else another may be posing as it",
                 address, listed, claimed, place);
    else if (finding->address.kind == UK_IP_ADDRESS)
        snprintf(out, size, "%s does not list this address; if the device is yours, add '%s %s'",
                 place, address, claimed);
    else
        snprintf(out, size, "%s cannot list a peer that has no IP address", place);
    return out;
}
