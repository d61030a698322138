#include "protocol/uri.h"

#include "index/base/buffer.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

char *uri_to_path(const char *uri) {
    if (strncasecmp(uri, "file:/", 6) != 0)
        return NULL;
    uri += 5;
    if (uri[1] == '/') {
        uri += strncasecmp(uri, "//localhost/", 12) == 0 ? 11 : 2;
        if (*uri != '/')
            return NULL;
    }
    /* A file has no query or fragment, so a client that left "?" or "#" bare meant them literally. */
    char *path = string_unescape(uri);
    if (path)
        path_normalize(path);
    return path;
}

char *uri_join(const char *base, const char *path) {
    struct buffer uri = {0};
    buffer_append_text(&uri, base ? base : "file://");
    if (base && *path && uri.data[uri.length - 1] != '/')
        buffer_append_byte(&uri, '/');
    for (; *path; path++) {
        if (isalnum((unsigned char)*path) || strchr("/-._~", *path))
            buffer_append_byte(&uri, *path);
        else
            buffer_format(&uri, "%%%02X", (unsigned char)*path);
    }
    return buffer_detach(&uri);
}
