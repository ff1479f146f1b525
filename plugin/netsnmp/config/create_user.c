#include "create_user.h"

#include "netsnmp/tables/user_table.h"
#include "user_origins.h"
#include "user_parser.h"

#ifdef HOST_HAS_PARSE_LINE1
#define parse_line parse_line1
#endif

uk_key_cache host_key_cache;

static struct {
    const char *token;
    host_line_parser *stock;
} parsers[] = {{"createUser", NULL},
               {"usmUser", NULL},
               {"userSetAuthLocalKey", NULL},
               {"userSetPrivLocalKey", NULL}};

/* The host calls a handler only for its own token. */
static host_line_parser *stock_parser(const char *token)
{
    size_t i = 0;
    while (i + 1 < UK_COUNT(parsers) && strcasecmp(token, parsers[i].token) != 0)
        i++;
    return parsers[i].stock;
}

static void change_key(const char *token, char *text)
{
    const char *flaw = host_key_change_flaw(token, text);
    if (flaw)
        netsnmp_config_error("%s: %s", token, flaw);
    else
        stock_parser(token)(token, text);
}

static void add_user(const char *token, const char *text)
{
    const char *error = NULL;
    struct usmUser *user = host_user_parse(stock_parser(token), token, text,
                                           host.self_test_passed ? &host_key_cache : NULL, &error);
    if (error)
        netsnmp_config_error("%s: %s", token, error);
    if (!user || !host_origins_admit(token, text, user))
        usm_free_user(user);
    else if (host.is_reading)
        host_list_add_in_front(user);
    else
        usm_add_user(user);
}

static void parse_user(const char *token, char *text)
{
    if (host_token_makes_user(token))
        add_user(token, text);
    else
        change_key(token, text);
    host_lock();
    host_users_changed();
    host_unlock();
}

void host_create_user_install(void)
{
    for (size_t i = 0; i < UK_COUNT(parsers); i++) {
        struct config_line *handler = host_config_handler(parsers[i].token);
        if (handler && handler->parse_line && handler->parse_line != parse_user) {
            parsers[i].stock = handler->parse_line;
            handler->parse_line = parse_user;
            host_origins_activate();
        }
    }
}

void host_create_user_remove(void)
{
    for (size_t i = 0; i < UK_COUNT(parsers); i++) {
        struct config_line *handler = host_config_handler(parsers[i].token);
        if (handler && handler->parse_line == parse_user)
            handler->parse_line = parsers[i].stock;
    }
}
