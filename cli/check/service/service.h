/* How the program is started: as whom, and with which environment and options. */
#ifndef CHK_SERVICE_H
#define CHK_SERVICE_H

#include "account.h"
#include "unit.h"

/* Starts zeroed, and then is a program that we would start ourselves. */
typedef struct {
    chk_unit unit;
    chk_list variables; /* the unit's, as NAME=VALUE */
    chk_account at_start;
    /* Once it has dropped its privileges, so also at a reload. */
    chk_account at_work;
    bool is_chosen; /* by --user, which outranks all else */

    /* From the daemon's command line. Config lines may change the user and group. */
    char user[LOGIN_NAME_MAX];
    char group[LOGIN_NAME_MAX];
    bool skips_search; /* -C */
    char files[PATH_MAX];
    chk_list lines; /* from --TOKEN=VALUE */

    /* What keeps the unit from starting, or us from reading it; or NULL. */
    const chk_directive *flawed;
    char flaw[PATH_MAX + 64];
} chk_service;

/* `daemon` is the program's name, or NULL for a client. False if there is no such unit. */
bool chk_service_load(chk_service *service, const char *unit, const char *daemon);
void chk_service_clear(chk_service *service);

/* For --user. `drops` tells whether, without a unit, the program starts as root. */
bool chk_service_choose(chk_service *service, const char *user, bool drops);

/* Gives this process the service's environment, before Net-SNMP looks at it. */
void chk_service_enter(const chk_service *service);

/* Sets `at_work`, once all lines are read. False if its user or group does not exist. */
bool chk_service_drop_privileges(chk_service *service, bool is_agent);

/* The unit's directive that keeps the program from writing at `path`, or NULL. */
const chk_directive *chk_service_write_barrier(const chk_service *service, const char *path);

#endif
