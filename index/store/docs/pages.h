/* A file's decoded text and its symbols, cut into separately compressed pages so that showing one line
 * of a huge file loads little. The stored text also lets a file's terms be made again, which is how they
 * are taken out of FTS5.
 *
 * A new page is a row of `pages`. Once a regex segment has the same text, the page moves to `linked_pages`,
 * which only points into that segment; see page_link.h. */
#pragma once

#include "index/analyze/lang/symbols.h"
#include "index/store/docs/page_link.h"

struct page {
    struct buffer text, symbols; /* compressed; the symbols are those whose names start on the page */
    struct buffer link;          /* empty unless `text` is from a regex segment */
};

/* A vector of pages of one file. */
typedef struct {
    struct page *items;
    size_t count, capacity;
    struct dictionary *dictionary; /* of the linked pages' segment; or NULL */
} page_list;

/* The offset at which the page that starts at `start` ends: after a line if possible, and never inside a
 * word. */
size_t pages_cut(const struct buffer *text, size_t start);
/* Cuts and compresses a file, whose symbols are in order of position. The caller releases the list. */
page_list pages_pack(const struct buffer *text, const struct symbols *symbols);
/* Decompresses pages, appending to `text` and to `symbols`; either may be NULL. Returns false if the pages
 * are damaged. */
bool pages_unpack(const page_list *pages, struct buffer *text, struct symbols *symbols);
/* The compressed size in bytes. */
size_t pages_size(const page_list *pages);
void pages_release(page_list *pages);

enum page_parts { PAGE_SYMBOLS = 1, PAGE_TEXT = 2, PAGE_BOTH = 3 };
/* A file has fewer pages, or chunks, than this. */
enum { PAGE_LIMIT = 1 << 20 };

/* The row id of a page or a chunk. */
static inline int64_t page_id(int64_t file, int64_t page) {
    return file * PAGE_LIMIT + page;
}

void pages_store(struct database *database, int64_t file, const page_list *pages);
/* Loads pages `first` up to but not including `end`, for the caller to release; PAGE_LIMIT as the end means
 * all. */
page_list pages_load(struct database *database, int64_t file, int64_t first, int64_t end,
                     enum page_parts parts);
/* Loads and unpacks, adding to `text` and to `symbols`; either may be NULL. */
void pages_read(struct database *database, int64_t file, int64_t first, int64_t end, struct buffer *text,
                struct symbols *symbols);
void pages_delete(struct database *database, int64_t file);
/* Replaces a file's stored pages with links into a regex segment. Each page must have its symbols and its
 * link. */
void pages_link(struct database *database, int64_t file, const page_list *pages, int64_t segment);
/* Gives a file's pages their own text again, if they are linked. */
void pages_unlink(struct database *database, int64_t file);
