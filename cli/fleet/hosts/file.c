#include "list.h"

#include "base/memory.h"
#include "command.h"
#include "hmac_core.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { FIRST_SIZE = 1 << 16 };

typedef struct {
    uint8_t *octets;
    size_t len;
    size_t size;
} content;

/* A list may hold passwords, so no copy is freed unwiped. A size of 0 drops it. */
static void resize(content *c, size_t size)
{
    uint8_t *old = c->octets;
    c->size = size;
    c->octets = size ? cli_zeroed(size) : NULL;
    if (old && size)
        memcpy(c->octets, old, c->len);
    if (old)
        hc_wipe(old, c->len);
    free(old);
}

/* NULL, or what went wrong. */
static const char *read_all(int fd, content *c)
{
    for (ssize_t count = 1; count > 0; c->len += (size_t)count) {
        if (c->len == FL_LIST_SIZE_MAX)
            return "a list must be smaller than 256 MiB";
        if (c->len == c->size)
            resize(c, c->size ? 2 * c->size : FIRST_SIZE);
        count = read(fd, c->octets + c->len, c->size - c->len);
        if (count < 0)
            return strerror(errno);
    }
    return NULL;
}

bool fl_hosts_read_file(fl_hosts *hosts, const char *path, fl_complaint *complain)
{
    bool is_stdin = strcmp(path, "-") == 0;
    const char *name = is_stdin ? "standard input" : path;
    int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    content c = {0};
    const char *error = fd < 0 ? strerror(errno) : read_all(fd, &c);
    if (fd >= 0 && !is_stdin)
        close(fd);
    if (error)
        complain(name, 0, true, error);
    bool ok = !error && fl_hosts_read_text(hosts, name, (uk_span){c.octets, c.len}, complain);
    if (ok && hosts->source[0])
        cli_error("%s: the hosts are taken from %s", name, hosts->source);
    resize(&c, 0);
    return ok;
}
