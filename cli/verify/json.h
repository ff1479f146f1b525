/* The output for scripts: one JSON object per message. */
#ifndef VF_JSON_H
#define VF_JSON_H

#include "base/map.h"
#include "finding.h"

/* Starts zeroed. */
typedef struct {
    cli_map lines; /* already encoded, since most differ from an earlier one only in numbers */
    int64_t second;
    size_t second_len;
    char second_text[16];
} vf_json;

/* `file` is NULL if there is only one. */
void vf_json_print(vf_json *json, const vf_finding *finding, const char *file);
void vf_json_clear(vf_json *json);

#endif
