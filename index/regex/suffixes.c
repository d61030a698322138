/* The layout of a suffix array on disk, in the machine's byte order, after a struct header:
 *
 *   superblocks  struct superblock, for each 65,536 rows
 *   offsets      uint32_t: where each section of 2,048 rows starts in `runs`, and one more for the end
 *   labels       uint16_t, for each row that starts with a newline, padded to 4 bytes
 *   runs         for each section: a uint16_t for each byte of its superblock's alphabet, which counts it in
 *                the superblock's earlier sections; then its bytes, in the code of runs.c
 *
 * The text ends with a NUL here, which stands before its first byte in the transform. */
#include "index/regex/suffixes.h"

#include "index/base/vector.h"
#include "index/regex/runs.h"
#include "index/regex/suffix_sort.h"

#include <assert.h>

enum { SECTION_ROWS = RUNS_MAX_ROWS, SUPERBLOCK_ROWS = 65536 };

struct header {
    uint32_t row_count, label_count, runs_size;
    uint32_t starts[257];
    struct rows padding;
};

struct superblock {
    uint32_t before[256];        /* for each byte, the row that its first occurrence here maps to */
    uint8_t alphabet_index[256]; /* for each byte, from 1; 0 for a byte that does not occur here */
    uint32_t alphabet_size;
};

/* Sets the flag of each byte that occurs. */
static void find_alphabet(const uint8_t *bytes, size_t count, uint8_t occurs[256]) {
    for (size_t i = 0; i < count; i++)
        occurs[bytes[i]] = true;
}

struct builder {
    VECTOR(struct superblock) superblocks;
    struct buffer offsets, runs;
    uint32_t counts[256]; /* of each byte in the rows so far */
};

/* Leaves the start of each byte's bucket out of `before`, since that is not known yet. */
static void write_superblock(struct builder *builder, const uint8_t *bytes, size_t count) {
    struct superblock superblock = {0};
    uint8_t alphabet[256];
    memcpy(superblock.before, builder->counts, sizeof superblock.before);
    find_alphabet(bytes, count, superblock.alphabet_index);
    /* UTF-8 has far fewer than 255 different bytes. */
    for (unsigned byte = 0; byte < 256; byte++) {
        if (superblock.alphabet_index[byte]) {
            alphabet[superblock.alphabet_size++] = (uint8_t)byte;
            superblock.alphabet_index[byte] = (uint8_t)superblock.alphabet_size;
        }
    }
    vector_push(&builder->superblocks, superblock);
    /* There is a section for the row after the last, too. */
    for (size_t start = 0; start <= count && start < SUPERBLOCK_ROWS; start += SECTION_ROWS) {
        uint16_t counts[256];
        for (size_t i = 0; i < superblock.alphabet_size; i++)
            counts[i] = (uint16_t)(builder->counts[alphabet[i]] - superblock.before[alphabet[i]]);
        buffer_append(&builder->offsets, &(uint32_t){(uint32_t)builder->runs.length}, sizeof(uint32_t));
        buffer_append(&builder->runs, counts, superblock.alphabet_size * sizeof *counts);
        runs_encode(&builder->runs, bytes + start, MINIMUM(count - start, (size_t)SECTION_ROWS),
                    builder->counts);
    }
}

/* The first row that sorts with `prefix` or, with a `min` of 1, after it. */
static uint32_t seek(const struct buffer *text, const int32_t *sorted, const char *prefix, size_t length,
                     int min) {
    size_t row;
    SEEK_FIRST(row, text->length + 1, strncmp(text->data + sorted[row], prefix, length) >= min);
    return (uint32_t)row;
}

static struct rows rows_starting_with(const struct buffer *text, const int32_t *sorted, char byte,
                                      size_t times) {
    char prefix[SUFFIXES_MAX_SPACES];
    memset(prefix, byte, sizeof prefix);
    return (struct rows){seek(text, sorted, prefix, times, 0), seek(text, sorted, prefix, times, 1)};
}

/* Returns the label of each of `count` suffixes that start with a newline, and a spare one. */
static uint16_t *label_rows(const struct buffer *text, const struct label_range *ranges, size_t range_count,
                            const int32_t *sorted, size_t count) {
    enum { STRIDE = 64 };
    /* For every STRIDE-th position, how many ranges start at or before it. */
    uint32_t *started = memory_allocate(text->length / STRIDE + 1, sizeof *started);
    for (size_t i = 0, range = 0; i <= text->length / STRIDE; started[i++] = (uint32_t)range)
        while (range < range_count && ranges[range].start <= i * STRIDE)
            range++;
    uint16_t *labels = memory_allocate(count + 1, sizeof *labels);
    for (size_t i = 0; i < count; i++) {
        uint32_t position = (uint32_t)sorted[i] + 1, range = started[position / STRIDE];
        while (range < range_count && ranges[range].start <= position)
            range++;
        labels[i] = range ? ranges[range - 1].label : 0;
    }
    free(started);
    return labels;
}

void suffixes_build(struct buffer *out, const struct buffer *text, const struct label_range *ranges,
                    size_t range_count) {
    assert(out->length % 8 == 0);
    assert(text->length && text->data[0] == '\n' && text->data[text->length - 1] == '\n');
    assert(!range_count || ranges[0].start == 1);
    const uint8_t *bytes = (const uint8_t *)text->data;
    struct header header = {.row_count = (uint32_t)text->length + 1};
    int32_t *sorted = memory_resize(NULL, header.row_count, sizeof *sorted);
    suffix_sort(bytes, sorted, (int32_t)header.row_count);
    header.padding = rows_starting_with(text, sorted, ' ', SUFFIXES_MAX_SPACES);
    struct rows newlines = rows_starting_with(text, sorted, '\n', 1);
    header.label_count = (newlines.end - newlines.first + 1) / 2 * 2;
    uint16_t *labels =
        label_rows(text, ranges, range_count, sorted + newlines.first, newlines.end - newlines.first);
    /* The transform overwrites the array from its start, where that has been read. */
    uint8_t *transform = (uint8_t *)sorted;
    for (uint32_t row = 0; row < header.row_count; row++)
        transform[row] = sorted[row] ? bytes[sorted[row] - 1] : 0;

    struct builder builder = {0};
    buffer_reserve(&builder.runs, text->length / 2);

    for (size_t start = 0; start <= header.row_count; start += SUPERBLOCK_ROWS)
        write_superblock(&builder, transform + start,
                         MINIMUM(header.row_count - start, (size_t)SUPERBLOCK_ROWS));
    for (unsigned byte = 0; byte < 256; byte++) {
        header.starts[byte + 1] = header.starts[byte] + builder.counts[byte];
        for (size_t i = 0; i < builder.superblocks.count; i++)
            builder.superblocks.items[i].before[byte] += header.starts[byte];
    }
    header.runs_size = (uint32_t)builder.runs.length;
    buffer_append(out, &header, sizeof header);
    buffer_append(out, builder.superblocks.items, builder.superblocks.count * sizeof(struct superblock));
    buffer_append(out, builder.offsets.data, builder.offsets.length);
    buffer_append(out, &header.runs_size, sizeof header.runs_size);
    buffer_append(out, labels, header.label_count * sizeof *labels);
    buffer_append(out, builder.runs.data, builder.runs.length);
    vector_release(&builder.superblocks);
    buffer_release(&builder.offsets);
    buffer_release(&builder.runs);
    free(labels);
    free(sorted);
}

bool suffixes_open(struct suffixes *suffixes, struct cursor *cursor) {
    const struct header *header = (const void *)cursor_bytes(cursor, sizeof *header);
    if (!header)
        return false;
    *suffixes = (struct suffixes){.row_count = header->row_count,
                                  .starts = header->starts,
                                  .runs_size = header->runs_size,
                                  .label_count = header->label_count};
    suffixes->superblocks = (const void *)cursor_bytes(
        cursor, (header->row_count / SUPERBLOCK_ROWS + (size_t)1) * sizeof(struct superblock));
    suffixes->offsets =
        (const void *)cursor_bytes(cursor, (header->row_count / SECTION_ROWS + (size_t)2) * sizeof(uint32_t));
    suffixes->labels = (const void *)cursor_bytes(cursor, header->label_count * sizeof(uint16_t));
    suffixes->runs = (const void *)cursor_bytes(cursor, header->runs_size);
    suffixes->padding = header->padding;
    return !cursor->failed;
}

/* The section that holds a row. */
struct section {
    const struct superblock *superblock;
    const uint8_t *counts;
    struct cursor runs;
    uint32_t rows; /* of the section, before that row */
};

static inline struct section section_of(const struct suffixes *suffixes, uint32_t row) {
    row = MINIMUM(row, suffixes->row_count);
    const struct superblock *superblock = &suffixes->superblocks[row / SUPERBLOCK_ROWS];
    size_t end = MINIMUM(suffixes->offsets[row / SECTION_ROWS + 1], suffixes->runs_size);
    size_t start = MINIMUM((size_t)suffixes->offsets[row / SECTION_ROWS], end);
    size_t runs = MINIMUM(start + superblock->alphabet_size * sizeof(uint16_t), end);
    /* Prefetches the section's cache lines all at once, so that their misses overlap. */
    for (size_t at = start; at < MINIMUM(end, start + 768); at += 64)
        __builtin_prefetch(suffixes->runs + at);
    return (struct section){superblock, suffixes->runs + start,
                            (struct cursor){suffixes->runs + runs, suffixes->runs + end, false},
                            row % SECTION_ROWS};
}

static inline uint32_t row_before_section(const struct section *section, uint8_t byte) {
    size_t place = section->superblock->alphabet_index[byte];
    uint16_t count = 0;
    if (place && place * sizeof count <= (size_t)(section->runs.at - section->counts))
        memcpy(&count, section->counts + (place - 1) * sizeof count, sizeof count);
    return section->superblock->before[byte] + count;
}

/* The LF mapping: the first row that starts with `byte` followed by a suffix at or after `row`. */
static uint32_t lf_map(const struct suffixes *suffixes, uint32_t row, uint8_t byte) {
    struct section section = section_of(suffixes, row);
    return row_before_section(&section, byte) +
           (section.superblock->alphabet_index[byte] ? runs_rank(section.runs, section.rows, byte) : 0);
}

struct rows suffixes_prepend(const struct suffixes *suffixes, struct rows rows, uint8_t byte) {
    if (rows.first == 0 && rows.end == suffixes->row_count)
        return (struct rows){suffixes->starts[byte], suffixes->starts[byte + 1]};
    return (struct rows){lf_map(suffixes, rows.first, byte), lf_map(suffixes, rows.end, byte)};
}

static void lf_map_all(const struct suffixes *suffixes, uint32_t row, uint32_t rows[256]) {
    struct section section = section_of(suffixes, row);
    for (unsigned byte = 0; byte < 256; byte++)
        rows[byte] = row_before_section(&section, (uint8_t)byte);
    runs_rank_all(section.runs, section.rows, rows);
}

void suffixes_prepend_all(const struct suffixes *suffixes, struct rows rows, uint32_t firsts[256],
                          uint32_t ends[256]) {
    lf_map_all(suffixes, rows.first, firsts);
    lf_map_all(suffixes, rows.end, ends);
}

uint16_t suffixes_label(const struct suffixes *suffixes, uint32_t row) {
    uint32_t first = suffixes->starts['\n'], end = suffixes->starts['\n' + 1];
    for (int steps = 0; steps <= SUFFIXES_MAX_LINE_LENGTH && (row < first || row >= end); steps++) {
        struct section section = section_of(suffixes, row);
        uint8_t byte;
        row = runs_access(section.runs, section.rows, &byte);
        row += row_before_section(&section, byte);
    }
    return row - first < suffixes->label_count ? suffixes->labels[row - first] : 0;
}
