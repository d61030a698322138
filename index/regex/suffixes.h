/* A compressed suffix array (an FM-index) of a text of lines: the Burrows-Wheeler transform as runs, counts
 * to rank them by, and a sampled label at the start of each line. A row is one suffix, in sorted order. Any
 * thread may read one. */
#pragma once

#include "index/base/buffer.h"

/* The rows from `first` up to but not including `end`. */
struct rows {
    uint32_t first, end;
};

/* In the text, this many spaces in a row stand for that many or more, and are called padding. Padding is a
 * tenth of the Linux kernel's source. */
enum { SUFFIXES_MAX_SPACES = 4 };

/* A view of the bytes that suffixes_build() wrote. Whatever those hold, no read goes out of bounds. */
struct suffixes {
    uint32_t row_count;
    const uint32_t *starts; /* for each byte the first row that starts with it, and one more for the end */
    struct rows padding;    /* the rows that start with SUFFIXES_MAX_SPACES spaces */
                            /* Private. */
    const struct superblock *superblocks;
    const uint32_t *offsets;
    const uint16_t *labels;
    const uint8_t *runs;
    uint32_t runs_size, label_count;
};

/* The lines from offset `start` of the text up to the next range have `label`. */
struct label_range {
    uint32_t start;
    uint16_t label;
};

/* Builds the suffix array of `text` and appends it to `out`, whose length must be a multiple of 8. `text`
 * starts and ends with a newline and has no NUL. `ranges` are in order, and the first starts at 1. */
void suffixes_build(struct buffer *out, const struct buffer *text, const struct label_range *ranges,
                    size_t range_count);
/* Points `suffixes` at the array at `cursor`, without copying, and moves the cursor past it. Returns false if
 * the bytes are cut short. */
bool suffixes_open(struct suffixes *suffixes, struct cursor *cursor);

/* One step of backward search: the rows that are `byte` followed by one of `rows`. */
struct rows suffixes_prepend(const struct suffixes *suffixes, struct rows rows, uint8_t byte);
/* suffixes_prepend() for every byte at once. Gives the first and the end row for each byte. */
void suffixes_prepend_all(const struct suffixes *suffixes, struct rows rows, uint32_t firsts[256],
                          uint32_t ends[256]);

/* A line longer than this has to be left out of the text: finding its label takes a step for each byte. */
enum { SUFFIXES_MAX_LINE_LENGTH = 512 };

/* The label of the line that a row starts in. One that starts with "\n" belongs to the line after that. */
uint16_t suffixes_label(const struct suffixes *suffixes, uint32_t row);
