#include "text.h"

#include <strings.h>

static const char digits[] = "0123456789abcdef";

static char *put_hex(char *out, uint8_t octet)
{
    out[0] = digits[octet >> 4];
    out[1] = digits[octet & 15];
    return out + 2;
}

char *uk_hex(uk_span octets, char *out, size_t size)
{
    char *end = out;
    for (size_t i = 0; i < octets.len && UK_HEX_SIZE(i + 1) <= size; i++)
        end = put_hex(end, octets.data[i]);
    *end = '\0';
    return out;
}

char *uk_escape(uk_span octets, char *out, size_t size)
{
    char *end = out;
    for (size_t i = 0; i < octets.len; i++) {
        uint8_t c = octets.data[i];
        bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '=';
        if ((size_t)(end - out) + (plain ? 1 : 4) >= size)
            break;
        if (plain) {
            *end++ = (char)c;
        } else {
            *end++ = '\\';
            *end++ = 'x';
            end = put_hex(end, c);
        }
    }
    *end = '\0';
    return out;
}

static int digit_value(char c)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    int lower = c | ' ';
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

bool uk_unhex(const char *text, uint8_t *out, size_t max, size_t *len)
{
    if (strncasecmp(text, "0x", 2) == 0)
        text += 2;
    size_t count = 0;
    for (; *text; text += 2) {
        int high = digit_value(text[0]);
        int low = digit_value(text[1]);
        if (high < 0 || low < 0 || count == max)
            return false;
        out[count++] = (uint8_t)(high << 4 | low);
    }
    *len = count;
    return count > 0;
}
