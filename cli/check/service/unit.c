#include "unit.h"

#include "base/memory.h"
#include "hmac_core.h"
#include "netsnmp/config/file_content.h"
#include "syntax.h"
#include "usm/base/text.h"

#include <ctype.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

/* From systemd.unit(5); an earlier folder outranks a later one. */
static const char usual_folders[] =
    "/etc/systemd/system.control:/run/systemd/system.control:/run/systemd/transient:"
    "/run/systemd/generator.early:/etc/systemd/system:/etc/systemd/system.attached:"
    "/run/systemd/system:/run/systemd/system.attached:/run/systemd/generator:"
    "/usr/local/lib/systemd/system:/lib/systemd/system:/usr/lib/systemd/system:"
    "/run/systemd/generator.late";
static const char suffix[] = ".service";

static void split_folders(const char *list, chk_list *folders)
{
    char *copy = cli_need(strdup(list));
    char *rest = NULL;
    for (char *folder = strtok_r(copy, ":", &rest); folder; folder = strtok_r(NULL, ":", &rest))
        chk_append_text(folders, folder);
    free(copy);
}

/* As for systemd, a colon at the end of the variable keeps the usual folders. */
static void list_folders(chk_list *folders)
{
    const char *chosen = getenv("SYSTEMD_UNIT_PATH");
    if (chosen)
        split_folders(chosen, folders);
    if (!chosen || !*chosen || chosen[strlen(chosen) - 1] == ':')
        split_folders(usual_folders, folders);
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) > strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static void put_specifier(const char *name, char letter, FILE *out)
{
    static const char letters[] = "%SEtCL";
    static const char *const values[] = {"%", "/var/lib", "/etc", "/run", "/var/cache", "/var/log"};
    int stem = (int)(strlen(name) - strlen(suffix));
    int prefix = strchr(name, '@') ? (int)strcspn(name, "@") : stem;
    if (strchr(letters, letter))
        fputs(values[strchr(letters, letter) - letters], out);
    else if (letter == 'n' || letter == 'd')
        fprintf(out, "%s%s", letter == 'd' ? CHK_CREDENTIALS_ROOT : "", name);
    else if (letter == 'N' || letter == 'p')
        fprintf(out, "%.*s", letter == 'N' ? stem : prefix, name);
    else if (letter == 'i' || letter == 'I')
        fprintf(out, "%.*s", prefix < stem ? stem - prefix - 1 : 0, name + prefix + 1);
    else
        fprintf(out, "%%%c", letter);
}

/* An empty value takes back the earlier ones. */
static void assign(chk_unit *unit, chk_directive at, const char *key, const char *value)
{
    for (size_t i = 0; !*value && i < unit->directives.count; i++) {
        chk_directive *earlier = unit->directives.items[i];
        if (strcmp(earlier->key, key) == 0)
            earlier->key[0] = '\0';
    }
    if (!*value)
        return;
    char *text = NULL;
    FILE *out = cli_need(open_memstream(&text, &at.size));
    fprintf(out, "%s%c", key, '\0');
    for (; *value; value++) {
        if (value[0] == '%' && value[1])
            put_specifier(unit->name, *++value, out);
        else
            fputc(*value, out);
    }
    cli_need(fclose(out) == 0 ? text : NULL);
    chk_directive *directive = chk_append(&unit->directives, sizeof at + at.size + 1);
    *directive = at;
    directive->value = (char *)memcpy(directive->key, text, at.size) + strlen(key) + 1;
    hc_wipe(text, at.size);
    free(text);
}

static char *trim(char *text)
{
    for (size_t len = strlen(text); len && isspace((unsigned char)text[len - 1]); len--)
        text[len - 1] = '\0';
    return text + strspn(text, " \t");
}

/* Takes lines off `*rest` up to one that ends in no backslash, and joins them without comments. */
static char *next_line(char **rest, unsigned long *number)
{
    char *joined = *rest;
    size_t len = 0;
    for (bool goes_on = true; goes_on && *rest; ++*number) {
        const char *line = trim(strsep(rest, "\n"));
        if (*line == '#' || *line == ';') {
            goes_on = len > 0;
            continue;
        }
        size_t added = strlen(line);
        memmove(joined + len, line, added);
        len += added;
        goes_on = added && joined[len - 1] == '\\';
        if (goes_on)
            joined[len - 1] = ' ';
    }
    joined[len] = '\0';
    return joined;
}

static void read_file(chk_unit *unit, const char *path)
{
    host_content content;
    int failure = host_content_read(path, &content);
    if (failure) {
        unit->unread = path;
        unit->failure = failure;
        return;
    }
    content.text[content.len] = '\0';
    for (char *c = content.text; (c = strchr(c, '\r')); c++)
        if (c[1] != '\n')
            *c = '\n'; /* systemd ends a line there too */
    char *rest = content.text;
    rest += strncmp(rest, UK_BOM, strlen(UK_BOM)) == 0 ? strlen(UK_BOM) : 0;
    bool counts = false;
    for (unsigned long number = 1; rest;) {
        chk_directive at = {.file = path, .line = number};
        char *value = next_line(&rest, &number);
        char *key = trim(strsep(&value, "="));
        if (*key == '[')
            counts = strcmp(key, "[Service]") == 0;
        else if (counts && value)
            assign(unit, at, key, trim(value));
    }
    host_content_free(&content);
}

/* The names that may have drop-ins, closest first: a-b@c, a-b@, a-, and every service. */
static void list_names(const char *unit, chk_list *names)
{
    char name[NAME_MAX + 1];
    int len = (int)strcspn(unit, "@");
    chk_append_text(names, unit);
    for (; len >= 0; len--) {
        if (unit[len] == '@' || unit[len] == '-') {
            snprintf(name, sizeof name, "%.*s%s", len + 1, unit, suffix);
            chk_append_text(names, name);
        }
    }
    chk_append_text(names, suffix + 1);
}

static bool find_own_file(chk_unit *unit, const chk_list *folders, const char *name)
{
    char path[PATH_MAX];
    struct stat status;
    for (size_t i = 0; i < folders->count && unit->files.count == 0; i++) {
        snprintf(path, sizeof path, "%s/%s", (char *)folders->items[i], name);
        if (stat(path, &status) != 0)
            continue;
        if (status.st_size == 0)
            return false;
        chk_append_text(&unit->files, path);
    }
    return unit->files.count > 0;
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(strrchr(*(char *const *)left, '/'), strrchr(*(char *const *)right, '/'));
}

/* Of drop-ins with one name, only the first that is found counts. */
static void find_drop_ins(chk_unit *unit, const char *folder, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.d", folder, name);
    DIR *entries = opendir(path);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        snprintf(path, sizeof path, "%s/%s.d/%s", folder, name, entry->d_name);
        bool counts = entry->d_name[0] != '.' && ends_with(entry->d_name, ".conf");
        for (size_t i = 0; counts && i < unit->files.count; i++)
            counts = compare_names(&unit->files.items[i], &(char *){path}) != 0;
        if (counts)
            chk_append_text(&unit->files, path);
    }
    if (entries)
        closedir(entries);
}

static bool find_files(chk_unit *unit)
{
    chk_list folders = {0};
    chk_list names = {0};
    list_folders(&folders);
    list_names(unit->name, &names);
    bool exists = find_own_file(unit, &folders, unit->name) ||
                  (strchr(unit->name, '@') && find_own_file(unit, &folders, names.items[1]));
    for (size_t f = 0; exists && f < folders.count; f++)
        for (size_t n = 0; n + 1 < names.count; n++)
            find_drop_ins(unit, folders.items[f], names.items[n]);
    for (size_t f = 0; exists && f < folders.count; f++)
        find_drop_ins(unit, folders.items[f], names.items[names.count - 1]);
    if (exists)
        qsort(unit->files.items + 1, unit->files.count - 1, sizeof(void *), compare_names);
    chk_clear(&folders);
    chk_clear(&names);
    return exists;
}

bool chk_unit_load(chk_unit *unit, const char *name)
{
    int len = snprintf(unit->name, sizeof unit->name, "%s%s", name,
                       ends_with(name, suffix) ? "" : suffix);
    if (len > NAME_MAX || strchr(name, '/') || !find_files(unit)) {
        chk_unit_clear(unit);
        return false;
    }
    for (size_t i = 0; i < unit->files.count; i++)
        read_file(unit, unit->files.items[i]);
    return true;
}

void chk_unit_clear(chk_unit *unit)
{
    for (size_t i = 0; i < unit->directives.count; i++) {
        chk_directive *directive = unit->directives.items[i];
        hc_wipe(directive->key, directive->size);
    }
    chk_clear(&unit->directives);
    chk_clear(&unit->files);
    *unit = (chk_unit){0};
}

const chk_directive *chk_unit_next(const chk_unit *unit, const char *key, size_t *position)
{
    while (*position < unit->directives.count) {
        const chk_directive *directive = unit->directives.items[(*position)++];
        if (strcmp(directive->key, key) == 0)
            return directive;
    }
    return NULL;
}

const chk_directive *chk_unit_last(const chk_unit *unit, const char *key)
{
    const chk_directive *last = NULL;
    size_t position = 0;
    for (const chk_directive *next; (next = chk_unit_next(unit, key, &position));)
        last = next;
    return last;
}

const char *chk_unit_value(const chk_unit *unit, const char *key)
{
    const chk_directive *last = chk_unit_last(unit, key);
    return last ? last->value : "";
}

bool chk_unit_says_yes(const chk_unit *unit, const char *key)
{
    static const char *const words[] = {"1", "yes", "y", "true", "t", "on"};
    for (size_t i = 0; i < UK_COUNT(words); i++)
        if (strcasecmp(chk_unit_value(unit, key), words[i]) == 0)
            return true;
    return false;
}

void chk_unit_words(const chk_unit *unit, const char *key, chk_list *words)
{
    size_t position = 0;
    for (const chk_directive *next; (next = chk_unit_next(unit, key, &position));)
        chk_split_words(next->value, words);
}
