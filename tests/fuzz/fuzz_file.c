/* Whole inputs: the choice of a format, gzip, pcap, pcapng and the octets of messages. */
#include "sink.h"

#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_CHECK(uk_init());
    char path[64];
    int fd = memfd_create("input", 0);
    FUZZ_CHECK(fd >= 0 && write(fd, data, size) == (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);

    uint64_t sum = 0;
    cap_sink sink = fuzz_sink(&sum);
    char error[CAP_ERROR_SIZE] = "";
    cap_result result = cap_read_file(path, &sink, error);
    FUZZ_CHECK(result != CAP_STOPPED && (result == CAP_READ_ALL) == !*error);
    close(fd);
    return 0;
}
