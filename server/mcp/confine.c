#include "server/mcp/confine.h"

#include "index/base/os/path.h"
#include "index/base/strings.h"

char *confine_path(const char *root, const char *given, struct error *error) {
    char *joined = path_join(*given == '/' ? "" : root, given);
    /* ".." is taken as text, so that `../outside/../root` cannot probe for a folder. */
    path_normalize(joined);
    char *resolved = realpath(joined, NULL),
         *relative = resolved ? string_copy(path_below(root, resolved)) : NULL;
    if (!relative)
        error_format(error, ERROR_INVALID,
                     path_below(root, joined)
                         ? "`path`: %s does not exist, or is a link to outside the workspace"
                         : "`path`: %s is outside the workspace",
                     given);
    free(resolved);
    free(joined);
    return relative;
}

bool confine_is_outside(const char *root, const char *path) {
    char *existing = path_join(root, path), *resolved;
    /* A member of an archive is not on the disk, but the archive is. */
    while (!(resolved = realpath(existing, NULL)) && strlen(existing) > 1) {
        char *slash = strrchr(existing, '/'), *mark = strrchr(slash, '!');
        *(mark ? mark : slash) = '\0';
    }
    bool is_outside = !resolved || !path_below(root, resolved);
    free(resolved);
    free(existing);
    return is_outside;
}
