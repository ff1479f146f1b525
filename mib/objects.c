/*
 * Every group is read as a table; one of scalars has a single row with index 0. A group
 * offers the rows that might be wanted from a column, and a lookup takes the best.
 */
#include "objects.h"

#include "user_rows.h"

static const oid objects[] = {MIB_OBJECTS};

typedef struct {
    oid arcs[MAX_OID_LEN];
    size_t len;
} name;

typedef struct {
    const netsnmp_variable_list *wanted;
    bool next;
    name column;
    const void *row; /* the best so far */
    name instance;
} search;

typedef struct {
    oid arcs[2]; /* below usmkitObjects; a table's second is its entry */
    oid first_column;
    oid last_column;
    void (*offer_rows)(search *s);
    void (*read)(netsnmp_variable_list *var, const void *row, oid column);
} group;

static void append(name *n, oid arc)
{
    n->arcs[n->len++] = arc;
}

static void offer(search *s, const void *row, const name *instance)
{
    int order =
        snmp_oid_compare(instance->arcs, instance->len, s->wanted->name, s->wanted->name_length);
    if (s->next ? order <= 0 : order != 0)
        return;
    if (s->row &&
        snmp_oid_compare(instance->arcs, instance->len, s->instance.arcs, s->instance.len) >= 0)
        return;
    s->row = row;
    s->instance = *instance;
}

static void offer_numbered(search *s, const void *row, oid index)
{
    name instance = s->column;
    append(&instance, index);
    offer(s, row, &instance);
}

static void offer_scalar(search *s)
{
    offer_numbered(s, &host, 0);
}

static void offer_users(search *s)
{
    _Static_assert(OID_LENGTH(objects) + 3 + MIB_USER_INDEX_MAX <= MAX_OID_LEN,
                   "the longest index must fit an OID");
    const oid *wanted = s->wanted->name;
    size_t skipped = SNMP_MIN(s->column.len, s->wanted->name_length);
    bool is_inside = snmp_oid_compare(wanted, skipped, s->column.arcs, s->column.len) == 0;
    const mib_user_row *row = mib_user_row_from(
        wanted + skipped, is_inside ? s->wanted->name_length - skipped : 0, !s->next);
    if (!row)
        return;
    name instance = s->column;
    instance.len += mib_user_index(row, instance.arcs + instance.len);
    offer(s, row->user, &instance);
}

static oid refusal_index(const host_refusal *refusal)
{
    return (oid)((refusal->number - 1) % UINT32_MAX + 1);
}

static void offer_refusals(search *s)
{
    for (size_t i = 0; i < HOST_RECENT_REFUSALS; i++) {
        const host_refusal *refusal = &host_refusals.recent[i];
        if (refusal->number)
            offer_numbered(s, refusal, refusal_index(refusal));
    }
}

static const group groups[] = {
    {{1}, 1, 5, offer_scalar, mib_read_info},
    {{2}, 1, 4 + UK_REASON_COUNT - 1, offer_scalar, mib_read_stats},
    {{3}, 1, 3, offer_scalar, mib_read_engines},
    {{4, 1}, 4, 10, offer_users, mib_read_user},
    {{5, 1}, MIB_REFUSAL_TIME, MIB_REFUSAL_HINT, offer_refusals, mib_read_refusal},
};

static const group *const refusal_group = &groups[4];

static name column_name(const group *g, oid column)
{
    name n = {.len = OID_LENGTH(objects)};
    memcpy(n.arcs, objects, sizeof objects);
    for (size_t i = 0; i < UK_COUNT(g->arcs) && g->arcs[i]; i++)
        append(&n, g->arcs[i]);
    append(&n, column);
    return n;
}

static mib_result find(netsnmp_variable_list *var, bool next)
{
    for (const group *g = groups; g < groups + UK_COUNT(groups); g++) {
        for (oid column = g->first_column; column <= g->last_column; column++) {
            search s = {.wanted = var, .next = next, .column = column_name(g, column)};
            bool inside = netsnmp_oid_is_subtree(s.column.arcs, s.column.len, var->name,
                                                 var->name_length) == 0;
            bool before =
                snmp_oid_compare(var->name, var->name_length, s.column.arcs, s.column.len) < 0;
            if (inside || (next && before))
                g->offer_rows(&s);
            if (s.row) {
                snmp_set_var_objid(var, s.instance.arcs, s.instance.len);
                g->read(var, s.row, column);
                return MIB_FOUND;
            }
            if (inside && !next)
                return MIB_NO_INSTANCE;
        }
    }
    return MIB_NO_OBJECT;
}

mib_result mib_get(netsnmp_variable_list *var)
{
    return find(var, false);
}

bool mib_get_next(netsnmp_variable_list *var)
{
    return find(var, true) == MIB_FOUND;
}

void mib_describe_refusal(netsnmp_variable_list *var, const host_refusal *refusal,
                          mib_refusal_column column)
{
    name instance = column_name(refusal_group, column);
    append(&instance, refusal_index(refusal));
    snmp_set_var_objid(var, instance.arcs, instance.len);
    mib_read_refusal(var, refusal, column);
}
