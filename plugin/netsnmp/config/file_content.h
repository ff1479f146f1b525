/* One configuration file: what it holds, and whether the host saves its state there. */
#ifndef HOST_FILE_CONTENT_H
#define HOST_FILE_CONTENT_H

#include <stdbool.h>
#include <stddef.h>

enum { HOST_CONTENT_MAX = 1 << 28 };

/* `text` has room for a NUL after `len` octets. */
typedef struct {
    char *text;
    size_t len;
} host_content;

/* All of the file or nothing of it. Returns 0 or an errno. Freeing wipes it. */
int host_content_read(const char *path, host_content *content);
void host_content_free(host_content *content);

/* Whether both exist and are one file, by whatever names. */
bool host_paths_meet(const char *a, const char *b);

/* Whether they name one file, which need not exist yet. */
bool host_paths_would_meet(const char *a, const char *b);

/* Whether it is the persistent file of the program with this type, or a backup of that. */
bool host_path_is_saved(const char *path, const char *type);

#endif
