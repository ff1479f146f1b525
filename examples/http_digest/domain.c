/* Section 2's `domain`: the URLs for which a challenge may be answered. */
#include "http_digest.h"

#include <string.h>
#include <strings.h>

/* Origins are compared whole: as a mere prefix, "http://a.example" fits "http://a.example.net". */
typedef struct {
    const char *origin; /* scheme, host and any port but the default */
    size_t origin_len;
    const char *path;
} location;

/* `url` ends at a blank or NUL. */
static bool locate(const char *url, location *out)
{
    bool secure = strncasecmp(url, "https://", 8) == 0;
    if (!secure && strncasecmp(url, "http://", 7) != 0)
        return false;
    size_t len = secure ? 8 : 7;
    len += strcspn(url + len, "/?# \t");
    *out = (location){url, len, url + len};
    const char *port = secure ? ":443" : ":80";
    if (strncmp(out->path - strlen(port), port, strlen(port)) == 0)
        out->origin_len -= strlen(port);
    return true;
}

static bool covers(location prefix, location url)
{
    return prefix.origin_len == url.origin_len &&
           strncasecmp(prefix.origin, url.origin, url.origin_len) == 0 &&
           strncmp(prefix.path, url.path, strcspn(prefix.path, " \t")) == 0;
}

bool hd_in_domain(const char *domain, const char *issuer, const char *url)
{
    location root;
    location wanted;
    if (!locate(issuer, &root) || !locate(url, &wanted))
        return false;
    root.path = "";
    domain += strspn(domain, " \t");
    if (!*domain)
        return covers(root, wanted);
    for (; *domain; domain += strspn(domain, " \t")) {
        location entry = {root.origin, root.origin_len, domain};
        if ((*domain == '/' || locate(domain, &entry)) && covers(entry, wanted))
            return true;
        domain += strcspn(domain, " \t");
    }
    return false;
}
