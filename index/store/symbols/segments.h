/* The SQL table of symbol segments: adding a segment, marking a file's symbols dead, and merging. Every
 * change needs a write transaction. */
#pragma once

#include "index/analyze/lang/file_class.h"
#include "index/store/docs/pages.h"
#include "index/store/symbols/segment.h"

/* A segment that a transaction is filling. A zeroed writer is ready for use. */
struct segment_writer {
    int64_t id, symbols, files;
    struct segment_builder *builder;
};

/* Adds the symbols in a file's pages, and returns the file's slot. The writer's `id` is set from then on. */
int64_t segment_writer_add(struct database *database, struct segment_writer *segment_writer, const char *path,
                           const char *language, enum file_class file_class, const page_list *pages);
/* Writes the segment, if anything was added, and zeroes the writer. */
void segment_writer_finish(struct database *database, struct segment_writer *segment_writer);

/* Marks a file's slot in segment `id` as dead; `symbols` is how many the file had. Drops the segment's row if
 * no live symbol is left. */
void segments_kill_slot(struct database *database, int64_t id, int64_t slot, int64_t symbols);
int64_t segments_count(struct database *database);
/* Merges small segments, or rewrites a much-changed one. Returns false if no segment needs it. */
bool segments_merge(struct database *database);
/* Turns the stored `dead` blob, in which slot i is bit i % 8 of byte i / 8, into a bitset of `slot_count`
 * bits, for the caller to free. */
uint64_t *segments_dead_slots(struct buffer blob, size_t slot_count);
