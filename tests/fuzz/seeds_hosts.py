"""Lists for fuzz_hosts.c."""
from host_lists import READ, REFUSED


def seeds():
    for text in ("# core\n192.0.2.1\ntcp:sw1.example:1161 rack 2\nudp6:[fe80::1%eth0]:161\n",
                 'Title\nName,IP Address,Port\n"a, ""b""\nc",2001:db8::1,161\nx,,\n',
                 "sep=;\r\nhost;site\r\nsw1;1,5\r\n", "a\t192.0.2.1\t192.0.2.0/24\n"):
        for encoding in ("utf-8-sig", "utf-16"):
            yield text.encode(encoding)
    for text, _ in [*READ.values(), *REFUSED.values()]:
        yield text.encode()
