#include "hosts.h"

#include "sessions.h"
#include "usm/config/path.h"

#include <dirent.h>

static bool cut_ending(char *name, const char *ending)
{
    size_t len = strlen(name);
    bool has_it = len > strlen(ending) && strcmp(name + len - strlen(ending), ending) == 0;
    if (has_it)
        name[len - strlen(ending)] = '\0';
    return has_it;
}

static bool name_in_file_name(const char *file_name, char name[NAME_MAX + 1])
{
    snprintf(name, NAME_MAX + 1, "%s", file_name);
    return cut_ending(name, ".local.conf") || cut_ending(name, ".conf");
}

chk_peer *chk_find_peer(const chk_report *report, const char *name)
{
    for (size_t i = report->peers.count; i-- > 0;)
        if (strcmp(((chk_peer *)report->peers.items[i])->name, name) == 0)
            return report->peers.items[i];
    return NULL;
}

chk_peer *chk_peer_of_path(chk_report *report, const char *path)
{
    static const char folder[] = "/hosts/";
    char name[NAME_MAX + 1];
    size_t len = (size_t)(uk_path_name(path) - path);
    if (len < strlen(folder) || strncmp(path + len - strlen(folder), folder, strlen(folder)) != 0 ||
        !name_in_file_name(path + len, name))
        return NULL;
    chk_peer *peer = chk_find_peer(report, name);
    if (!peer) {
        peer = chk_append(&report->peers, sizeof *peer + strlen(name) + 1);
        memcpy(peer->name, name, strlen(name) + 1);
        uk_policy_init(&peer->policy);
    }
    return peer;
}

/* A client may be pointed at any host. A daemon's own lines name those that it sends to. */
void chk_list_peer_files(chk_report *report, const char *folder, chk_list *paths)
{
    char path[PATH_MAX];
    char name[NAME_MAX + 1];
    struct dirent **entries = NULL;
    snprintf(path, sizeof path, "%s/hosts", folder);
    int count = scandir(path, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (name_in_file_name(entries[i]->d_name, name) &&
            (report->program == CHK_CLIENT || chk_has_session_to(report, name))) {
            snprintf(path, sizeof path, "%s/hosts/%s", folder, entries[i]->d_name);
            chk_append_text(paths, path);
        }
        free(entries[i]);
    }
    free(entries);
}

bool chk_peer_is_looked_up(const chk_peer *peer)
{
    return uk_peer_may_have_file(peer->name);
}
