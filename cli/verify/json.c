#include "json.h"

#include "credentials/store.h"
#include "pdu.h"
#include "usm/base/text.h"

#include <jansson.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum { LINES_MAX = 4096, HINTS_SIZE = VF_TOPIC_COUNT * (UK_HINT_SIZE + 2) };

enum { DIGITS_MAX = 20, NUMBERS_SIZE = 96 };

/*
 * An object without its numbers, which change from message to message. It is kept with room for
 * the frame before its other members, and for the rest after them.
 */
typedef struct {
    cli_entry entry;
    size_t len;
    char before[sizeof "{\"frame\":" + DIGITS_MAX];
    char members[];
} line;

/* All that a line depends on. It has no padding, and is used as far as its text goes. */
typedef struct {
    const char *file;
    cap_endpoint src;
    cap_endpoint dst;
    uint32_t error_status;
    uint8_t verdict;
    uint8_t level; /* 0 if it could not be read, as is the next */
    uint8_t pdu;
    uint8_t names_len;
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

static char *encode(const vf_finding *finding, const content *c)
{
    char src[CAP_ENDPOINT_SIZE];
    char dst[CAP_ENDPOINT_SIZE];
    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    char error[VF_ERROR_NAME_SIZE];
    /* clang-format off */
    json_t *object = cli_need(json_pack("{ss? ss? ss ss ss ss so* ss? ss? ss?}",
        "src", endpoint_or_null(&c->src, src),
        "dst", endpoint_or_null(&c->dst, dst),
        "user", uk_escape(finding->msg.user, user, sizeof user),
        "engine_id", uk_hex(finding->msg.engine, engine, sizeof engine),
        "verdict", vf_verdict_name(finding->verdict),
        "hint", (const char *)c->text + c->names_len,
        "file", c->file ? file_name(c->file) : NULL,
        "level", c->level ? uk_level_name(c->level) : NULL,
        "pdu", c->pdu ? vf_pdu_name(c->pdu) : NULL,
        "error_status", c->pdu == UK_PDU_RESPONSE ? vf_error_name(c->error_status, error) : NULL));
    /* clang-format on */
    char *text = cli_need(json_dumps(object, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_EMBED));
    json_decref(object);
    return text;
}

static line *line_for(vf_json *json, const vf_finding *finding, const char *file)
{
    const uk_message *msg = &finding->msg;
    content c;
    c.file = file;
    c.src = finding->captured->src;
    c.dst = finding->captured->dst;
    c.error_status = finding->has_pdu ? uk_error_status(&finding->pdu) : 0;
    c.verdict = (uint8_t)finding->verdict;
    c.level = (uint8_t)(msg->engine.data ? msg->level : 0);
    c.pdu = (uint8_t)(finding->has_pdu ? finding->pdu.type : 0);
    c.names_len = (uint8_t)cred_key(msg->user, msg->engine, c.text).len;
    char *end = join_hints(finding, (char *)c.text + c.names_len);
    uk_span key = uk_span_of(&c, (size_t)(end - (char *)&c));

    line *l = cli_map_find(&json->lines, key);
    if (l)
        return l;
    if (json->lines.table.count == LINES_MAX)
        cli_map_remove(&json->lines, cli_map_oldest(&json->lines));
    char *text = encode(finding, &c);
    l = cli_map_add(&json->lines, key, sizeof *l + strlen(text) + NUMBERS_SIZE);
    l->len = (size_t)(stpcpy(l->members, text) - l->members);
    free(text);
    return l;
}

/* Writes at least `width` digits that end at `end`, and returns their start. */
static char *digits_before(char *end, uint64_t number, int width)
{
    for (; number >= 10 || width > 1; number /= 100, width -= 2) {
        unsigned pair = (unsigned)(number % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    if (number || width > 0)
        *--end = (char)('0' + number);
    return end;
}

static char *put_number(char *out, uint32_t number)
{
    char *end = out + 1;
    for (uint64_t power = 10; power <= number; power *= 10)
        end++;
    digits_before(end, number, 1);
    return end;
}

static char *put_time(vf_json *json, char *out, cap_time time)
{
    enum { PLACES = 6 };
    if (!time.is_known)
        return stpcpy(out, "null");
    if (time.seconds != json->second || !json->second_len) {
        json->second = time.seconds;
        json->second_len =
            (size_t)(put_number(json->second_text, (uint32_t)time.seconds) - json->second_text);
    }
    memcpy(out, json->second_text, sizeof json->second_text);
    out += json->second_len;
    *out = '.';
    digits_before(out + 1 + PLACES, time.nanoseconds / 1000, PLACES);
    return out + 1 + PLACES;
}

void vf_json_print(vf_json *json, const vf_finding *finding, const char *file)
{
    static const char head[] = "{\"frame\":";
    const uk_message *msg = &finding->msg;
    line *l = line_for(json, finding, file);
    char *start = (char *)l + offsetof(line, members) - 1;
    *start = ',';
    start = digits_before(start, finding->captured->frame, 1);
    start = memcpy(start - (sizeof head - 1), head, sizeof head - 1);

    char *end = put_time(json, stpcpy(l->members + l->len, ",\"time\":"), finding->captured->time);
    if (msg->user.data) { /* which follows the clock */
        end = put_number(stpcpy(end, ",\"boots\":"), msg->time.boots);
        end = put_number(stpcpy(end, ",\"engine_time\":"), msg->time.time);
    } else {
        end = stpcpy(end, ",\"boots\":null,\"engine_time\":null");
    }
    end = stpcpy(end, "}\n");
    fwrite_unlocked(start, 1, (size_t)(end - start), stdout);
}

void vf_json_clear(vf_json *json)
{
    cli_map_clear(&json->lines);
}
