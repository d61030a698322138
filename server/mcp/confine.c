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
