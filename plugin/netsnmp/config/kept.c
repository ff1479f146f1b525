#include "kept.h"

#include "hmac_core.h"

#include <stdlib.h>

static uk_table before;
static uk_table now;

static host_kept *find(const uk_table *table, const char *path, const char *role)
{
    uint64_t hash = uk_table_hash(uk_span_of_text(path));
    for (uk_node *node = uk_table_first(table, hash); node; node = uk_table_next(node)) {
        host_kept *kept = (host_kept *)node;
        if (strcmp(kept->path, path) == 0 && strcmp(kept->role, role) == 0)
            return kept;
    }
    return NULL;
}

static const char *put(char **room, const char *text)
{
    const char *copy = *room;
    *room = stpcpy(*room, text) + 1;
    return copy;
}

host_kept *host_kept_start(const char *path, const char *role, bool *no_memory)
{
    if (find(&now, path, role))
        return NULL;
    host_kept *kept = calloc(1, sizeof *kept + strlen(path) + strlen(role) + 2);
    if (!kept || !uk_table_insert(&now, &kept->node, uk_table_hash(uk_span_of_text(path)))) {
        free(kept);
        *no_memory = true;
        return NULL;
    }
    char *room = kept->path;
    put(&room, path);
    kept->role = put(&room, role);
    return kept;
}

const host_kept_line *host_kept_add(host_kept *kept, const host_line *line)
{
    size_t size =
        sizeof(host_kept_line) + strlen(line->type) + strlen(line->token) + strlen(line->text) + 3;
    host_kept_line *copy = calloc(1, size);
    if (!copy)
        return NULL;
    char *room = copy->strings;
    copy->size = size;
    copy->path = kept->path;
    copy->line = (host_line){.number = line->number, .is_include = line->is_include};
    copy->line.type = put(&room, line->type);
    copy->line.token = put(&room, line->token);
    copy->line.text = put(&room, line->text);
    *(kept->last ? &kept->last->next : &kept->first) = copy;
    kept->last = copy;
    return copy;
}

const host_kept *host_kept_before(const char *path, const char *role)
{
    return find(&before, path, role);
}

typedef struct {
    void (*on_gone)(const host_kept *kept);
} farewell;

static bool release(uk_node *node, void *context)
{
    const farewell *f = context;
    host_kept *kept = (host_kept *)node;
    if (f->on_gone && !find(&now, kept->path, kept->role))
        f->on_gone(kept);
    for (host_kept_line *line = kept->first, *next; line; line = next) {
        next = line->next;
        hc_wipe(line, line->size);
        free(line);
    }
    free(kept);
    return true;
}

void host_kept_turn(void (*on_gone)(const host_kept *kept))
{
    uk_table_sweep(&before, release, &(farewell){on_gone});
    before = now;
    now = (uk_table){0};
}
