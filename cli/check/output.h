/* The report, for people and for scripts. */
#ifndef CHK_OUTPUT_H
#define CHK_OUTPUT_H

#include "report.h"

void chk_print_text(const chk_report *report, FILE *out);
void chk_print_json(const chk_report *report, FILE *out);

/* The words that both use. */
const char *chk_state_name(chk_state state);
const char *chk_severity_name(chk_severity severity);

/* "any", "own" or the ID in hex, in `out`. */
enum { CHK_ENGINE_SIZE = 2 * MAX_OID_LEN + 1 };
const char *chk_engine_name(const chk_report *report, uk_span engine, char out[CHK_ENGINE_SIZE]);

/*
 * Each line of the policy that is in force, by token. Without a `peer`, those for the whole
 * program, and NULL for a token that has none.
 */
typedef void chk_setting_visitor(const uk_policy_token *token, const chk_setting *setting,
                                 void *context);
void chk_each_setting(const chk_report *report, const chk_peer *peer, chk_setting_visitor *visit,
                      void *context);

#endif
