/* Operations on whole files and folders. The files and folders that they create are private to the user. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/strings.h"

#include <sys/stat.h>

/* A workspace's files are untrusted, so a symbolic link there is never followed. */
enum file_links { FILE_FOLLOW_LINKS, FILE_REFUSE_LINKS };

/* Opens a regular file for reading, without ever blocking on a FIFO or a device, and fills in `status`.
 * Returns -1 with errno set on failure: ELOOP for a refused link, and ENXIO for anything else that is not a
 * regular file. */
int file_open(const char *path, enum file_links links, struct stat *status);
/* Appends from `descriptor` until the end of the file, or until the buffer holds `limit` bytes. Returns false
 * with errno set on failure. */
bool file_read_until(int descriptor, struct buffer *contents, size_t limit);
/* Appends a whole small file, such as settings or ignore rules. A failure also sets errno, to EFBIG for a
 * file above 16 MiB. */
bool file_read_small(const char *path, enum file_links links, struct buffer *contents, struct error *error);
/* Whether the errno value `number`, from a failed file_open(), says that no regular file is there. */
bool file_is_absent(int number);

/* Writes every byte, through short writes and signals. Returns false with errno set on failure. */
bool file_write_all(int descriptor, const void *bytes, size_t length);
/* Creates or replaces a file, with a new inode. After a failure there is no file at `path`. */
bool file_write(const char *path, const void *bytes, size_t length, struct error *error);

/* Like mkdir -p. */
bool folder_create(const char *path, struct error *error);
/* Returns the names in a folder, sorted, for the caller to release; none if the folder cannot be read. */
string_list folder_list(const char *path);
/* Whether a folder holds only regular files and folders, checked `levels` levels deep. */
bool folder_is_plain(const char *path, int levels);
/* The total bytes of the regular files at or below `path`. */
int64_t folder_size(const char *path);
/* Like rm -rf. Never follows links, and ignores errors. */
void folder_remove(const char *path);
