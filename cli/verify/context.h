/* The context of a request, which is a cause of failure that no key explains. */
#ifndef VF_CONTEXT_H
#define VF_CONTEXT_H

#include "finding.h"

enum { VF_CONTEXT_MAX = 32, VF_ADVICE_SIZE = 4 * VF_CONTEXT_MAX + 256 };

/* Longer names, which RFC 3411 does not allow, are cut. */
typedef struct {
    bool is_known; /* not where the PDU stays encrypted */
    uint8_t name_len;
    uint8_t engine_len;
    uint8_t name[VF_CONTEXT_MAX];
    uint8_t engine[VF_CONTEXT_MAX];
} vf_context;

void vf_read_context(const vf_finding *finding, vf_context *context);

/* Both return `text`, a clause of a hint. */
const char *vf_context_and_silence(const vf_context *asked, char text[VF_ADVICE_SIZE]);
const char *vf_context_and_denial(const vf_context *asked, char text[VF_ADVICE_SIZE]);

/* A hint for a Response that its manager may drop. NULL if the two are alike, or one is unknown. */
const char *vf_compare_contexts(const vf_context *asked, const vf_context *answered);

#endif
