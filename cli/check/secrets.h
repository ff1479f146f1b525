/* The -f and -env sources of a usmkitUser line, as the service would find them. */
#ifndef CHK_SECRETS_H
#define CHK_SECRETS_H

#include "report.h"
#include "usm/config/secret_source.h"

/* As uk_user_line_fetch(). */
const char *chk_fetch_secrets(chk_report *report, chk_place place, uk_user_line *parsed,
                              char error[UK_SOURCE_ERROR_SIZE]);

#endif
