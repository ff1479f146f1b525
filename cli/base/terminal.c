#include "terminal.h"

#include "command.h"
#include "usm/store/address.h"

#include <sys/ioctl.h>
#include <stdlib.h>
#include <unistd.h>

enum { USUAL_WIDTH = 80 };

size_t cli_width(void)
{
    const char *columns = getenv("COLUMNS");
    uint32_t wanted = 0;
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0)
        return SIZE_MAX;
    if (columns && uk_decimal_parse(uk_span_of_text(columns), UINT16_MAX, &wanted) && wanted)
        return wanted;
    return size.ws_col ? size.ws_col : USUAL_WIDTH;
}

void cli_put_wrapped(const char *text, size_t column, size_t indent)
{
    size_t width = cli_width();
    while (*text) {
        size_t gap = strspn(text, " ");
        size_t len = gap + strcspn(text + gap, " ");
        if (gap && column > indent && column + len > width) {
            printf("\n%*s", (int)indent, "");
            column = indent;
            text += gap;
            len -= gap;
        }
        fwrite(text, 1, len, stdout);
        column += len;
        text += len;
    }
}

bool cli_claim_stdin(const char *path, const char *option)
{
    static const char *owner;
    if (strcmp(path, "-") != 0 && strcmp(path, "/dev/stdin") != 0)
        return true;
    if (owner) {
        cli_error("standard input can be read only once, but both %s and %s ask for it; give one "
                  "of them a file",
                  owner, option);
        return false;
    }
    owner = option;
    return true;
}
