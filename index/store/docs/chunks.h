/* The stored form of a prose document's text: compressed chunks that overlap, so that a snippet loads one
 * chunk, even for a match across a boundary. Token positions run on through the whole document, and only a
 * chunk's own part, without the overlap, has terms, so no match is found twice. */
#pragma once

#include "index/analyze/prose/prose.h"
#include "index/store/db/database.h"

struct chunk {
    uint32_t first, end; /* token positions, with the overlap */
    struct buffer packed;
};

typedef VECTOR(struct chunk) chunk_list;

/* Packs the chunks of a rendered document, for the caller to release. Needs no database. */
chunk_list chunks_pack(const struct prose *prose);
/* Unpacks consecutive chunks into an empty `prose`. Returns false, leaving it empty, if they are damaged. */
bool chunks_unpack(const chunk_list *chunks, struct prose *prose);
void chunks_release(chunk_list *chunks);

void chunks_store(struct database *database, int64_t file, const chunk_list *chunks);
/* Loads chunks `first` up to but not including `end`; PAGE_LIMIT as the end means all. Without `with_text`,
 * loads only their positions. The caller releases the list. */
chunk_list chunks_load(struct database *database, int64_t file, int64_t first, int64_t end, bool with_text);
/* Loads and unpacks such a range of chunks into an empty `prose`. */
void chunks_read(struct database *database, int64_t file, int64_t first, int64_t end, struct prose *prose);
void chunks_delete(struct database *database, int64_t file);
