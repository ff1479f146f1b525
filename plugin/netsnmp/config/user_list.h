/*
 * Adds many users to the host's list in linear time. The host keeps that list sorted,
 * and so walks it for each addition. Its lookups need no order, however: while the
 * configuration is read, new users go in front, and the order is restored after.
 */
#ifndef HOST_USER_LIST_H
#define HOST_USER_LIST_H

struct usmUser;

typedef void host_line_parser(const char *token, char *text);

/* Runs a parser of the host's that adds a user, and returns that user instead; or NULL. */
struct usmUser *host_list_catch_user(host_line_parser *parser, const char *token, char *text);

/* The newest of a name and engine is found first. */
void host_list_add_in_front(struct usmUser *user);

/* Leaves the list as the host would have made it. */
void host_list_restore_order(void);

#endif
