/* Page marks: the tokenizer's state at the start of each stored page of a file. With a mark, a snippet is
 * made from one page without reading the pages before it. The `marks` column of the files table holds an
 * array of struct page_mark, in the machine's byte order, for every page but the first. */
#pragma once

#include "index/analyze/lang/syntax.h"
#include "index/base/utf8.h"
#include "index/store/db/database.h"

/* Where a page begins: its byte offset, token position, line and column, and the comment or string that it
 * starts in. */
struct page_mark {
    uint32_t offset, position, line, columns[ENCODING_COUNT];
    struct carry carry;
};
typedef VECTOR(struct page_mark) page_marks;

/* Returns a mark for each page of a file, the first included, for the caller to release. */
page_marks terms_load_marks(struct database *database, int64_t file);

/* Makes the marks of one file while the file is tokenized. The fields are private. */
struct page_marker {
    const struct buffer *text;
    struct buffer *marks;
    struct lexer lexer;
    struct page_mark mark;
    size_t next_page; /* the offset of the first page that has no mark yet */
};

/* The marker appends to `marks`, in the stored form. `text` and `marks` must outlive the marker. */
void page_marker_init(struct page_marker *marker, const struct buffer *text, const char *language,
                      struct buffer *marks);
/* The slow path of page_marker_advance(). */
void page_marker_write(struct page_marker *marker, size_t offset, uint32_t position);

/* Marks the pages that start at or before byte `offset`. Call it with the offset and token position of each
 * identifier in order, and last with the length of the text and the number of positions. */
static inline void page_marker_advance(struct page_marker *marker, size_t offset, uint32_t position) {
    if (marker->next_page <= offset)
        page_marker_write(marker, offset, position);
}
