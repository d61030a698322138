/* Tells the project's own source from what ranks below it. */
#pragma once

#include "index/base/buffer.h"

/* Whether a file is a test, vendored or generated, by its root-relative path or by how its text begins. */
bool standing_is_minor(const char *path, const struct buffer *text);
