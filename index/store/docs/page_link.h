/* A page link says which LZ4 blocks of a regex segment hold the text of a page. It is enough to read them by,
 * and has a checksum of its own, so showing a line neither maps nor verifies the segment. */
#pragma once

#include "index/store/db/database.h"

/* The most text that a link can have. Only a very long word makes a larger page. */
enum { PAGE_LINK_MAX_TEXT = 48 * 1024 };

/* Where a segment's LZ4 dictionary lies in its file. The compressed blocks follow it. */
struct dictionary_place {
    uint64_t offset, size;
};

/* Begins the link of a page whose text has this hash_bytes(), and whose first block starts `start` bytes
 * after the dictionary. */
void page_link_begin(struct buffer *link, struct dictionary_place dictionary, uint64_t start, uint64_t hash);
void page_link_add_block(struct buffer *link, uint32_t packed_size, uint32_t size);

/* A copy of a segment's dictionary, shared by reference. Any thread may drop one. */
struct dictionary;
void dictionary_drop(struct dictionary *dictionary);

/* Reads the blocks of links into one segment. A zeroed reader is ready for use. */
struct link_reader {
    struct dictionary *dictionary; /* NULL until the segment's file is open */
    int descriptor;
};

/* Returns a link's compressed blocks, for the caller to release. */
struct buffer link_reader_read(struct link_reader *reader, struct database *database, int64_t segment,
                               const struct buffer *link);
/* Returns the dictionary for the blocks that were read, with a reference; NULL if there are none. */
struct dictionary *link_reader_close(struct link_reader *reader);

/* Decompresses a link's blocks and appends them to `text`. Returns false, adding nothing, if they are
 * damaged. */
bool page_link_expand(const struct buffer *link, const struct dictionary *dictionary,
                      const struct buffer *blocks, struct buffer *text);
