#include "index/store/symbols/segment.h"

#include "index/analyze/text/name_key.h"
#include "index/base/compress.h"
#include "index/store/symbols/segment_format.h"

static bool lay_out(struct segment *segment) {
    struct cursor cursor = cursor_over(segment->segment_data.bytes, segment->segment_data.size);
    const struct segment_header *header = (const void *)cursor_bytes(&cursor, sizeof *header);
    if (!header || header->segment_data.magic != SEGMENT_MAGIC)
        return false;
    segment->partition_count = header->partition_count;
    segment->block_count = header->block_count;
    segment->file_count = header->file_count;
    segment->strings_size = header->strings_size;
    segment->entries_size = header->entries_size;
    segment->row_words = bitset_words(header->block_count);
    segment->rows =
        (const void *)cursor_bytes(&cursor, SIGNATURE_ROWS * segment->row_words * sizeof(uint64_t));
    segment->partitions =
        (const void *)cursor_bytes(&cursor, header->partition_count * sizeof(struct partition));
    segment->blocks =
        (const void *)cursor_bytes(&cursor, ((size_t)header->block_count + 1) * sizeof(uint32_t));
    segment->paths = (const void *)cursor_bytes(&cursor, header->file_count * sizeof(uint32_t));
    segment->shortest = (const void *)cursor_bytes(&cursor, header->block_count);
    segment->strings = cursor_bytes(&cursor, header->strings_size);
    segment->entries = cursor_bytes(&cursor, header->entries_size);
    if (cursor.failed || cursor.at != cursor.end || !header->strings_size ||
        segment->strings[header->strings_size - 1])
        return false;
    for (uint32_t i = 0; i < segment->partition_count; i++) {
        const struct partition *partition = &segment->partitions[i];
        if (partition->kind >= KIND_COUNT || partition->first_block >= partition->end_block ||
            partition->end_block > segment->block_count)
            return false;
    }
    return true;
}

struct segment *segment_open(struct segment_data segment_data) {
    struct segment *segment = memory_allocate(1, sizeof *segment);
    *segment = (struct segment){.segment_data = segment_data, .references = 1};
    if (lay_out(segment))
        return segment;
    segment_drop(segment);
    return NULL;
}

struct segment *segment_retain(struct segment *segment) {
    segment->references++;
    return segment;
}

void segment_drop(struct segment *segment) {
    if (!segment || --segment->references)
        return;
    segment_data_release(&segment->segment_data);
    free(segment);
}

static const char *string_at(const struct segment *segment, uint64_t offset) {
    return segment->strings + (offset < segment->strings_size ? offset : 0);
}

unsigned segment_traits_of_name(const char *name) {
    struct name_key name_key;
    name_key_init(&name_key, name, strlen(name));
    return (name_key.capitals ? TRAIT_CAPITALS : 0) | (name_key.decorated ? TRAIT_DECORATED : 0);
}

const char *segment_path(const struct segment *segment, uint32_t slot) {
    return string_at(segment, segment->paths[slot]);
}

const char *segment_language(const struct segment *segment, uint32_t slot) {
    return string_at(segment, segment->paths[slot] + strlen(segment_path(segment, slot)) + 1);
}

void segment_prefetch_block(const struct segment *segment, uint32_t block) {
    enum { CACHE_LINE = 64, TYPICAL_BLOCK_SIZE = 6 * CACHE_LINE };
    size_t start = segment->blocks[block];
    for (size_t at = start; at < start + TYPICAL_BLOCK_SIZE && at < segment->entries_size; at += CACHE_LINE)
        __builtin_prefetch(segment->entries + at);
}

void entry_reader_init(struct entry_reader *reader, const struct segment *segment,
                       const struct partition *partition, uint32_t block) {
    uint32_t end = MINIMUM(segment->blocks[block + 1], segment->entries_size),
             start = MINIMUM(segment->blocks[block], end);
    reader->segment = segment;
    reader->cursor = cursor_over(segment->entries + start, end - start);
    reader->contained = partition->traits & TRAIT_CONTAINED;
    reader->length = 0;
}

bool entry_reader_next(struct entry_reader *reader) {
    struct cursor *cursor = &reader->cursor;
    if (!cursor_has_more(cursor))
        return false;
    reader->shared = front_code_read(cursor, reader->name, &reader->length, sizeof reader->name);
    reader->container = reader->contained ? string_at(reader->segment, cursor_varint(cursor)) : "";
    uint64_t size = cursor_varint(cursor);
    const char *occurrences = cursor_bytes(cursor, size);
    reader->occurrences = cursor_over(occurrences, occurrences ? size : 0);
    return !cursor->failed;
}

uint32_t segment_seek(const struct segment *segment, const struct partition *partition, const char *name) {
    uint32_t low = partition->first_block, high = partition->end_block;
    struct entry_reader reader;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        entry_reader_init(&reader, segment, partition, middle);
        if (entry_reader_next(&reader) && strcmp(reader.name, name) < 0)
            low = middle;
        else
            high = middle;
    }
    return low;
}

bool segment_next_occurrence(const struct segment_view *view, struct cursor *occurrences,
                             struct occurrence *found) {
    while (cursor_has_more(occurrences)) {
        uint64_t number = cursor_varint(occurrences), slot = number >> 1;
        *found = (struct occurrence){(uint32_t)slot, number & 1, span_read(occurrences)};
        if (slot < view->segment->file_count && !bitset_has(view->dead, slot) &&
            !(found->file_scope && view->hides_private))
            return !occurrences->failed;
    }
    return false;
}
