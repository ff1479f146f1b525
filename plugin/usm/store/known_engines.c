#include "known_engines.h"

#include "usm/base/table.h"
#include "usm/base/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { WRITE_ATTEMPTS = 8, SHOWN_PATH_MAX = 160 };

struct uk_known {
    uk_known_file file;
    uk_table unsaved;
    bool told_of_absence;
    bool told_of_writing;
    bool is_shared;
    bool was_read_by_root; /* until the first look-up */
    uk_known *next_shared;
    char path[];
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
    uk_known *known = calloc(1, sizeof *known + size);
    if (known)
        known->file.path = memcpy(known->path, path, size);
    return known;
}

uk_known *uk_known_shared(const char *path)
{
    static uk_known *first;
    for (uk_known *known = first; known; known = known->next_shared)
        if (strcmp(known->path, path) == 0)
            return known;
    uk_known *known = uk_known_new(path);
    if (!known)
        return NULL;
    uk_known_file_refresh(&known->file); /* now, as the program may go on to do chroot */
    known->was_read_by_root = geteuid() == 0;
    known->is_shared = true;
    known->next_shared = first;
    first = known;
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
    if (!known || known->is_shared)
        return;
    uk_known_list_clear(&known->file.list);
    uk_table_sweep(&known->unsaved, free_node, NULL);
    free(known);
}

const char *uk_known_path(const uk_known *known)
{
    return known->file.path;
}

uk_known_fault uk_known_check(const char *path)
{
    uk_known_file file = {.path = path};
    uk_known_file_refresh(&file);
    uk_known_fault fault = uk_known_file_check(&file);
    uk_known_list_clear(&file.list);
    return fault;
}

static bool is_for(const uk_known_entry *entry, const uk_address *address)
{
    return (!entry->port || !address->port || entry->port == address->port) &&
           uk_zone_covers(entry->zone, address->scope);
}

static void note_mismatch(uk_known_finding *finding, uk_span listed, uint32_t line)
{
    finding->verdict = UK_KNOWN_MISMATCH;
    finding->line = line;
    finding->listed_len = listed.len;
    uk_span_copy(finding->listed, listed);
}

static uk_known_verdict judge_by_file(uk_known_file *file, uk_known_finding *finding)
{
    const uk_address *address = &finding->address;
    finding->fault = uk_known_file_check(file);
    finding->verdict = finding->fault.problem ? UK_KNOWN_UNUSABLE : UK_KNOWN_UNLISTED;
    if (finding->fault.problem || address->kind != UK_IP_ADDRESS)
        return finding->verdict;

    uk_known_entry entry;
    uint8_t octets[UK_ENGINE_MAX];
    for (uint32_t line = 0; (line = uk_known_list_find(&file->list, address->ip, line, &entry));) {
        uk_span listed = uk_known_engine_of(&entry, octets);
        if (!is_for(&entry, address))
            continue;
        if (uk_span_equal(listed, finding->engine))
            return finding->verdict = UK_KNOWN_MATCH;
        note_mismatch(finding, listed, line);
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
    /* If a daemon's own user cannot read the file, that must show now, not at the next edit. */
    if (known->was_read_by_root && geteuid() != 0)
        known->file.is_lasting = false;
    known->was_read_by_root = false;
    uk_known_file_refresh(&known->file);
    known->told_of_absence &= known->file.presence != UK_FILE_THERE;
    judge_by_file(&known->file, finding);

    /* Under its own engine it stays unlisted, so that writing it is tried again. */
    unsaved_entry *kept = find_unsaved(known, address);
    if (kept && finding->verdict == UK_KNOWN_UNLISTED) {
        uk_span listed = {kept->engine, kept->engine_len};
        if (!uk_span_equal(listed, engine))
            note_mismatch(finding, listed, 0);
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

enum { PLACE_SIZE = UK_ESCAPED_SIZE(SHOWN_PATH_MAX) + sizeof "...:4294967295 (now gone)" };

/* FILE or FILE:LINE. Of a long path the end says most. */
static void format_place(const uk_known *known, uint32_t line, char out[PLACE_SIZE])
{
    const char *path = known->path;
    char number[sizeof ":4294967295"] = "";
    char shown[UK_ESCAPED_SIZE(SHOWN_PATH_MAX)];
    size_t skipped = strlen(path) > SHOWN_PATH_MAX ? strlen(path) - SHOWN_PATH_MAX : 0;
    uk_escape(uk_span_of_text(path + skipped), shown, sizeof shown);
    if (line)
        snprintf(number, sizeof number, ":%u", line);
    snprintf(out, PLACE_SIZE, "%s%s%s%s", skipped ? "..." : "", shown, number,
             known->file.presence == UK_FILE_GONE ? " (now gone)" : "");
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
                 : "new engines are remembered only until this program ends");
}

const char *uk_known_hint(const uk_known *known, const uk_known_finding *finding, char *out,
                          size_t size)
{
    char place[PLACE_SIZE];
    char address[UK_ADDRESS_TEXT_SIZE];
    char claimed[UK_HEX_SIZE(UK_ENGINE_MAX)];
    char listed[UK_HEX_SIZE(UK_ENGINE_MAX)];
    format_place(known, finding->fault.problem ? finding->fault.line : finding->line, place);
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

static bool is_first(bool *told)
{
    bool before = *told;
    *told = true;
    return !before;
}

void uk_known_notice(uk_known *known, const uk_known_finding *finding, bool learns, char *out,
                     size_t size)
{
    uk_known_presence presence = known->file.presence;
    const char *absence = presence == UK_FILE_GONE
                              ? "holds as it was last read; put it back, or make an empty one to "
                                "start afresh"
                          : presence == UK_FILE_NEVER_SEEN && !learns
                              ? "does not exist, so usmkitKnownEngines holds no trap to an address"
                              : NULL;
    bool is_unwritten = finding->verdict == UK_KNOWN_UNLISTED && finding->fault.problem;
    char place[PLACE_SIZE];
    if (absence && is_first(&known->told_of_absence)) {
        format_place(known, 0, place);
        snprintf(out, size, "%s %s", place, absence);
    } else if (!absence && is_unwritten && is_first(&known->told_of_writing)) {
        uk_known_hint(known, finding, out, size);
    }
}
