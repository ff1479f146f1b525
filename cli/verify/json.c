#include "json.h"

#include "credentials/store.h"
#include "usm/base/text.h"

#include <jansson.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum { LINES_MAX = 4096, HINTS_SIZE = VF_TOPIC_COUNT * (UK_HINT_SIZE + 2) };

enum { DIGITS_MAX = 20 };

/* The text of an object whose first member is "frame":0, and room to print it with another number.
 */
typedef struct {
    cap_entry entry;
    char *text;
    size_t head_len; /* up to that 0 */
    char *tail;      /* from behind it */
    size_t tail_len;
    char room[];
} line;

/* All that a line depends on. It has no padding, and is used as far as its text goes. */
typedef struct {
    const char *file;
    cap_endpoint src;
    cap_endpoint dst;
    uint16_t verdict;
    uint16_t names_len;
    uint8_t text[CRED_KEY_SIZE + HINTS_SIZE]; /* the user and engine, then the hint */
} content;

static char *join_hints(const vf_finding *finding, char *out)
{
    char *end = out;
    *end = '\0';
    for (vf_topic topic = 0; topic < VF_TOPIC_COUNT; topic++)
        if (finding->hints[topic])
            end = stpcpy(stpcpy(end, end == out ? "" : ". "), finding->hints[topic]);
    return end;
}

static const char *endpoint_or_null(const cap_endpoint *endpoint, char out[CAP_ENDPOINT_SIZE])
{
    return endpoint->ip_version ? cap_endpoint_text(endpoint, out) : NULL;
}

/* A file's name need not be UTF-8. */
static json_t *file_name(const char *file)
{
    char escaped[UK_ESCAPED_SIZE(PATH_MAX)];
    json_t *name = json_string(file);
    return name ? name : json_string(uk_escape(uk_span_of_text(file), escaped, sizeof escaped));
}

static char *encode(const vf_finding *finding, const char *hint, const char *file)
{
    char src[CAP_ENDPOINT_SIZE];
    char dst[CAP_ENDPOINT_SIZE];
    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    json_t *object = cap_need(json_pack(
        "{si ss? ss? ss ss ss ss so*}", "frame", 0, "src",
        endpoint_or_null(&finding->captured->src, src), "dst",
        endpoint_or_null(&finding->captured->dst, dst), "user",
        uk_escape(finding->msg.user, user, sizeof user), "engine_id",
        uk_hex(finding->msg.engine, engine, sizeof engine), "verdict",
        vf_verdict_name(finding->verdict), "hint", hint, "file", file ? file_name(file) : NULL));
    char *text = cap_need(json_dumps(object, JSON_COMPACT | JSON_ENSURE_ASCII));
    json_decref(object);
    return text;
}

static void drop_oldest(vf_json *json)
{
    free(((line *)json->lines.oldest)->text);
    cap_map_remove(&json->lines, json->lines.oldest);
}

static const line *add_line(vf_json *json, uk_span key, char *text)
{
    line *l = cap_map_add(&json->lines, key, sizeof *l + DIGITS_MAX + strlen(text));
    l->text = text;
    l->head_len = strcspn(text, "0");
    l->tail = l->room + l->head_len + DIGITS_MAX;
    l->tail_len = strlen(text) - l->head_len;
    *stpcpy(l->tail, text + l->head_len + 1) = '\n';
    return l;
}

static const line *line_for(vf_json *json, const vf_finding *finding, const char *file)
{
    content c;
    c.file = file;
    c.src = finding->captured->src;
    c.dst = finding->captured->dst;
    c.verdict = (uint16_t)finding->verdict;
    c.names_len = (uint16_t)cred_key(finding->msg.user, finding->msg.engine, c.text).len;
    char *hint = (char *)c.text + c.names_len;
    uk_span key = uk_span_of(&c, (size_t)(join_hints(finding, hint) - (char *)&c));

    const line *known = cap_map_find(&json->lines, key);
    if (known)
        return known;
    if (json->lines.table.count == LINES_MAX)
        drop_oldest(json);
    return add_line(json, key, encode(finding, hint, file));
}

void vf_json_print(vf_json *json, const vf_finding *finding, const char *file)
{
    const line *l = line_for(json, finding, file);
    char *start = l->tail;
    for (uint64_t rest = finding->captured->frame; rest; rest /= 10)
        *--start = (char)('0' + rest % 10);
    start = memcpy(start - l->head_len, l->text, l->head_len);
    fwrite_unlocked(start, 1, (size_t)(l->tail - start) + l->tail_len, stdout);
}

void vf_json_clear(vf_json *json)
{
    while (json->lines.oldest)
        drop_oldest(json);
}
