/*
 * attached_user ADDRESS NAME KEY: a GET from a session whose only key is in its sessUser.
 * KEY is a localized SHA key in hex. Exits with 77 where Net-SNMP has no such field.
 */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

#ifdef SNMP_FLAGS_SESSION_USER
static int get(char *address, char *name, const char *key)
{
    static const oid location[] = {1, 3, 6, 1, 2, 1, 1, 6, 0};
    struct usmUser *user = usm_create_user();
    size_t room = 0;
    if (!user || !snmp_hex_to_binary(&user->authKey, &room, &user->authKeyLen, 1, key))
        return 2;
    user->authProtocol[user->authProtocolLen - 1] = 3; /* usmHMACSHAAuthProtocol */

    netsnmp_session s;
    snmp_sess_init(&s);
    s.version = SNMP_VERSION_3;
    s.securityLevel = SNMP_SEC_LEVEL_AUTHNOPRIV;
    s.peername = address;
    s.securityName = name;
    s.securityNameLen = strlen(name);
    s.sessUser = user;
    s.flags |= SNMP_FLAGS_USER_CREATED; /* or the host would make another */
    void *session = snmp_sess_open(&s);
    if (!session)
        return 2;
    snmp_sess_session(session)->sessUser->userStatus = RS_ACTIVE;

    netsnmp_pdu *request = snmp_pdu_create(SNMP_MSG_GET);
    netsnmp_pdu *response = NULL;
    snmp_add_null_var(request, location, OID_LENGTH(location));
    return snmp_sess_synch_response(session, request, &response) != STAT_SUCCESS;
}
#endif

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    init_snmp("attached_user");
#ifdef SNMP_FLAGS_SESSION_USER
    return get(argv[1], argv[2], argv[3]);
#else
    (void)argv;
    return 77;
#endif
}
