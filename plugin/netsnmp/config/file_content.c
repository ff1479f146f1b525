#include "file_content.h"

#include "netsnmp/host.h"
#include "usm/config/path.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

void host_content_free(host_content *content)
{
    if (content->text)
        hc_wipe(content->text, content->len);
    free(content->text);
    *content = (host_content){0};
}

/* Not with realloc(), which could leave a secret behind. */
static bool make_room(host_content *content, size_t size)
{
    host_content larger = {malloc(size + 1), content->len};
    if (!larger.text)
        return false;
    uk_span_copy((uint8_t *)larger.text, uk_span_of(content->text, content->len));
    host_content_free(content);
    *content = larger;
    return true;
}

static int read_all(int fd, host_content *content)
{
    struct stat status;
    if (fstat(fd, &status) != 0)
        return errno;
    if (status.st_size > HOST_CONTENT_MAX)
        return EFBIG;
    for (size_t size = (size_t)status.st_size + 1; content->len <= HOST_CONTENT_MAX; size *= 2) {
        if (!make_room(content, size))
            return ENOMEM;
        while (content->len < size) {
            ssize_t count = read(fd, content->text + content->len, size - content->len);
            if (count < 0 && errno == EINTR)
                continue;
            if (count <= 0)
                return count < 0 ? errno : 0;
            content->len += (size_t)count;
        }
    }
    return EFBIG;
}

int host_content_read(const char *path, host_content *content)
{
    *content = (host_content){0};
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (fd < 0)
        return errno;
    fcntl(fd, F_SETFL, 0); /* only the wait for a pipe's writer was to be avoided */
    int failure = read_all(fd, content);
    close(fd);
    if (failure)
        host_content_free(content);
    return failure;
}

bool host_paths_meet(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool host_paths_would_meet(const char *a, const char *b)
{
    char folder_a[PATH_MAX];
    char folder_b[PATH_MAX];
    return strcmp(a, b) == 0 || host_paths_meet(a, b) ||
           (strcmp(uk_path_name(a), uk_path_name(b)) == 0 && uk_path_beside(a, ".", folder_a) &&
            uk_path_beside(b, ".", folder_b) && host_paths_meet(folder_a, folder_b));
}

bool host_path_is_saved(const char *path, const char *type)
{
    if (host_paths_meet(path, getenv("SNMP_PERSISTENT_FILE")))
        return true;
    const char *name = uk_path_name(path);
    if (strncmp(name, type, strlen(type)) != 0)
        return false;
    const char *ending = name + strlen(type);
    size_t digits = ending[0] == '.' ? strspn(ending + 1, "0123456789") : 0;
    char folder[PATH_MAX];
    return strcmp(ending + (digits ? 1 + digits : 0), ".conf") == 0 &&
           uk_path_beside(path, ".", folder) && host_paths_meet(folder, get_persistent_directory());
}
