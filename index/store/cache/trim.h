/* Keeps the index folder within its size, by deleting whole indexes with the copies of their remote roots. It
 * deletes only what tagseek can make again, and knows that by its name and place. These functions block. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Records that the index in `index_dir` is being used now. */
void cache_note_use(const char *index_dir);
/* Whether the folder was last trimmed over an hour ago, or to another size. */
bool cache_trim_is_due(const char *index_folder, int64_t max_size);
/* Deletes indexes until the rest have at most `max_size` bytes: first those of vanished workspaces, and then
 * the least recently used. The index of a vanished workspace also goes after 30 days without use. Indexes
 * that are in use stay, and those of newer formats are neither counted nor deleted. */
void cache_trim(const char *index_folder, int64_t max_size);
