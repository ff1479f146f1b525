#include "account.h"

#include "base/memory.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool read_number(const char *text, id_t *id)
{
    char *end = NULL;
    unsigned long long number = strtoull(text, &end, 10);
    *id = (id_t)number;
    return *text >= '0' && *text <= '9' && !*end && number < (id_t)-1;
}

bool chk_group_find(const char *group, gid_t *gid)
{
    const struct group *entry = getgrnam(group);
    if (entry)
        *gid = entry->gr_gid;
    return entry || read_number(group, gid);
}

bool chk_account_find(chk_account *account, const char *user, const char *group)
{
    uid_t uid = 0;
    bool is_number = read_number(user, &uid);
    const struct passwd *entry = is_number ? getpwuid(uid) : getpwnam(user);
    gid_t gid = entry ? entry->pw_gid : uid;
    if ((!entry && !is_number) || (*group && !chk_group_find(group, &gid)))
        return false;
    *account = (chk_account){.uid = entry ? entry->pw_uid : uid, .gid = gid};
    snprintf(account->name, sizeof account->name, "%s", entry ? entry->pw_name : user);
    snprintf(account->home, sizeof account->home, "%s", entry ? entry->pw_dir : "/");
    account->group_count = CHK_GROUPS_MAX;
    if (getgrouplist(account->name, gid, account->groups, &account->group_count) < 0)
        account->group_count = CHK_GROUPS_MAX;
    return true;
}

void chk_account_join(chk_account *account, gid_t group)
{
    if (account->group_count < CHK_GROUPS_MAX)
        account->groups[account->group_count++] = group;
}

/*
 * access() judges by the real IDs, so only those change, and the effective ones bring us back.
 * Returns -1 if we may not change them, as in a container that lacks the IDs.
 */
static int access_as(const chk_account *account, const char *path, int mode)
{
    uid_t uid = getuid();
    gid_t gid = getgid();
    int count = getgroups(0, NULL);
    gid_t *groups = cli_zeroed(((size_t)count + 1) * sizeof *groups);
    const id_t same = (id_t)-1;
    int result = -1;
    if (getgroups(count, groups) == count &&
        setgroups((size_t)account->group_count, account->groups) == 0) {
        if (setresgid(account->gid, same, same) == 0 && setresuid(account->uid, same, same) == 0)
            result = access(path, mode) == 0 ? 0 : errno;
        if (setresuid(uid, same, same) != 0 || setresgid(gid, same, same) != 0 ||
            setgroups((size_t)count, groups) != 0)
            result = -1;
    }
    free(groups);
    return result;
}

bool chk_account_can_be_tried(const chk_account *account)
{
    return !account->name[0] || account->uid == getuid() || access_as(account, "/", F_OK) >= 0;
}

int chk_account_access(const chk_account *account, const char *path, int mode)
{
    int result = account->name[0] ? access_as(account, path, mode) : -1;
    return result >= 0 ? result : access(path, mode) == 0 ? 0 : errno;
}

static bool cut_at_closed_folder(const chk_account *account, char *path)
{
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (chk_account_access(account, path, X_OK) == EACCES)
            return true;
        *slash = '/';
    }
    return false;
}

bool chk_account_closed_folder(const chk_account *account, const char *path, char folder[PATH_MAX])
{
    if (realpath(path, folder) && cut_at_closed_folder(account, folder))
        return true;
    snprintf(folder, PATH_MAX, "%s", path);
    return cut_at_closed_folder(account, folder);
}
