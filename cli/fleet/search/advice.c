#include "advice.h"

#include "verify/pdu.h"

static void explain_denial(const fl_search *s, fl_diagnosis *out)
{
    static const char *const words[] = {
        [UK_NO_AUTH] = "noauth", [UK_AUTH] = "auth", [UK_AUTH_PRIV] = "priv"};
    uk_level level = fl_way_level(s->best);
    long error = s->response.error;
    bool has_context = s->peer->manners->context.len > 0;
    char room[VF_ERROR_NAME_SIZE];
    fl_conclude(out, FL_ACCESS_DENIED, FL_STEP_READ, "it takes this user at %s, but %s%s in %s; ",
                uk_level_name(level), error ? "answers a read with " : "shows it no object",
                error ? vf_error_name((uint32_t)error, room) : "",
                has_context ? "the context of -n" : "the default context");
    if (level < UK_AUTH_PRIV)
        fl_add_hint(out, "it may want a higher level%s, or ",
                    fl_cite(s, level == UK_AUTH ? " (give -X)" : " (give -A and -X)"));
    if (has_context)
        fl_add_hint(out,
                    "the name of the context may be wrong (check -n), or the user may lack access "
                    "to that context, which is granted for each by itself (in snmpd.conf: rouser "
                    "USER %s .1 CONTEXT)",
                    words[level]);
    else
        fl_add_hint(out,
                    "it may serve this user only in a named context (give -n), or the user may "
                    "lack a read view (in snmpd.conf: rouser USER %s)",
                    words[level]);
}

void fl_explain_response(const fl_search *s, fl_diagnosis *out)
{
    static const char *const strays[] = {
        [FL_OTHER_CONTEXT] = "another context than the request's; give its own context with -n",
        [FL_OTHER_CONTEXT_ENGINE] =
            "another context engine ID than the request's; give that with -E",
        [FL_NO_CONTEXT_ENGINE] = "no context engine ID; no option mends that, so update the device",
    };
    if (s->best->end != FL_READ)
        explain_denial(s, out);
    else if (s->response.scope == FL_IN_SCOPE)
        fl_conclude(out, FL_OK, FL_STEP_COUNT, "%s", "");
    else
        fl_conclude(out, FL_BAD_ANSWER, FL_STEP_READ,
                    "the keys fit, but Net-SNMP drops its answer and times out, as that names %s",
                    strays[s->response.scope]);
}

void fl_suspect_context(const fl_search *s, fl_diagnosis *out)
{
    const fl_manners *manners = s->peer->manners;
    if (manners->context.len || manners->context_engine.len)
        fl_add_clause(out, "a wrong context can cause the same silence (check %s)",
                      manners->context.len ? "-n" : "-E");
    else
        fl_add_clause(
            out, "some devices, such as printers, are as silent unless asked in a named context%s",
            fl_takes_context(s) ? " (give -n)" : "");
}

static void explain_swap(const fl_search *s, const char **opening, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const char *noun = fl_noun_for(way->user->is.auth_key);
    if (way->auth_is_swapped != way->priv_is_swapped && way->end >= FL_DENIED)
        fl_add_clause(out, "%sit takes the %s %s%s for both authentication and privacy", *opening,
                      way->auth_is_swapped ? "privacy" : "authentication", noun,
                      fl_cite(s, way->auth_is_swapped ? " of -X" : " of -A"));
    else if (way->auth_is_swapped)
        fl_add_clause(out, "%sthe authentication and privacy %ss are swapped, so exchange %s",
                      *opening, noun, s->has_flags ? "-A and -X" : "them");
    else
        return;
    *opening = "";
}

void fl_explain_differences(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const fl_user *given = way->user;
    const char *opening = out->hint[0] ? "also, " : "not as you wrote it: ";
    out->needs_attention = !fl_way_agrees(way);
    explain_swap(s, &opening, out);
    if (!given->auth_left_out && way->auth != given->is.auth) {
        fl_add_clause(out, "%sthe device uses %s, not %s, so use %s%s", opening, way->auth->id.name,
                      given->is.auth->id.name, fl_cite(s, "-a "), way->auth->id.name);
        opening = "";
    }
    if (given->priv_left_out || way->priv == given->is.priv || way->end < FL_DENIED)
        return;
    bool is_kin = way->priv->block_len == 1 && given->is.priv->block_len == 1 &&
                  way->priv->key_len == given->is.priv->key_len;
    fl_add_clause(out, "%sthe device uses %s%s, not %s, so use %s%s", opening, way->priv->id.name,
                  is_kin ? " (the other AES key extension)" : "", given->is.priv->id.name,
                  fl_cite(s, "-x "), way->priv->id.name);
}
