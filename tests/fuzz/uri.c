/* A URI's path is absolute, has no ".." in it, and survives a round trip through a URI. */
#include "protocol/uri.h"
#include "index/base/strings.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    char *given = memory_copy(bytes, size), *path = uri_to_path(given),
         *uri = path ? uri_join(NULL, path) : NULL, *again = uri ? uri_to_path(uri) : NULL;
    assert(!path || (*path == '/' && !strstr(path, "/../") && !string_ends_with(path, "/..")));
    assert(string_equal(path, again));
    free(again);
    free(uri);
    free(path);
    free(given);
    return 0;
}
