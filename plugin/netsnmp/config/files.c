#include "files.h"

#include "file_content.h"
#include "netsnmp/host.h"
#include "usm/config/path.h"

#include <ctype.h>
#include <dirent.h>
#include <unistd.h>

static bool visit_file(host_walk *walk, const char *path, const char *type, const host_line *named);
static bool search(host_walk *walk, const char *name, const char *type);

static void drop(host_walk *walk, const host_line *line, const char *why)
{
    if (walk->on_dropped)
        walk->on_dropped(walk, line, why);
}

static size_t len_without_suffix(const char *name)
{
    size_t len = strlen(name);
    size_t suffix = strlen(".conf");
    return len > suffix && strcmp(name + len - suffix, ".conf") == 0 ? len - suffix : len;
}

/* NOLINTBEGIN(misc-no-recursion): includes nest, up to HOST_INCLUDE_DEPTH_MAX */

/* In the order of readdir(), as the host does it. */
static void include_folder(host_walk *walk, const host_line *named)
{
    char path[PATH_MAX];
    bool has_slash = named->text[strlen(named->text) - 1] == '/';
    snprintf(path, sizeof path, "%s%s", named->text, has_slash ? "" : "/");
    DIR *entries = opendir(named->text);
    host_file folder = {path, named->type, named, .is_folder = true,
                        .failure = entries ? 0 : errno};
    bool wanted = walk->on_file(walk, &folder);
    for (const struct dirent *entry; entries && wanted && (entry = readdir(entries));) {
        const char *name = entry->d_name;
        /* includeDir passes over hidden files, but any file of hosts/ can be asked for. */
        if ((name[0] != '.' || !named->file) && name[len_without_suffix(name)])
            host_walk_line(walk, &(host_line){&folder, 0, folder.type, "includeFile", name, true});
    }
    if (entries)
        closedir(entries);
}

/* The name is all the rest of the line, with any quotes, comment and spaces. */
static void include(host_walk *walk, const host_line *line)
{
    char path[PATH_MAX];
    if (strcasecmp(line->token, "includeDir") == 0) {
        include_folder(walk, line);
    } else if (walk->files > HOST_FILES_MAX || walk->depth > HOST_INCLUDE_DEPTH_MAX) {
        drop(walk, line, "includes go deeper than 16, or name more than 4096 files");
    } else if (strcasecmp(line->token, "includeFile") == 0) {
        uk_path_beside(line->file->path, line->text, path);
        visit_file(walk, path, line->type, line);
    } else {
        snprintf(path, sizeof path, "%.*s", (int)len_without_suffix(line->text), line->text);
        if (!search(walk, path, line->type))
            drop(walk, line, "no folder of the search path has this file");
    }
}

void host_walk_line(host_walk *walk, const host_line *line)
{
    walk->on_line(walk, line);
    if (line->is_include && line->text[0])
        include(walk, line);
}

static bool is_include(const char *token)
{
    return token[0] == 'i' &&
           (strcasecmp(token, "includeFile") == 0 || strcasecmp(token, "includeDir") == 0 ||
            strcasecmp(token, "includeSearch") == 0);
}

static const char *type_of_section(const host_walk *walk, const char *word)
{
    for (const char *const *type = walk->types; *type; type++) {
        size_t len = strlen(*type);
        if (strncmp(word + 1, *type, len) == 0 && strcmp(word + 1 + len, "]") == 0)
            return *type;
    }
    return NULL;
}

/* `[TYPE]` holds for the rest of its line or, if it stands alone, of its file. */
static void visit_text(host_walk *walk, host_line line, char *text, const char **section)
{
    char token[STRINGMAX];
    char *rest = copy_nword(skip_white(text), token, sizeof token);
    line.token = token;
    line.text = rest ? rest : "";
    line.is_include = is_include(token);
    if (token[0] == '[') {
        line.type = type_of_section(walk, token);
        if (!line.type)
            drop(walk, &line, "the program has no such [section]");
        else if (!rest)
            *section = line.type;
        if (!line.type || !rest)
            return;
        rest = copy_nword(rest, token, sizeof token);
    }
    for (size_t len = rest && !line.is_include ? strlen(rest) : 0;
         len > 1 && isspace((unsigned char)rest[len - 1]); len--)
        rest[len - 1] = '\0';
    line.text = rest ? rest : "";
    host_walk_line(walk, &line);
    hc_wipe(token, strlen(token)); /* a line that was wrapped may start with a secret */
}

static void visit_lines(host_walk *walk, const host_file *file, char *text, size_t len)
{
    const char *section = file->type;
    unsigned long number = 1;
    for (char *end = text + len, *next; text < end; text = next + 1, number++) {
        next = memchr(text, '\n', (size_t)(end - text));
        next = next ? next : end;
        *next = '\0';
        if (skip_white(text))
            visit_text(walk, (host_line){file, number, .type = section}, text, &section);
    }
}

/* Returns whether it may be there. */
static bool visit_file(host_walk *walk, const char *path, const char *type, const host_line *named)
{
    if (walk->depth == 0)
        walk->files = 0;
    host_content content;
    host_file file = {path, type, named, .failure = host_content_read(path, &content)};
    bool may_be_there = !uk_path_is_absent(file.failure);
    file.is_saved = may_be_there && host_path_is_saved(path, walk->types[0]);
    file.content = uk_span_of(content.text, content.len);

    walk->files += may_be_there;
    walk->depth++;
    if (walk->on_file(walk, &file) && !file.failure)
        visit_lines(walk, &file, content.text, content.len);
    walk->depth--;
    host_content_free(&content);
    return may_be_there;
}

static bool starts_with(const char *text, const char *start)
{
    return start && strncmp(text, start, strlen(start)) == 0;
}

static bool search_folder(host_walk *walk, const char *folder, const char *name, const char *type)
{
    char path[PATH_MAX];
    bool found = false;
    if (strcmp(name, HOST_PEER_FOLDER) == 0) {
        if (snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX)
            include_folder(walk, &(host_line){.type = type, .text = path});
        return false;
    }
    /* A save that was cut short leaves numbered backups. */
    bool has_backups = starts_with(folder, get_persistent_directory()) ||
                       starts_with(folder, getenv("SNMP_PERSISTENT_FILE"));
    for (int i = 0; has_backups && i <= NETSNMP_MAX_PERSISTENT_BACKUPS; i++) {
        has_backups = snprintf(path, sizeof path, "%s/%s.%d.conf", folder, name, i) < PATH_MAX &&
                      access(path, F_OK) == 0;
        found |= has_backups && visit_file(walk, path, type, NULL);
    }
    static const char *const endings[] = {".conf", ".local.conf"};
    for (size_t i = 0; i < UK_COUNT(endings); i++)
        if (snprintf(path, sizeof path, "%s/%s%s", folder, name, endings[i]) < PATH_MAX)
            found |= visit_file(walk, path, type, NULL);
    return found;
}

/* Copies the next item of a list, which may be empty. False at the end. */
static bool next_item(const char **list, const char *separator, char item[PATH_MAX])
{
    if (!*list || !**list)
        return false;
    size_t len = strcspn(*list, separator);
    snprintf(item, PATH_MAX, "%.*s", (int)len, *list);
    *list += len + ((*list)[len] != '\0');
    return true;
}

static bool search_folders(host_walk *walk, const char *list, const char *name, const char *type)
{
    char folder[PATH_MAX];
    bool found = false;
    while (next_item(&list, ENV_SEPARATOR, folder))
        found |= folder[0] && search_folder(walk, folder, name, type);
    return found;
}

/* With SNMPCONFPATH set, the persistent file is read only if that names its folder. */
static bool search(host_walk *walk, const char *name, const char *type)
{
    const char *chosen = getenv("SNMPCONFPATH");
    if (!walk->searches)
        return false;
    if (chosen)
        return search_folders(walk, chosen, name, type);
    bool found = search_folders(walk, get_configuration_directory(), name, type);
    char saved_in[PATH_MAX] = ""; /* a copy, as a visitor may act on persistentDir */
    const char *saved_list = get_persistent_directory();
    next_item(&saved_list, "", saved_in);
    return search_folders(walk, saved_in, name, type) || found;
}

/* NOLINTEND(misc-no-recursion) */

bool host_walk_search(host_walk *walk, const char *type)
{
    return search(walk, type, type);
}

void host_walk_peer(host_walk *walk, const char *peer)
{
    char name[SNMP_MAXPATH];
    snprintf(name, sizeof name, HOST_PEER_FOLDER "%s", peer);
    search(walk, name, "snmp");
}

void host_walk_file(host_walk *walk, const char *path, const char *type)
{
    visit_file(walk, path, type, NULL);
}

void host_walk_list(host_walk *walk, const char *list)
{
    char path[PATH_MAX];
    while (next_item(&list, ",", path))
        if (path[0])
            visit_file(walk, path, walk->types[0], NULL);
}
