/* Whole-file operations. What they create is private to the user. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/strings.h"

#include <sys/stat.h>

/* A workspace's files are untrusted, so a symbolic link there is never followed. */
enum file_links { FILE_FOLLOW_LINKS, FILE_REFUSE_LINKS };

/* Opens a regular file without ever blocking on a FIFO or a device. -1 with errno set on failure:
 * ELOOP for a refused link and ENXIO for anything else that is not a regular file. */
int file_open(const char *path, enum file_links links, struct stat *status);
/* Appends from `descriptor` until the end, or until the buffer holds `limit` bytes. Sets errno. */
bool file_read_until(int descriptor, struct buffer *contents, size_t limit);
/* Reads a file of settings or rules. Keeps errno, which is EFBIG above 16 MiB. */
bool file_read_small(const char *path, enum file_links links, struct buffer *contents, struct error *error);
/* Whether errno, after a failed open, says that no regular file is there. */
bool file_is_absent(int number);

/* Sets errno. */
bool file_write_all(int descriptor, const void *bytes, size_t length);
/* Creates or replaces a file; a failure leaves none. */
bool file_write(const char *path, const void *bytes, size_t length, struct error *error);

/* Like mkdir -p. */
bool folder_create(const char *path, struct error *error);
/* The names in a folder, sorted; none if it cannot be read. */
string_list folder_list(const char *path);
/* Whether it holds only regular files and folders, down to so many levels. */
bool folder_is_plain(const char *path, int levels);
/* The bytes of all the files below it. */
int64_t folder_size(const char *path);
/* Like rm -rf. */
void folder_remove(const char *path);
