/* The instances of USMKIT-MIB and their values. Call with the lock held. */
#ifndef MIB_OBJECTS_H
#define MIB_OBJECTS_H

#include "values.h"

#define MIB_ROOT 1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 3414
#define MIB_OBJECTS MIB_ROOT, 1

enum { MIB_BURST_REFUSALS = 6 }; /* below MIB_OBJECTS */

typedef enum { MIB_FOUND, MIB_NO_INSTANCE, MIB_NO_OBJECT } mib_result;

/* Sets the value of the variable that `var` names. */
mib_result mib_get(netsnmp_variable_list *var);

/* Moves `var` on to the next instance. False at the end of the MIB. */
bool mib_get_next(netsnmp_variable_list *var);

/* Sets the name and value of `var` to one column of a refusal's row. */
void mib_describe_refusal(netsnmp_variable_list *var, const host_refusal *refusal,
                          mib_refusal_column column);

#endif
