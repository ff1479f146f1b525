/* The value in each column of USMKIT-MIB. `row` is a uk_user, a host_refusal, or unused. */
#ifndef MIB_VALUES_H
#define MIB_VALUES_H

#include "netsnmp/host.h"

void mib_read_info(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_stats(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_engines(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_user(netsnmp_variable_list *var, const void *row, oid column);
void mib_read_refusal(netsnmp_variable_list *var, const void *row, oid column);

#endif
