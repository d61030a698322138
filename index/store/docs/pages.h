/* A file's decoded text and its symbols, cut into separately compressed pages so that showing one line
 * of a huge file loads little. The stored text also lets a file's terms be made again, which is how they
 * are taken out of FTS5. */
#pragma once

#include "index/analyze/lang/symbols.h"
#include "index/store/db/database.h"

struct page {
    struct buffer text, symbols; /* packed; the symbols are those whose names start on the page */
};
typedef VECTOR(struct page) page_list;

/* Where the page that starts at `start` ends: after a line if there is one, and never inside a word. */
size_t pages_cut(const struct buffer *text, size_t start);
page_list pages_pack(const struct buffer *text, const struct symbols *symbols);
/* Adds to `text` and to `symbols`; either may be NULL. False if the pages are damaged. */
bool pages_unpack(const page_list *pages, struct buffer *text, struct symbols *symbols);
size_t pages_size(const page_list *pages);
void pages_release(page_list *pages);

enum page_parts { PAGE_SYMBOLS = 1, PAGE_TEXT = 2, PAGE_BOTH = 3 };
enum { PAGE_LIMIT = 1 << 20 };

static inline int64_t page_id(int64_t file, int64_t page) {
    return file * PAGE_LIMIT + page;
}

void pages_store(struct database *database, int64_t file, const page_list *pages);
/* Pages `first` up to but not including `end`; PAGE_LIMIT as the end means all. */
page_list pages_load(struct database *database, int64_t file, int64_t first, int64_t end,
                     enum page_parts parts);
/* Loads and unpacks, adding to `text` and to `symbols`; either may be NULL. */
void pages_read(struct database *database, int64_t file, int64_t first, int64_t end, struct buffer *text,
                struct symbols *symbols);
void pages_delete(struct database *database, int64_t file);
