/* The parts of a hint that are about access, contexts, and what to give instead. */
#ifndef FL_ADVICE_H
#define FL_ADVICE_H

#include "search.h"
#include "verdict.h"

/* The verdict of a search that got a Response. */
void fl_explain_response(const fl_search *search, fl_diagnosis *out);

/* Adds how the best way differs from what was given, if it does. */
void fl_explain_differences(const fl_search *search, fl_diagnosis *out);

/* Adds that the context may be the cause of a silence. */
void fl_suspect_context(const fl_search *search, fl_diagnosis *out);

static inline const char *fl_noun_for(uk_key_view secret)
{
    return secret.kind == UK_PASSPHRASE ? "passphrase" : "key";
}

/* Words about a flag, or none for whoever gave no flags. */
static inline const char *fl_cite(const fl_search *search, const char *words)
{
    return search->has_flags ? words : "";
}

/* probe has -n and -E. rotate has not, since usmUserTable is in the default context. */
static inline bool fl_takes_context(const fl_search *search)
{
    return search->request == &fl_plain_request;
}

#endif
