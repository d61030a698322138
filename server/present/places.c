#include "server/present/places.h"

#include "protocol/uri.h"

char *result_uri(struct uri_base base, const char *path) {
    char *copy = *path == '/' ? string_copy(path) : workspace_copy_of(base.workspace, path),
         *uri = copy ? uri_join(NULL, copy) : uri_join(base.uri, path);
    free(copy);
    return uri;
}
