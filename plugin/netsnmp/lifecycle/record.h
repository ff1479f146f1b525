/* Keeps the record that `usmkit status` reads. */
#ifndef HOST_RECORD_H
#define HOST_RECORD_H

#include "netsnmp/host.h"
#include "record_format.h"

/* Says why we are not in charge. The next settings that take effect say that we are. */
void host_record_standing(host_standing standing);

/* For host.on_settings. */
void host_record_settings(bool is_settled);

/* In a forked child: what the parent has counted is the parent's, so that the two add up. */
void host_record_count_afresh(void);

#endif
