/* file: URIs. Paths are bytes, so a name that is not UTF-8 survives the round trip. */
#pragma once

/* The normalized absolute path, for the caller to free. NULL for another scheme, another host, or a NUL. */
char *uri_to_path(const char *uri);
/* `base`, spelled as it is, followed by the encoded `path`. With a NULL base, `path` is absolute. */
char *uri_join(const char *base, const char *path);
