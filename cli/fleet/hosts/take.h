/* From a sheet to hosts. */
#ifndef FL_TAKE_H
#define FL_TAKE_H

#include "sheet.h"

/* For a sheet with headings, or when --column is given. */
void fl_take_by_column(fl_sheet *sheet);
void fl_take_by_line(fl_sheet *sheet);

/* Finds the columns of ports that are another service's. It must come before fl_take_host(). */
void fl_survey_ports(fl_sheet *sheet);
/* Adds the host, with the port and transport that its entry gives. */
void fl_take_host(fl_sheet *sheet, const fl_entry *entry, const char *host);
/* Adds the entry's number in place of a host. `found` is what stood there. */
void fl_take_no_host(fl_sheet *sheet, const fl_entry *entry, fl_kind found);

#endif
