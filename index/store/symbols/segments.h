/* The table of symbol segments. */
#pragma once

#include "index/analyze/lang/file_class.h"
#include "index/store/docs/pages.h"
#include "index/store/symbols/segment.h"

/* A segment that a transaction is filling. Start from zero. */
struct segment_writer {
    int64_t id, symbols, files;
    struct segment_builder *builder;
};

/* Returns the file's slot; `id` is set from then on. */
int64_t segment_writer_add(struct database *database, struct segment_writer *segment_writer, const char *path,
                           const char *language, enum file_class file_class, const page_list *pages);
/* Writes the segment, if anything was added, and releases the draft. */
void segment_writer_finish(struct database *database, struct segment_writer *segment_writer);

void segments_kill_slot(struct database *database, int64_t id, int64_t slot, int64_t symbols);
int64_t segments_count(struct database *database);
/* Inside a transaction: merges small segments, or rewrites a much-changed one. False if none needs it. */
bool segments_merge(struct database *database);
