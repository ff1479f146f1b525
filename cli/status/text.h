/* The rows, for people. */
#ifndef ST_TEXT_H
#define ST_TEXT_H

#include "rows.h"

/* The first line, in the form of a Nagios plugin's. `missing` counts PIDs and units with no row. */
void st_print_summary(const json_t *rows, bool is_well, size_t missing, size_t closed);

void st_print_row(const json_t *row);

#endif
