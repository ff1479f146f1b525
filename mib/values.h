/* The value in each column of USMKIT-MIB. `row` is a uk_user, a host_refusal, or unused. */
#ifndef MIB_VALUES_H
#define MIB_VALUES_H

#include "netsnmp/explain/refusal.h"

/* The columns of usmkitRefusalEntry. */
typedef enum {
    MIB_REFUSAL_TIME = 2,
    MIB_REFUSAL_REASON,
    MIB_REFUSAL_SOURCE,
    MIB_REFUSAL_USER,
    MIB_REFUSAL_ENGINE,
    MIB_REFUSAL_HINT,
} mib_refusal_column;

void mib_read_info(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_stats(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_engines(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_user(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_refusal(netsnmp_variable_list *var, const void *row, oid column);

#endif
