/* Whether the program's user may read and write what the lines name. */
#ifndef CHK_RIGHTS_H
#define CHK_RIGHTS_H

#include "report.h"

/* A file that the program reads at its start, and again at each reload. */
typedef struct {
    chk_place place;
    const char *path;
    const char *loss; /* what follows if it cannot be read, such as "its lines have no effect" */
    chk_severity severity;
    bool is_staged; /* it is yet to be installed, so its present folder does not count */
    bool is_saved;  /* the daemon writes it anew before any reload */
} chk_need;

bool chk_start_can_read(const chk_report *report, const char *path);
void chk_need_readable(chk_report *report, chk_need need);

/* Whether a file that a staged one names by a relative path is staged too. */
bool chk_stages_neighbours(const chk_file *file);

/* These say why the running program cannot read the file, or write or make it; or return NULL. */
enum { CHK_OBSTACLE_SIZE = 3 * PATH_MAX };
const char *chk_read_obstacle(const chk_report *report, const char *path,
                              char out[CHK_OBSTACLE_SIZE]);
const char *chk_write_obstacle(const chk_report *report, const chk_account *account,
                               const char *path, char out[CHK_OBSTACLE_SIZE]);

/* False unless the line is agentuser or agentgroup. */
bool chk_read_identity(chk_report *report, const host_line *line);

/* Once all is read, and before anything else asks about the running program. */
void chk_judge_rights(chk_report *report);

chk_place chk_place_in_unit(chk_report *report, const chk_directive *directive);

#endif
