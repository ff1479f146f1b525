#include "create_user.h"

#include "config.h"
#include "user_list.h"
#include "netsnmp/peers/user_table.h"

#ifdef HOST_HAS_PARSE_LINE1
#define parse_line parse_line1
#endif

uk_key_cache host_key_cache;

static host_line_parser parse_create_user;
static host_line_parser parse_usm_user;

enum { CREATE_USER, USM_USER };

static struct {
    const char *token;
    host_line_parser *ours;
    host_line_parser *stock;
} parsers[] = {
    [CREATE_USER] = {"createUser", parse_create_user, NULL},
    [USM_USER] = {"usmUser", parse_usm_user, NULL},
};

static void add_user(host_line_parser *stock, const char *token, char *text)
{
    if (host_config_is_being_read())
        host_list_add_in_front(stock, token, text);
    else
        stock(token, text);
    host_lock();
    host_users_changed();
    host_unlock();
}

static void parse_usm_user(const char *token, char *text)
{
    add_user(parsers[USM_USER].stock, token, text);
}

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
    add_user(parsers[CREATE_USER].stock, token, text);
    hc_wipe(&line, sizeof line);
    hc_wipe(with_keys, sizeof with_keys);
}

static struct config_line *find_handler(const char *token)
{
    struct config_line *handler = host_config_handlers();
    while (handler && strcmp(handler->config_token, token) != 0)
        handler = handler->next;
    return handler;
}

void host_create_user_install(void)
{
    for (size_t i = 0; i < UK_COUNT(parsers); i++) {
        struct config_line *handler = find_handler(parsers[i].token);
        if (handler && handler->parse_line && handler->parse_line != parsers[i].ours) {
            parsers[i].stock = handler->parse_line;
            handler->parse_line = parsers[i].ours;
        }
    }
}

void host_create_user_remove(void)
{
    for (size_t i = 0; i < UK_COUNT(parsers); i++) {
        struct config_line *handler = find_handler(parsers[i].token);
        if (handler && handler->parse_line == parsers[i].ours)
            handler->parse_line = parsers[i].stock;
    }
}
