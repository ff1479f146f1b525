/* Where a unit's own view of the file system is read-only: systemd.exec(5), "Sandboxing". */
#include "service.h"

#include "usm/base/span.h"

#include <stdio.h>

/* Of all rules for folders above the path, that for the deepest one decides. */
typedef struct {
    const chk_unit *unit;
    const char *path;
    size_t depth;
    const chk_directive *barrier;
} search;

static void consider(search *s, const char *folder, const chk_directive *barrier)
{
    size_t len = strlen(folder);
    while (len && folder[len - 1] == '/')
        len--;
    if (len >= s->depth && strncmp(s->path, folder, len) == 0 && strchr("/", s->path[len])) {
        s->depth = len;
        s->barrier = barrier;
    }
}

/* `root` is what the directive's paths are relative to. */
static void consider_listed(search *s, const char *key, const char *root, bool bars)
{
    char folder[PATH_MAX];
    chk_list words = {0};
    chk_unit_words(s->unit, key, &words);
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.items[i];
        word += strspn(word, "-+");
        snprintf(folder, sizeof folder, "%s%.*s", root, (int)strcspn(word, ":"), word);
        consider(s, folder, bars ? chk_unit_last(s->unit, key) : NULL);
    }
    chk_clear(&words);
}

static void consider_protections(search *s)
{
    static const char *const homes[] = {"/home", "/root", "/run/user"};
    const chk_unit *unit = s->unit;
    const char *system = chk_unit_value(unit, "ProtectSystem");
    const char *home = chk_unit_value(unit, "ProtectHome");
    if (chk_unit_says_yes(unit, "DynamicUser"))
        consider(s, "/", chk_unit_last(unit, "DynamicUser"));
    bool is_strict = strcmp(system, "strict") == 0;
    bool is_full = strcmp(system, "full") == 0;
    if (is_strict || is_full)
        consider(s, is_strict ? "/" : "/etc", chk_unit_last(unit, "ProtectSystem"));
    if (is_full || chk_unit_says_yes(unit, "ProtectSystem"))
        consider(s, "/usr", chk_unit_last(unit, "ProtectSystem"));
    if (chk_unit_says_yes(unit, "ProtectHome") || strcmp(home, "read-only") == 0 ||
        strcmp(home, "tmpfs") == 0)
        for (size_t i = 0; i < UK_COUNT(homes); i++)
            consider(s, homes[i], chk_unit_last(unit, "ProtectHome"));
}

const chk_directive *chk_service_write_barrier(const chk_service *service, const char *path)
{
    search s = {.unit = &service->unit, .path = path};
    consider_protections(&s);
    consider_listed(&s, "StateDirectory", "/var/lib/", false);
    consider_listed(&s, "RuntimeDirectory", "/run/", false);
    consider_listed(&s, "CacheDirectory", "/var/cache/", false);
    consider_listed(&s, "LogsDirectory", "/var/log/", false);
    consider_listed(&s, "ReadWritePaths", "", false);
    consider_listed(&s, "ReadWriteDirectories", "", false);
    consider_listed(&s, "ReadOnlyPaths", "", true);
    consider_listed(&s, "InaccessiblePaths", "", true);
    return s.barrier;
}
