/* File classes, which tell the project's own source from files that rank below it. */
#pragma once

#include "index/base/buffer.h"

/* Best first. The numbers are stored. */
enum file_class {
    FILE_CLASS_SOURCE,
    FILE_CLASS_SECONDARY, /* a test, vendored or generated */
    FILE_CLASS_ARCHIVED,  /* in an archive */
    FILE_CLASS_BINARY,    /* the listing of a binary */
};

/* Returns FILE_CLASS_SOURCE or FILE_CLASS_SECONDARY, by a file's root-relative path or by how its text
 * begins. */
enum file_class file_class_of(const char *path, const struct buffer *text);
