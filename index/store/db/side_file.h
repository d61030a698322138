/* Side files: what a generation keeps beside its database only to answer sooner. One is replaced whole and
 * never changed in place, and starts with a struct segment_data_header. */
#pragma once

#include "index/store/db/segment_data.h"

/* Replaces a side file, atomically. Needs the write lock. */
bool side_file_write(const char *generation, const char *name, const struct buffer *bytes,
                     struct error *error);
/* Maps a side file and returns its start; NULL if it is missing, has another `magic`, or is shorter than
 * `header_size`. The caller releases `data` either way. */
const void *side_file_map(const char *generation, const char *name, uint64_t magic, size_t header_size,
                          struct segment_data *data);
