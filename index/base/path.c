#include "index/base/path.h"

#include "index/base/buffer.h"
#include "index/base/strings.h"

char *path_join(const char *folder, const char *name) {
    struct buffer path = {0};
    buffer_append_text(&path, folder);
    if (*folder && *name && path.data[path.length - 1] != '/')
        buffer_append_byte(&path, '/');
    buffer_append_text(&path, name);
    return buffer_detach(&path);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_parent(const char *path) {
    const char *slash = strrchr(path, '/');
    return memory_copy(path, !slash ? 0 : slash == path ? 1 : (size_t)(slash - path));
}

const char *path_below(const char *folder, const char *path) {
    size_t length = strlen(folder);
    if (strncmp(path, folder, length) != 0)
        return NULL;
    if (!length || folder[length - 1] == '/' || !path[length])
        return path + length;
    return path[length] == '/' ? path + length + 1 : NULL;
}

void path_normalize(char *path) {
    size_t kept = 0;
    for (const char *at = path + strspn(path, "/"); *at; at += strspn(at, "/")) {
        size_t length = strcspn(at, "/");
        if (length == 2 && at[0] == '.' && at[1] == '.') {
            while (kept && path[--kept] != '/') {
            }
        } else if (length != 1 || at[0] != '.') {
            path[kept++] = '/';
            memmove(path + kept, at, length);
            kept += length;
        }
        at += length;
    }
    if (!kept)
        path[kept++] = '/';
    path[kept] = '\0';
}

const char *path_home(void) {
    const char *home = getenv("HOME");
    return home && *home == '/' ? home : NULL;
}

char *path_user(const char *variable, const char *fallback, const char *name) {
    /* The XDG specification has relative values ignored. */
    const char *folder = getenv(variable);
    if (folder && *folder == '/')
        return path_join(folder, name);
    return path_home() ? string_format("%s/%s/%s", path_home(), fallback, name) : NULL;
}
