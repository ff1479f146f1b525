#include "sources.h"

#include "exports.h"
#include "usm/base/text.h"

#include <sys/stat.h>

enum { TYPES_MAX = 32, NUMBER_ROOM = 24 };

/*
 * Pollers such as Zabbix and spine set DONT_PERSIST_STATE, so that the library saves nothing. It
 * then reads nothing either, but that is no reason to drop a ban: only -C keeps us from the search
 * path. A library that is restarted has also forgotten -c. What we once read, we read on.
 */
static struct {
    bool searches;
    struct stat folder;
    char named[4 * SNMP_MAXPATH];
} once;

static bool is_set(int flag)
{
    return netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, flag) > 0;
}

static const char *named_files(void)
{
    const char *named = netsnmp_ds_get_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_OPTIONALCONFIG);
    if (named && strlen(named) < sizeof once.named)
        memcpy(once.named, named, strlen(named) + 1);
    return named ? named : once.named;
}

static void list_types(const char *types[1 + TYPES_MAX + 1])
{
    size_t count = 0;
    types[count++] = host_programs_type();
    for (struct config_files *type = config_files; type && count <= TYPES_MAX; type = type->next)
        types[count++] = type->fileHeader;
    types[count] = NULL;
}

void host_sources_walk(host_walk *walk)
{
    const char *types[1 + TYPES_MAX + 1];
    list_types(types);
    once.searches |= !is_set(NETSNMP_DS_LIB_DISABLE_CONFIG_LOAD);
    if (!once.folder.st_ino)
        stat(".", &once.folder);
    walk->types = types;
    walk->searches = once.searches;

    const char *named = named_files();
    if (*named == '-')
        host_walk_list(walk, named + 1);
    for (struct config_files *type = config_files; type; type = type->next)
        host_walk_search(walk, type->fileHeader);
    if (*named != '-')
        host_walk_list(walk, named);
    walk->types = NULL;
}

void host_sources_walk_peer(host_walk *walk, const char *peer)
{
    const char *types[1 + TYPES_MAX + 1];
    list_types(types);
    walk->types = types;
    walk->searches = once.searches && !is_set(NETSNMP_DS_LIB_DONT_LOAD_HOST_FILES);
    host_walk_peer(walk, peer);
    walk->types = NULL;
}

bool host_path_is_out_of_reach(const char *path)
{
    struct stat now = {0};
    if (path[0] == '/')
        return false;
    stat(".", &now);
    return now.st_dev != once.folder.st_dev || now.st_ino != once.folder.st_ino;
}

bool host_path_is_credential(const char *path)
{
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    size_t len = folder ? strlen(folder) : 0;
    return len > 0 && strncmp(path, folder, len) == 0 && path[len] == '/';
}

bool host_line_is_programs(const host_line *line)
{
    return strcmp(line->type, host_programs_type()) == 0;
}

char *host_show_path(const char *path, char out[HOST_PLACE_SIZE])
{
    size_t room = HOST_PLACE_SIZE - NUMBER_ROOM;
    size_t len = strlen(path);
    bool is_cut = len >= room;
    char *end = stpcpy(out, is_cut ? "..." : "");
    uk_escape(uk_span_of_text(is_cut ? path + len - room / 2 : path), end,
              room - (size_t)(end - out));
    return out;
}

char *host_show_place(const char *path, unsigned long number, char out[HOST_PLACE_SIZE])
{
    if (!*path)
        snprintf(out, HOST_PLACE_SIZE, "the command line");
    else
        snprintf(out + strlen(host_show_path(path, out)), NUMBER_ROOM, ":%lu", number);
    return out;
}
