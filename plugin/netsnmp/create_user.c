#include "create_user.h"

#include "user_table.h"

uk_key_cache host_key_cache;

static void (*stock_parser)(const char *token, char *text);

/* The host takes any word that starts with "default" for that keyword, even a passphrase. */
static bool host_reads_as_we_do(const char *text, const uk_user_line *line)
{
    return line->auth && !strstr(text, "default");
}

/* Hands the host the same line with master keys for passphrases; any doubtful line, as it is. */
static void parse_create_user(const char *token, char *text)
{
    uk_user_line line;
    char with_keys[UK_USER_LINE_SIZE];
    if (!uk_user_line_parse(text, &line) && host_reads_as_we_do(text, &line) &&
        host.self_test_passed && uk_user_line_derive(&line, &host_key_cache)) {
        uk_user_line_format(&line, with_keys);
        text = with_keys;
    }
    stock_parser(token, text);
    hc_wipe(&line, sizeof line);
    hc_wipe(with_keys, sizeof with_keys);

    host_lock();
    host_users_changed();
    host_unlock();
}

static struct config_line *find_handler(void)
{
    struct config_line *handler = host_config_handlers();
    while (handler && strcmp(handler->config_token, "createUser") != 0)
        handler = handler->next;
    return handler;
}

void host_create_user_install(void)
{
    struct config_line *handler = find_handler();
    if (handler && handler->parse_line != parse_create_user) {
        stock_parser = handler->parse_line;
        handler->parse_line = parse_create_user;
    }
}

void host_create_user_remove(void)
{
    struct config_line *handler = find_handler();
    if (handler && handler->parse_line == parse_create_user)
        handler->parse_line = stock_parser;
}
