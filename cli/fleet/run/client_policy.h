/* The restrictions that this user's Net-SNMP clients are under. */
#ifndef FL_CLIENT_POLICY_H
#define FL_CLIENT_POLICY_H

#include "usm/config/policy.h"

/*
 * Applies the restricting usmkit lines of the snmp.conf files that snmpget would read, and takes
 * no credential from them. False, with a message, if one of those lines is bad.
 */
bool fl_read_client_policy(uk_policy *policy);

#endif
