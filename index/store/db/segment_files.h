/* The files beside a generation's database. Each is written before the transaction that lists it commits,
 * and deleted after the one that drops it. */
#pragma once

#include "index/store/db/database.h"
#include "index/store/db/segment_data.h"

enum segment_type { SEGMENT_OF_SYMBOLS, SEGMENT_OF_REGEX, SEGMENT_TYPE_COUNT };

bool segment_file_has_name(const char *name);
/* Its row must be there. A failure is the database's, here and below. */
void segment_file_write(struct database *database, enum segment_type type, int64_t id,
                        const struct buffer *segment_data);
bool segment_file_map(const struct database *database, enum segment_type type, int64_t id,
                      struct segment_data *segment_data, struct error *error);
/* Checks a mapped one against its checksum if its file has been touched since its row `recorded` it. */
void segment_file_check(struct database *database, enum segment_type type, int64_t id, int64_t recorded,
                        struct segment_data *segment_data);
/* Gives them all a second name, in another folder. */
void segment_files_link(struct database *database, const char *folder);

/* Outside a transaction: deletes the files that no row lists. */
void segment_files_sweep(struct database *database);
/* Checks every byte. */
void segment_files_verify(struct database *database);
/* For the writer: checks those that have been touched, and a small database. Segments are written without
 * fsync, so after the machine has restarted everything is checked. */
void segment_files_verify_new(struct database *database);
