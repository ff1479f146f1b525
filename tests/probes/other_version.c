/* Preloaded into a program, makes its Net-SNMP claim to be of another series. */
const char *netsnmp_get_version(void);

const char *netsnmp_get_version(void)
{
    return "5.99.1";
}
