/* The files beside a generation's database. Each is written before the transaction that lists it commits,
 * and deleted after the one that drops it. */
#pragma once

#include "index/store/database.h"
#include "index/store/image.h"

enum segment_sort { SEGMENT_OF_SYMBOLS, SEGMENT_OF_REGEX, SEGMENT_SORT_COUNT };

/* The caller frees the path. */
char *segment_file_path(const char *generation, enum segment_sort sort, int64_t id);
/* A failure is the database's. */
void segment_file_write(struct database *database, enum segment_sort sort, int64_t id,
                        const struct buffer *image);
bool segment_file_map(const struct database *database, enum segment_sort sort, int64_t id,
                      struct image *image, struct error *error);

/* Outside a transaction: deletes the files that no row lists. */
void segment_files_sweep(struct database *database);
/* Checks every byte of those that were written or changed since `since`, in nanoseconds since the epoch. */
void segment_files_verify(struct database *database, int64_t since);
/* The same for a writer, which remembers what it has checked. They are written without fsync, so after the
 * machine has restarted all are checked again. */
void segment_files_verify_new(struct database *database);
