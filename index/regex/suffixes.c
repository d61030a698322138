/* The layout of a suffix array on disk, in the machine's byte order, after a struct header:
 *
 *   superblocks  struct superblock, for each 65,536 rows
 *   offsets      uint32_t: where each section of 1,024 rows starts in `runs`, and one more for the end
 *   labels       uint16_t, for each row that starts with a newline, padded to 4 bytes
 *   runs         for each section: a uint16_t for each byte of its superblock's alphabet, which counts it in
 *                the superblock's earlier sections; then pairs of a byte and how often it repeats
 *
 * The text ends with a NUL here, which stands before its first byte in the transform. */
#include "index/regex/suffixes.h"

#include "index/base/vector.h"
#include "index/regex/runs.h"

#include <assert.h>
#include <divsufsort.h>

enum { SECTION_ROWS = 1024, SUPERBLOCK_ROWS = 65536, MAX_RUN_LENGTH = 255 };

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

/* Appends the runs of one section, and adds each byte's occurrences to `counts` at its alphabet index. */
static void write_section(struct buffer *runs, const uint8_t *bytes, size_t count,
                          const uint8_t alphabet_index[256], uint16_t counts[256]) {
    uint8_t *first = (uint8_t *)buffer_reserve(runs, 2 * count + 2), *run = first;
    /* Without a branch: runs are short, and their ends cannot be foreseen. */
    for (size_t at = 0, length = 0; at < count; at++) {
        bool ends = ++length == MAX_RUN_LENGTH || (at + 1 == count) | (bytes[at] != bytes[at + 1]);
        run[0] = bytes[at];
        run[1] = (uint8_t)length;
        run += 2 * ends;
        length &= (size_t)ends - 1;
    }
    buffer_resize(runs, runs->length + (size_t)(run - first));
    for (; first < run; first += 2)
        counts[alphabet_index[first[0]]] = (uint16_t)(counts[alphabet_index[first[0]]] + first[1]);
}

/* Uses four sets of counters by turns, since an addition to a counter waits for the previous addition to
 * it. */
static void count_bytes(const uint8_t *bytes, size_t count, uint32_t counts[256]) {
    uint32_t counters[4][256] = {0};
    for (size_t i = 0; i < count; i++)
        counters[i % 4][bytes[i]]++;
    for (unsigned byte = 0; byte < 256; byte++)
        counts[byte] += counters[0][byte] + counters[1][byte] + counters[2][byte] + counters[3][byte];
}

struct builder {
    struct buffer superblocks, offsets, runs;
    uint32_t next[256]; /* for each byte, the row that its next occurrence maps to */
};

static void write_superblock(struct builder *builder, const uint8_t *bytes, size_t count) {
    struct superblock superblock = {0};
    uint16_t counts[256] = {0};
    memcpy(superblock.before, builder->next, sizeof superblock.before);
    count_bytes(bytes, count, builder->next);
    /* UTF-8 has far fewer than 255 different bytes. */
    for (unsigned byte = 0; byte < 256; byte++)
        if (builder->next[byte] != superblock.before[byte])
            superblock.alphabet_index[byte] = (uint8_t)++superblock.alphabet_size;
    buffer_append(&builder->superblocks, &superblock, sizeof superblock);
    /* There is a section for the row after the last, too. */
    for (size_t start = 0; start <= count && start < SUPERBLOCK_ROWS; start += SECTION_ROWS) {
        size_t length = MINIMUM(count - start, (size_t)SECTION_ROWS);
        buffer_append(&builder->offsets, &(uint32_t){(uint32_t)builder->runs.length}, sizeof(uint32_t));
        buffer_append(&builder->runs, counts + 1, superblock.alphabet_size * sizeof *counts);
        write_section(&builder->runs, bytes + start, length, superblock.alphabet_index, counts);
    }
}

static uint16_t label_at(const struct label_range *ranges, size_t count, uint32_t position) {
    size_t after;
    SEEK_FIRST(after, count, ranges[after].start > position);
    return after ? ranges[after - 1].label : 0;
}

/* The first row that sorts with the padding or, with a `min` of 1, after it. */
static uint32_t seek_padding(const struct buffer *text, const saidx_t *sorted, int min) {
    char padding[SUFFIXES_MAX_SPACES];
    memset(padding, ' ', sizeof padding);
    size_t row;
    SEEK_FIRST(row, text->length + 1, strncmp(text->data + sorted[row], padding, sizeof padding) >= min);
    return (uint32_t)row;
}

void suffixes_build(struct buffer *out, const struct buffer *text, const struct label_range *ranges,
                    size_t range_count) {
    assert(out->length % 8 == 0);
    assert(text->length && text->data[0] == '\n' && text->data[text->length - 1] == '\n');
    assert(!range_count || ranges[0].start == 1);
    const uint8_t *bytes = (const uint8_t *)text->data;
    struct header header = {.row_count = (uint32_t)text->length + 1};
    saidx_t *sorted = memory_resize(NULL, header.row_count, sizeof *sorted);
    /* It fails only for lack of memory. */
    if (divsufsort(bytes, sorted, (saidx_t)header.row_count) != 0)
        abort();
    uint32_t counts[256] = {0};
    count_bytes(bytes, header.row_count, counts);
    for (unsigned byte = 0; byte < 256; byte++)
        header.starts[byte + 1] = header.starts[byte] + counts[byte];
    header.padding = (struct rows){seek_padding(text, sorted, 0), seek_padding(text, sorted, 1)};

    header.label_count = (header.starts['\n' + 1] - header.starts['\n'] + 1) / 2 * 2;
    uint16_t *labels = memory_allocate(header.label_count, sizeof *labels);
    for (uint32_t row = header.starts['\n']; row < header.starts['\n' + 1]; row++)
        labels[row - header.starts['\n']] = label_at(ranges, range_count, (uint32_t)sorted[row] + 1);
    /* The transform overwrites the array from its start, where that has been read. */
    uint8_t *transform = (uint8_t *)sorted;
    for (uint32_t row = 0; row < header.row_count; row++)
        transform[row] = sorted[row] ? bytes[sorted[row] - 1] : 0;

    struct builder builder = {0};
    buffer_reserve(&builder.runs, text->length);
    memcpy(builder.next, header.starts, sizeof builder.next);
    for (size_t start = 0; start <= header.row_count; start += SUPERBLOCK_ROWS)
        write_superblock(&builder, transform + start,
                         MINIMUM(header.row_count - start, (size_t)SUPERBLOCK_ROWS));
    header.runs_size = (uint32_t)builder.runs.length;
    buffer_append(out, &header, sizeof header);
    buffer_append(out, builder.superblocks.data, builder.superblocks.length);
    buffer_append(out, builder.offsets.data, builder.offsets.length);
    buffer_append(out, &header.runs_size, sizeof header.runs_size);
    buffer_append(out, labels, header.label_count * sizeof *labels);
    buffer_append(out, builder.runs.data, builder.runs.length);
    buffer_release(&builder.superblocks);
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
    const uint8_t *counts, *runs, *end;
    uint32_t rows; /* of the section, before that row */
};

static inline struct section section_of(const struct suffixes *suffixes, uint32_t row) {
    row = MINIMUM(row, suffixes->row_count);
    const struct superblock *superblock = &suffixes->superblocks[row / SUPERBLOCK_ROWS];
    size_t end = MINIMUM(suffixes->offsets[row / SECTION_ROWS + 1], suffixes->runs_size);
    size_t start = MINIMUM((size_t)suffixes->offsets[row / SECTION_ROWS], end);
    size_t runs = MINIMUM(start + superblock->alphabet_size * sizeof(uint16_t), end);
    /* Prefetches the section's cache lines all at once, so that their misses overlap. */
    for (size_t at = start; at < MINIMUM(end, start + 512); at += 64)
        __builtin_prefetch(suffixes->runs + at);
    return (struct section){superblock, suffixes->runs + start, suffixes->runs + runs, suffixes->runs + end,
                            row % SECTION_ROWS};
}

static inline uint32_t row_before_section(const struct section *section, uint8_t byte) {
    size_t place = section->superblock->alphabet_index[byte];
    uint16_t count = 0;
    if (place && place * sizeof count <= (size_t)(section->runs - section->counts))
        memcpy(&count, section->counts + (place - 1) * sizeof count, sizeof count);
    return section->superblock->before[byte] + count;
}

static inline struct run_count count_in(const struct section *section, uint8_t byte) {
    return runs_count(section->runs, section->end, section->rows, byte);
}

/* The LF mapping: the first row that starts with `byte` followed by a suffix at or after `row`. */
static uint32_t lf_map(const struct suffixes *suffixes, uint32_t row, uint8_t byte) {
    struct section section = section_of(suffixes, row);
    return row_before_section(&section, byte) +
           (section.superblock->alphabet_index[byte] ? count_in(&section, byte).count : 0);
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
    for (const uint8_t *run = section.runs; section.rows && section.end - run >= 2; run += 2) {
        uint32_t length = MINIMUM(section.rows, run[1]);
        rows[run[0]] += length;
        section.rows -= length;
    }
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
        /* The first pass finds the byte before, and counts it too if that is a tab. */
        struct run_count tabs = count_in(&section, '\t');
        row = row_before_section(&section, tabs.following) +
              (tabs.following == '\t' ? tabs : count_in(&section, tabs.following)).count;
    }
    return row - first < suffixes->label_count ? suffixes->labels[row - first] : 0;
}
