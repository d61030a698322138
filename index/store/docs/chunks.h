/* A prose as it is stored: its labels, and its text in chunks that overlap, so that a blurb, even of a match
 * across an edge, loads one. Positions run on through the whole, and only a chunk's own part has terms, so no
 * match is found twice. */
#pragma once

#include "index/analyze/prose/prose.h"
#include "index/store/db/database.h"

struct chunk {
    uint32_t first, end; /* positions, with the overlap */
    struct buffer packed;
};

typedef VECTOR(struct chunk) chunk_list;

chunk_list chunks_pack(const struct prose *prose, const struct prose_settings *settings);
/* Some in a row, into an empty prose. False if they are damaged. */
bool chunks_unpack(const chunk_list *chunks, struct prose *prose);
void chunks_release(chunk_list *chunks);

void chunks_store(struct database *database, int64_t file, const chunk_list *chunks);
/* As for pages. Without `with_text`, only their positions. */
chunk_list chunks_load(struct database *database, int64_t file, int64_t first, int64_t end, bool with_text);
void chunks_read(struct database *database, int64_t file, int64_t first, int64_t end, struct prose *prose);
void chunks_delete(struct database *database, int64_t file);
