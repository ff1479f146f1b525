#include "items.h"

#include "base/memory.h"
#include "netsnmp/lifecycle/record_format.h"
#include "usm/base/text.h"

#include <stdlib.h>

enum { FIELD_MAX = 512, ITEMS_MAX = 1 << 20, COUNTERS_MAX = 64 };

/* Cuts one that is too long. NULL if it has no end. */
static const char *next_field(char **at, const char *end)
{
    char *field = *at;
    char *stop = memchr(field, '\0', (size_t)(end - field));
    if (!stop)
        return NULL;
    if (stop - field > FIELD_MAX)
        memcpy(field + FIELD_MAX - 3, "...", sizeof "...");
    *at = stop + 1;
    return field;
}

static bool next_item(char **at, const char *end, st_item *item)
{
    const char *fields[HOST_FIELD_COUNT];
    char kind = *(*at)++;
    for (size_t i = 0; i < HOST_FIELD_COUNT; i++)
        if (!(fields[i] = next_field(at, end)))
            return false;
    *item = (st_item){
        .kind = kind,
        .name = fields[HOST_FIELD_NAME],
        .text = fields[HOST_FIELD_TEXT],
        .file = fields[HOST_FIELD_FILE],
        .number = strtoull(fields[HOST_FIELD_NUMBER], NULL, 10),
        .address = strtoull(fields[HOST_FIELD_ADDRESS], NULL, 10),
    };
    return true;
}

static int in_order(const void *left, const void *right)
{
    const st_item *a = left;
    const st_item *b = right;
    int order = a->kind != b->kind ? a->kind - b->kind : strcmp(a->file, b->file);
    if (!order)
        order = (a->number > b->number) - (a->number < b->number);
    if (!order)
        order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->text, b->text);
}

bool st_items_parse(st_items *items, char *text, size_t size)
{
    size_t most = size / (1 + HOST_FIELD_COUNT) + 1;
    most = most < ITEMS_MAX ? most : ITEMS_MAX;
    *items = (st_items){text, cli_zeroed(most * sizeof(st_item)), 0};
    for (char *at = text; at < text + size; items->count++)
        if (items->count == most || !next_item(&at, text + size, &items->list[items->count]))
            return false;
    qsort(items->list, items->count, sizeof(st_item), in_order);
    return true;
}

void st_items_clear(st_items *items)
{
    free(items->text);
    free(items->list);
    *items = (st_items){0};
}

json_t *st_string(const char *text)
{
    char escaped[UK_ESCAPED_SIZE(FIELD_MAX)];
    json_t *string = json_string(text);
    return string ? string : json_string(uk_escape(uk_span_of_text(text), escaped, sizeof escaped));
}

static json_t *integer(uint64_t number)
{
    return json_integer((json_int_t)(number < INT64_MAX ? number : INT64_MAX));
}

static json_t *user_of(const st_item *item)
{
    bool has_file = item->file[0] != '\0';
    return json_pack("{so so so so so}", "user", st_string(item->name), "protocols",
                     st_string(item->text), "file", has_file ? st_string(item->file) : json_null(),
                     "line", has_file ? integer(item->number) : json_null(), "served",
                     integer(item->count));
}

/* A process does not get to choose a row's other keys, such as its state. */
static bool is_fact(const char *name)
{
    return strcmp(name, "crypto") == 0 || strcmp(name, "kernel") == 0 ||
           strcmp(name, "lockout") == 0;
}

static bool is_word(const char *name)
{
    return *name && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz-")];
}

void st_items_describe(const st_items *items, size_t room, json_t *row)
{
    json_t *counters = cli_need(json_object());
    json_t *policy = cli_need(json_array());
    json_t *users = cli_need(json_array());
    size_t listed = 0;
    int failed = 0;
    for (const st_item *item = items->list; item < items->list + items->count; item++) {
        if (item->kind == HOST_ITEM_FACT && is_fact(item->name))
            failed |= json_object_set_new(row, item->name, st_string(item->text));
        else if (item->kind == HOST_ITEM_COUNTER && is_word(item->name) &&
                 json_object_size(counters) < COUNTERS_MAX)
            failed |= json_object_set_new(counters, item->name, integer(item->count));
        else if (item->kind == HOST_ITEM_POLICY && listed++ < room)
            failed |=
                json_array_append_new(policy, json_pack("{so so}", "token", st_string(item->name),
                                                        "value", st_string(item->text)));
        else if (item->kind == HOST_ITEM_USER && listed++ < room)
            failed |= json_array_append_new(users, user_of(item));
    }
    failed |= json_object_set_new(row, "counters", counters);
    failed |= json_object_set_new(row, "policy", policy);
    failed |= json_object_set_new(row, "users", users);
    failed |= json_object_set_new(row, "omitted", integer(listed > room ? listed - room : 0));
    cli_need(failed ? NULL : row);
}
