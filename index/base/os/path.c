#include "index/base/os/path.h"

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

size_t path_folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) : 0;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot : "";
}

bool path_shares_folder(const char *a, const char *b) {
    size_t length = path_folder_length(a);
    return length == path_folder_length(b) && memcmp(a, b, length) == 0;
}

int path_nearness(const char *from, const char *other) {
    enum { SHARED_FOLDER = 4096 };
    int nearness = 0;
    for (; *from && *from == *other; from++, other++)
        nearness += *from == '/' ? SHARED_FOLDER : 0;
    for (; *other; other++)
        nearness -= *other == '/';
    return nearness;
}

char *path_follow(const char *folder, const char *relative) {
    struct buffer path = {0};
    buffer_append_text(&path, folder);
    for (size_t length; *relative; relative += length + (relative[length] == '/')) {
        length = strcspn(relative, "/");
        bool up = length == 2 && string_starts_with(relative, "..");
        if (up && !path.length) {
            buffer_release(&path);
            return NULL;
        }
        if (up)
            buffer_resize(&path, path_folder_length(path.data));
        else if (length > 1 || (length && *relative != '.'))
            buffer_format(&path, "%s%.*s", path.length ? "/" : "", (int)length, relative);
    }
    return buffer_detach(&path);
}

unsigned path_depth(const char *path) {
    unsigned depth = 0;
    for (; (path = strchr(path, '/')); path++)
        depth++;
    return depth;
}

bool path_holds_home(const char *folder) {
    char *home = path_home() ? realpath(path_home(), NULL) : NULL;
    bool holds = home && path_below(folder, home);
    free(home);
    return holds;
}
