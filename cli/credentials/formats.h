/*
 * The lines that define a user. Each call returns NULL, or a fixed sentence on what
 * is wrong that never quotes the text.
 */
#ifndef CRED_FORMATS_H
#define CRED_FORMATS_H

#include "usm/config/user_line.h"

/*
 * What follows createUser, with the flags of uk_user_line_parse_as(). Like snmpd it ignores words
 * after the last secret.
 */
const char *cred_read_create_user(char *text, unsigned flags, uk_user_line *line);

/* What follows usmUser in Net-SNMP's persistent files. */
const char *cred_read_usm_user(const char *text, uk_user_line *line);

/* Whether this whole line is a row of Wireshark's snmp_users. */
bool cred_is_wireshark_row(const char *text);
/* Older rows do not say how AES keys are extended: `other` is then the second choice, or NULL. */
const char *cred_read_wireshark_row(const char *text, bool may_be_short, uk_user_line *line,
                                    const uk_priv_protocol **other);

#endif
