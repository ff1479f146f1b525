#include "output.h"

#include "capture/capture.h"
#include "command.h"

#include <errno.h>
#include <fcntl.h>
#include <pcap/pcap.h>
#include <unistd.h>

enum { MODE = 0600 };

static bool holds_foreign_capture(const char *path)
{
    union {
        struct pcap_file_header header;
        uint8_t octets[512];
    } start = {0};
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t len = fd < 0 ? 0 : read(fd, &start, sizeof start);
    if (fd >= 0)
        close(fd);
    return len > 0 && cap_is_known_format((uk_span){start.octets, (size_t)len}) &&
           start.header.snaplen != VF_SNAP_LENGTH;
}

/* NULL if the file may be written. */
static const char *check_inputs(const vf_options *options, const struct stat *output)
{
    static const char is_input[] = "it is also an input, which is never overwritten";
    if (options->output_has_credentials)
        return is_input;
    for (size_t i = 0; i < options->capture_count; i++) {
        const char *path = options->captures[i];
        struct stat input;
        if ((strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(path, &input)) != 0)
            continue;
        if (cap_is_same_file(&input, output))
            return is_input;
        if (S_ISFIFO(input.st_mode) && S_ISREG(output->st_mode) &&
            holds_foreign_capture(options->output))
            return "it holds a capture, which may be the input that feeds the pipe; remove it "
                   "first, or name another file";
    }
    return NULL;
}

/* What else would go to standard output moves to standard error. */
static int take_stdout(const char **error)
{
    if (isatty(STDOUT_FILENO)) {
        *error = "a capture is not written to a terminal";
        return -1;
    }
    int fd = dup(STDOUT_FILENO);
    return fd < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0 ? -1 : fd;
}

int vf_open_output(const vf_options *options)
{
    const char *error = NULL;
    struct stat status;
    bool is_stdout = strcmp(options->output, "-") == 0;
    if ((is_stdout ? fstat(STDOUT_FILENO, &status) : stat(options->output, &status)) == 0)
        error = check_inputs(options, &status);
    int fd = error       ? -1
             : is_stdout ? take_stdout(&error)
                         : open(options->output, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY, MODE);
    /* Again, since an input that was missing may be the file that has now been made. */
    if (fd >= 0 && fstat(fd, &status) == 0 && (error = check_inputs(options, &status))) {
        close(fd);
        fd = -1;
    }
    if (fd < 0)
        cli_error("-w %s: %s", options->output, error ? error : strerror(errno));
    return fd;
}

bool vf_empty_output(int fd)
{
    struct stat status;
    bool appends = fcntl(fd, F_GETFL) & O_APPEND; /* as the shell was told to */
    return fstat(fd, &status) == 0 &&
           (!S_ISREG(status.st_mode) ||
            (fchmod(fd, MODE) == 0 && (appends || ftruncate(fd, 0) == 0)));
}
