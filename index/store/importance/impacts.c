#include "index/store/importance/impacts.h"

#include "index/base/table.h"

#include <assert.h>

static size_t padded(size_t size) {
    return (size + 7) / 8 * 8;
}

bool impacts_read(struct impacts *impacts, struct cursor *cursor) {
    const struct impacts_header *header = (const void *)cursor_bytes(cursor, sizeof *header);
    if (!header)
        return false;
    size_t blocks = header->block_count;
    *impacts = (struct impacts){.segment_checksum = header->segment_checksum,
                                .file_count = header->file_count,
                                .block_count = header->block_count};
    impacts->files = (const void *)cursor_bytes(cursor, header->file_count * sizeof *impacts->files);
    impacts->ranges = (const void *)cursor_bytes(cursor, blocks * sizeof *impacts->ranges);
    impacts->entries = (const void *)cursor_bytes(cursor, blocks * BLOCK_ENTRIES);
    impacts->blocks = (const void *)cursor_bytes(cursor, padded(blocks));
    impacts->groups = (const void *)cursor_bytes(cursor, padded(bitset_words(blocks)));
    return !cursor->failed;
}

static uint64_t checksum_of(const struct segment *segment) {
    return ((const struct segment_data_header *)segment->segment_data.bytes)->checksum;
}

bool impacts_are_of(const struct impacts *impacts, const struct segment *segment) {
    return impacts->segment_checksum == checksum_of(segment) && impacts->file_count == segment->file_count &&
           (!impacts->block_count || impacts->block_count == segment->block_count);
}

struct builder {
    struct segment_view view; /* with no dead slot */
    const struct prior_table *table;
    struct file_summary *files;
    uint64_t *ranges;
    uint8_t *entries, *blocks, *groups;
};

static void add_block(struct builder *builder, const struct partition *partition, uint32_t block) {
    struct entry_reader reader;
    entry_reader_init(&reader, builder->view.segment, partition, block);
    for (unsigned entry = 0; entry_reader_next(&reader); entry++) {
        struct prior_subject subject = {.name_hash = hash_bytes(reader.name, reader.length),
                                        .container_hash = prior_container_hash(reader.container),
                                        .kind = (enum kind)partition->kind};
        uint8_t *impact = &builder->entries[(size_t)block * BLOCK_ENTRIES + entry % BLOCK_ENTRIES];
        for (struct occurrence found; segment_next_occurrence(&builder->view, &reader.occurrences, &found);) {
            subject.file = &builder->files[found.slot];
            subject.file_scope = found.file_scope;
            int sum = prior_sum(prior_of(builder->table, &subject)) + IMPACT_ZERO;
            *impact = (uint8_t)MAXIMUM(*impact, MINIMUM(sum, UINT8_MAX));
            bitset_add(&builder->ranges[block], slot_range(found.slot, builder->view.segment->file_count));
        }
        builder->blocks[block] = MAXIMUM(builder->blocks[block], *impact);
    }
    builder->groups[block / 64] = MAXIMUM(builder->groups[block / 64], builder->blocks[block]);
}

static void append_part(struct buffer *out, void *part, size_t size) {
    buffer_append(out, part, size);
    buffer_append(out, &(uint64_t){0}, padded(size) - size);
    free(part);
}

void impacts_write(struct buffer *out, const struct segment *segment, const struct prior_table *table) {
    assert(out->length % 8 == 0);
    size_t blocks = table->count ? segment->block_count : 0;
    struct builder builder = {{(struct segment *)segment, bitset_create(segment->file_count), false},
                              table,
                              memory_allocate(segment->file_count, sizeof *builder.files),
                              memory_allocate(blocks, sizeof *builder.ranges),
                              memory_allocate(blocks, BLOCK_ENTRIES),
                              memory_allocate(blocks, 1),
                              memory_allocate(bitset_words(blocks), 1)};
    for (uint32_t slot = 0; slot < segment->file_count; slot++)
        builder.files[slot] =
            prior_summarize_file(table, segment_path(segment, slot), segment_language(segment, slot));
    for (uint32_t i = 0; blocks && i < segment->partition_count; i++)
        for (uint32_t block = segment->partitions[i].first_block; block < segment->partitions[i].end_block;
             block++)
            add_block(&builder, &segment->partitions[i], block);
    buffer_append(out, &(struct impacts_header){checksum_of(segment), segment->file_count, (uint32_t)blocks},
                  sizeof(struct impacts_header));
    append_part(out, builder.files, segment->file_count * sizeof *builder.files);
    append_part(out, builder.ranges, blocks * sizeof *builder.ranges);
    append_part(out, builder.entries, blocks * BLOCK_ENTRIES);
    append_part(out, builder.blocks, blocks);
    append_part(out, builder.groups, bitset_words(blocks));
    free(builder.view.dead);
}
