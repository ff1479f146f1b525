#include "identity.h"

#include "netsnmp/config/file_content.h"
#include "netsnmp/config/sources.h"
#include "netsnmp/host.h"
#include "own_clock.h"
#include "usm/config/path.h"

#include <unistd.h>

static struct {
    bool is_done;
    char file[PATH_MAX]; /* the persistent one */
    bool file_is_read;
    bool id_is_kept;
} review;

static bool on_file(host_walk *walk, host_file *file)
{
    (void)walk;
    review.file_is_read |= host_paths_would_meet(file->path, review.file);
    return true;
}

static void on_line(host_walk *walk, const host_line *line)
{
    (void)walk;
    review.id_is_kept |= strcasecmp(line->token, "exactEngineID") == 0 ||
                         strcasecmp(line->token, "oldEngineID") == 0;
}

/* Net-SNMP's random engine IDs end in the time at which it made them up. */
static bool has_new_random_id(void)
{
    static const uint8_t prefix[] = {0x80, 0x00, 0x1f, 0x88, 0x80};
    uint8_t id[UK_ENGINE_MAX];
    time_t made;
    if (host_engine_id(id).len != sizeof prefix + sizeof(int) + sizeof made ||
        memcmp(id, prefix, sizeof prefix) != 0)
        return false;
    memcpy(&made, id + sizeof prefix + sizeof(int), sizeof made);
    return made >= time(NULL) - (time_t)host_engine_time().time - 2;
}

/* Net-SNMP makes the folders that are missing, and moves aside a file that it cannot write. */
static bool can_save(void)
{
    char path[PATH_MAX];
    memcpy(path, review.file, sizeof path);
    if (access(path, W_OK) == 0 || path[0] != '/') /* a daemon leaves its folder */
        return true;
    for (char *slash; (slash = strrchr(path, '/')); *slash = '\0') {
        slash[1] = '\0';
        if (access(path, W_OK) == 0)
            return true;
        if (errno != ENOENT)
            break;
    }
    return false;
}

static bool is_set(int which)
{
    return netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, which);
}

/* Under noPersistentSave, Net-SNMP appends to the file. Before 5.9.4 it cannot read that back. */
static const char *why_lost(void)
{
    if (is_set(NETSNMP_DS_LIB_DONT_PERSIST_STATE) ||
        is_set(NETSNMP_DS_LIB_DISABLE_PERSISTENT_LOAD) ||
        (is_set(NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE) &&
         strverscmp(netsnmp_get_version(), "5.9.4") < 0))
        return "noPersistentLoad, noPersistentSave or the program itself keeps it from using";
    if (!review.file_is_read)
        return is_set(NETSNMP_DS_LIB_DONT_READ_CONFIGS)
                   ? "-C keeps it from reading"
                   : "its search path (SNMPCONFPATH) leaves out";
    return can_save() ? NULL : "its user cannot write";
}

static void warn(unsigned alarm, void *unused)
{
    static const struct {
        const char *what;
        const char *cure;
    } losses[] = {
        {"the engine ID", "'engineID TEXT', with a text that no other machine uses"},
        {"snmpEngineBoots", "'usmkitOwnClock wall'"},
        {"the engine ID and snmpEngineBoots",
         "'engineID TEXT', with a text that no other machine uses, and 'usmkitOwnClock wall'"},
    };
    (void)alarm;
    (void)unused;
    int lost = !review.id_is_kept + 2 * !host.settings.policy.wall_clock;
    const char *why = lost ? why_lost() : NULL;
    char shown[HOST_PLACE_SIZE];
    if (why)
        snmp_log(LOG_WARNING, "usmkit: %s will not outlive a restart, as %s %s; add %s\n",
                 losses[lost - 1].what, why, host_show_path(review.file, shown),
                 losses[lost - 1].cure);
}

void host_identity_review(void)
{
    if (review.is_done || !host_is_authoritative() ||
        (!usm_get_userList() && host.settings.users.table.count == 0))
        return;
    review.is_done = true;
    const char *chosen = getenv("SNMP_PERSISTENT_FILE");
    if (chosen)
        snprintf(review.file, sizeof review.file, "%s", chosen);
    else
        snprintf(review.file, sizeof review.file, "%s/%s.conf", get_persistent_directory(),
                 host_programs_type());

    /* Boots above 1 have come from somewhere, and with this engine ID. */
    review.file_is_read = host_engine_time().boots > 1;
    review.id_is_kept = review.file_is_read || !has_new_random_id();
    if (!review.file_is_read)
        host_sources_walk(&(host_walk){.on_file = on_file, .on_line = on_line});
    /* By the time of an alarm, the daemon is the user who will have to save. */
    snmp_alarm_register(0, 0, warn, NULL);
}
