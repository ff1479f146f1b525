/* What anyone can send: an octet of settings, then one message as it is. */
#include "judge.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uk_span in = {data, size};
    judge j;
    uk_pdu_type type;
    judge_open(&j, fuzz_octet(&in));
    judge_receive(&j, in, &type);
    judge_close(&j);
    return 0;
}
