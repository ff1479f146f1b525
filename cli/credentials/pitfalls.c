#include "pitfalls.h"

/* Enough to tell UTF-8 from a code page. */
bool cred_is_utf8(uk_span text)
{
    int due = 0;
    for (size_t i = 0; i < text.len; i++) {
        uint8_t c = text.data[i];
        if (((c & 0xc0) == 0x80) != (due > 0) || c == 0xc0 || c == 0xc1 || c > 0xf4)
            return false;
        due = due ? due - 1 : (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);
    }
    return due == 0;
}

bool cred_has_curly_quote(uk_span text)
{
    static const char *const quotes[] = {"\u2018", "\u2019", "\u201a", "\u201c",
                                         "\u201d", "\u201e", "\u00ab", "\u00bb"};
    for (size_t i = 0; i < UK_COUNT(quotes); i++) {
        size_t len = strlen(quotes[i]);
        if (text.len >= len && (memcmp(text.data, quotes[i], len) == 0 ||
                                memcmp(text.data + text.len - len, quotes[i], len) == 0))
            return true;
    }
    return text.len && text.data[0] >= 0x91 && text.data[0] <= 0x94; /* in Windows-1252 */
}

const char *cred_pitfall_of_word(uk_span word)
{
    if (cred_has_curly_quote(word))
        return "typographic (curly) quotes are taken as part of the passphrase or name, here and "
               "in Net-SNMP; type plain quotes in their place";
    if (!cred_is_utf8(word))
        return "a name or passphrase is not UTF-8, and is used octet for octet; if the devices "
               "use UTF-8, save this file as UTF-8";
    return NULL;
}

const char *cred_pitfall_of_user(const uk_user_line *line)
{
    const uk_secret *secrets[] = {&line->auth_secret, &line->priv_secret};
    const char *found = cred_pitfall_of_word(uk_span_of_text(line->name));
    for (size_t i = 0; i < UK_COUNT(secrets) && !found; i++)
        if (secrets[i]->kind == UK_PASSPHRASE)
            found = cred_pitfall_of_word((uk_span){secrets[i]->octets, secrets[i]->len});
    return found;
}

const char *cred_pitfall_of_default(char letter, const char *text)
{
    bool is_protocol = letter == 'a' || letter == 'x';
    size_t len = strlen(text);
    if (is_protocol && strpbrk(text, "\"'\\"))
        return "Net-SNMP would not read this line, as it takes the quotes as part of the "
               "protocol's name; remove them";
    if (is_protocol && strpbrk(text, " \t"))
        return "Net-SNMP would not read this line, as it takes a trailing comment or word as part "
               "of the protocol's name; move it to a line of its own";
    /* A value of several words may well have a # of its own. */
    const char *second_word = text + strcspn(text, " \t");
    second_word += strspn(second_word, " \t");
    if (*text != '"' && (*second_word == '#' || strstr(text, " # ")))
        return "what looks like a trailing comment is taken as part of the value, here and in "
               "Net-SNMP; move it to a line of its own, or put the value in double quotes";
    if (len > 1 && *text == '\'' && text[len - 1] == '\'')
        return "single quotes are taken as part of the value, here and in Net-SNMP; use double "
               "quotes";
    return cred_pitfall_of_word(uk_span_of_text(text));
}

const char *cred_pitfall_of_file(const cli_lines *lines)
{
    if (lines->encoding == CLI_UTF16_LE || lines->encoding == CLI_UTF16_BE)
        return "Net-SNMP would not read this file, as it is in UTF-16; save it as UTF-8 without a "
               "byte-order mark";
    if (lines->has_lone_cr)
        return "Net-SNMP would not read this file as we do, as it ends no line at a lone carriage "
               "return; save it with Unix line ends";
    return NULL;
}
