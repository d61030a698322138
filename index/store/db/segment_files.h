/* The segment files beside a generation's database, N.symbols and N.regex. Each is written before the
 * transaction that lists it commits, and deleted after the one that drops it. A function without a struct
 * error leaves its failure in the database. */
#pragma once

#include "index/store/db/database.h"
#include "index/store/db/segment_data.h"

enum segment_type { SEGMENT_OF_SYMBOLS, SEGMENT_OF_REGEX, SEGMENT_TYPE_COUNT };

/* Whether `name` is a possible name of a segment file. */
bool segment_file_has_name(const char *name);
/* Writes a segment's file, and records the file's identity in the segment's row, which must exist. Needs a
 * write transaction. */
void segment_file_write(struct database *database, enum segment_type type, int64_t id,
                        const struct buffer *segment_data);
/* Returns a descriptor for reading, or -1. A file that is missing is ERROR_DAMAGED. */
int segment_file_open(struct database *database, enum segment_type type, int64_t id);
bool segment_file_map(const struct database *database, enum segment_type type, int64_t id,
                      struct segment_data *segment_data, struct error *error);
/* Checks a mapped segment against its checksum if its file's identity is no longer the one that its row
 * `recorded`. */
void segment_file_check(struct database *database, enum segment_type type, int64_t id, int64_t recorded,
                        struct segment_data *segment_data);
/* Hard-links every segment file into `folder`. */
void segment_files_link(struct database *database, const char *folder);

/* Outside a transaction: deletes the files that no row lists. Regex segments stay while a snapshot or a
 * retired file could need their text. */
void segment_files_sweep(struct database *database);
/* Checks every listed segment against its checksum. */
void segment_files_verify(struct database *database);
/* For the writer: checks the segments whose files have been touched, and the database's pages if it is small
 * and has been touched too. Segments are written without fsync, so after the machine has restarted everything
 * is checked. */
void segment_files_verify_new(struct database *database);
