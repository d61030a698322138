#include "index/store/regex/regex_segment.h"

#include "index/base/bitset.h"
#include "index/base/utf8.h"
#include "index/store/regex/regex_format.h"

#include <assert.h>
#include <lz4.h>

enum { MAX_BLOCK_SIZE = 4 * REGEX_SEGMENT_MAX_FILE_SIZE };

static bool lay_out(struct regex_segment *segment) {
    struct cursor cursor = cursor_over(segment->segment_data.bytes, segment->segment_data.size);
    const struct regex_header *header = (const void *)cursor_bytes(&cursor, sizeof *header);
    if (!header || header->segment_data.magic != REGEX_SEGMENT_MAGIC)
        return false;
    segment->file_count = header->file_count;
    segment->block_count = header->block_count;
    segment->packed_size = header->packed_size;
    segment->files = (const void *)cursor_bytes(&cursor, header->file_count * sizeof *segment->files);
    segment->blocks = (const void *)cursor_bytes(&cursor, header->block_count * sizeof *segment->blocks);
    segment->list_count = header->list_count;
    segment->listed_count = header->listed_count;
    segment->dictionary_size = header->dictionary_size;
    segment->lists = (const void *)cursor_bytes(&cursor, regex_lists_size(header));
    if (cursor.failed || header->dictionary_size > UINT16_MAX || !suffixes_open(&segment->suffixes, &cursor))
        return false;
    segment->dictionary = cursor_bytes(&cursor, header->dictionary_size);
    segment->packed = cursor_bytes(&cursor, header->packed_size);
    for (uint32_t i = 0; i < segment->file_count; i++)
        cursor.failed |= segment->files[i].first_block > segment->files[i].end_block ||
                         segment->files[i].end_block > segment->block_count;
    for (uint32_t i = 0; i < segment->block_count; i++)
        if (segment->blocks[i].unsorted)
            vector_push(&segment->unsorted_blocks, i);
    return !cursor.failed && cursor.at == cursor.end;
}

struct regex_segment *regex_segment_open(int64_t id, struct segment_data segment_data) {
    struct regex_segment *segment = memory_allocate(1, sizeof *segment);
    *segment = (struct regex_segment){.id = id, .segment_data = segment_data, .references = 1};
    if (lay_out(segment))
        return segment;
    regex_segment_drop(segment);
    return NULL;
}

struct regex_segment *regex_segment_retain(struct regex_segment *segment) {
    segment->references++;
    return segment;
}

void regex_segment_drop(struct regex_segment *segment) {
    if (!segment || --segment->references)
        return;
    segment_data_release(&segment->segment_data);
    vector_release(&segment->unsorted_blocks);
    free(segment);
}

bool regex_segment_read(const struct regex_segment *segment, uint32_t block, struct regex_reader *reader) {
    assert(block < segment->block_count);
    struct regex_block found = segment->blocks[block];
    struct buffer *bytes = &reader->bytes;
    bool fits = (uint64_t)found.packed_start + found.packed_size <= segment->packed_size &&
                found.size <= MAX_BLOCK_SIZE;
    /* LZ4 is twice as fast with the dictionary straight before the text. */
    buffer_resize(bytes, reader->segment == segment ? segment->dictionary_size : 0);
    buffer_append(bytes, segment->dictionary, segment->dictionary_size - bytes->length);
    reader->segment = segment;
    char *text = buffer_reserve(bytes, fits ? found.size : 0);
    /* PCRE2 is told that the text is well-formed, and may read past its end if it is not. */
    bool done =
        fits &&
        LZ4_decompress_safe_usingDict(segment->packed + found.packed_start, text, (int)found.packed_size,
                                      (int)found.size, bytes->data, (int)bytes->length) == (int)found.size &&
        utf8_valid_prefix(text, found.size) == found.size;
    reader->text = (struct buffer){text, 0, 0};
    buffer_resize(&reader->text, done ? found.size : 0);
    return done;
}

static void mark(const struct regex_segment *segment, uint32_t block, uint64_t *blocks) {
    if (block < segment->block_count)
        bitset_add(blocks, block);
}

void regex_segment_mark(const struct regex_segment *segment, uint32_t row, uint64_t *blocks) {
    uint32_t label = suffixes_label(&segment->suffixes, row), list = label - segment->block_count;
    const uint16_t *listed = (const void *)(segment->lists + segment->list_count + 1);
    mark(segment, label, blocks);
    if (label >= segment->block_count && list < segment->list_count)
        for (uint32_t at = segment->lists[list];
             at < MINIMUM(segment->lists[list + 1], segment->listed_count); at++)
            mark(segment, listed[at], blocks);
}
