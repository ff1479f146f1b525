/* The user and groups that a program runs as, and what the kernel lets them do with a file. */
#ifndef CHK_ACCOUNT_H
#define CHK_ACCOUNT_H

#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

enum { CHK_GROUPS_MAX = 1024 };

/* Zeroed, it stands for whoever runs the command. */
typedef struct {
    char name[LOGIN_NAME_MAX];
    char home[PATH_MAX];
    uid_t uid;
    gid_t gid;
    int group_count;
    gid_t groups[CHK_GROUPS_MAX];
} chk_account;

/* Each takes a name or a number. A number needs no entry in the database. */
bool chk_group_find(const char *group, gid_t *gid);
/* With the groups that a login would have; `group`, if not empty, replaces the primary one. */
bool chk_account_find(chk_account *account, const char *user, const char *group);
void chk_account_join(chk_account *account, gid_t group);

/* Only root can ask on behalf of another. */
bool chk_account_can_be_tried(const chk_account *account);

/* As access(2) for that account, so ACLs and folders count. Returns 0 or an errno. */
int chk_account_access(const chk_account *account, const char *path, int mode);

/* The first folder on the way to `path` that the account may not enter. False if there is none. */
bool chk_account_closed_folder(const chk_account *account, const char *path, char folder[PATH_MAX]);

#endif
