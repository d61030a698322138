/* On disk, in the machine's byte order: a struct header; its struct regex_file; its struct regex_block; the
 * suffix array; and the blocks, each packed by LZ4. */
#include "index/store/regex_segment.h"

#include "index/base/utf8.h"

#include <lz4.h>

#define REGEX_SEGMENT_MAGIC 0x317867726b656573

enum { BLOCK_SIZE = 8192, LARGEST_BLOCK = 4 * REGEX_SEGMENT_LARGEST_FILE };

struct header {
    struct image_header image;
    uint32_t file_count, block_count, packed_size, unused;
};

static bool lay_out(struct regex_segment *segment) {
    struct cursor cursor = cursor_over(segment->image.bytes, segment->image.size);
    const struct header *header = (const void *)cursor_bytes(&cursor, sizeof *header);
    if (!header || header->image.magic != REGEX_SEGMENT_MAGIC)
        return false;
    segment->file_count = header->file_count;
    segment->block_count = header->block_count;
    segment->packed_size = header->packed_size;
    segment->files = (const void *)cursor_bytes(&cursor, header->file_count * sizeof *segment->files);
    segment->blocks = (const void *)cursor_bytes(&cursor, header->block_count * sizeof *segment->blocks);
    if (cursor.failed || !suffixes_open(&segment->suffixes, &cursor))
        return false;
    segment->packed = cursor_bytes(&cursor, header->packed_size);
    for (uint32_t i = 0; i < segment->file_count; i++)
        cursor.failed |= segment->files[i].first_block > segment->files[i].end_block ||
                         segment->files[i].end_block > segment->block_count;
    for (uint32_t i = 0; i < segment->block_count; i++)
        if (segment->blocks[i].unsorted)
            vector_push(&segment->unsorted_blocks, i);
    return !cursor.failed && cursor.at == cursor.end;
}

struct regex_segment *regex_segment_open(int64_t id, struct image image) {
    struct regex_segment *segment = memory_allocate(1, sizeof *segment);
    *segment = (struct regex_segment){.id = id, .image = image, .references = 1};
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
    image_release(&segment->image);
    vector_release(&segment->unsorted_blocks);
    free(segment);
}

bool regex_segment_read(const struct regex_segment *segment, uint32_t block, struct buffer *text) {
    struct regex_block found = segment->blocks[block];
    if ((uint64_t)found.packed_start + found.packed_size > segment->packed_size || found.size > LARGEST_BLOCK)
        return false;
    char *added = buffer_reserve(text, found.size);
    /* PCRE2 is told that the text is well-formed, and may read past its end if it is not. */
    bool done = LZ4_decompress_safe(segment->packed + found.packed_start, added, (int)found.packed_size,
                                    (int)found.size) == (int)found.size &&
                utf8_valid_prefix(added, found.size) == found.size;
    buffer_resize(text, text->length + (done ? found.size : 0));
    return done;
}

/* Adds a block's lines to the text that will be sorted, and returns how many there are. */
static uint32_t add_lines(struct regex_builder *builder, struct regex_block *block, const char *text) {
    uint32_t count = 0;
    for (const char *line = text, *end = text + block->size, *line_end; line < end;
         line = line_end + 1, count++) {
        line_end = memchr(line, '\n', (size_t)(end - line));
        line_end = line_end ? line_end : end;
        bool fits = line_end - line <= SUFFIXES_LONGEST_LINE;
        block->unsorted |= !fits;
        buffer_append(&builder->sorted, line, fits ? (size_t)(line_end - line) : 0);
        buffer_append_byte(&builder->sorted, '\n');
    }
    return count;
}

void regex_builder_add(struct regex_builder *builder, int64_t id, const struct syntax *syntax,
                       const struct buffer *text) {
    if (!builder->sorted.length)
        buffer_append_byte(&builder->sorted, '\n');
    uint32_t first_block = (uint32_t)builder->blocks.count, line = 0;
    struct lexer lexer;
    lexer_init(&lexer, syntax, buffer_text(text), text->length);
    for (size_t start = 0, end; start < text->length; start = end) {
        end = (size_t)(strchrnul(text->data + MINIMUM(start + BLOCK_SIZE, text->length), '\n') - text->data);
        end += end < text->length;
        struct regex_block block = {.packed_start = (uint32_t)builder->packed.length,
                                    .offset = (uint32_t)start,
                                    .line = line,
                                    .size = (uint32_t)(end - start),
                                    .carry = start ? lexer_carry_at(&lexer, start) : (struct carry){0}};
        int room = LZ4_compressBound((int)block.size);
        block.packed_size = (uint32_t)LZ4_compress_default(
            text->data + start, buffer_reserve(&builder->packed, (size_t)room), (int)block.size, room);
        buffer_resize(&builder->packed, builder->packed.length + block.packed_size);
        vector_push(&builder->stretches, (struct labelled_stretch){(uint32_t)builder->sorted.length,
                                                                   (uint16_t)builder->blocks.count});
        line += add_lines(builder, &block, text->data + start);
        vector_push(&builder->blocks, block);
    }
    vector_push(&builder->files, (struct regex_file){id, first_block, (uint32_t)builder->blocks.count});
}

struct buffer regex_builder_finish(struct regex_builder *builder) {
    struct header header = {{REGEX_SEGMENT_MAGIC, 0},
                            (uint32_t)builder->files.count,
                            (uint32_t)builder->blocks.count,
                            (uint32_t)builder->packed.length,
                            0};
    struct buffer image = {0};
    buffer_append(&image, &header, sizeof header);
    buffer_append(&image, builder->files.items, builder->files.count * sizeof *builder->files.items);
    buffer_append(&image, builder->blocks.items, builder->blocks.count * sizeof *builder->blocks.items);
    suffixes_build(&image, &builder->sorted, builder->stretches.items, builder->stretches.count);
    buffer_append(&image, builder->packed.data, builder->packed.length);
    image_seal(&image);
    vector_release(&builder->files);
    vector_release(&builder->blocks);
    vector_release(&builder->stretches);
    buffer_release(&builder->packed);
    buffer_release(&builder->sorted);
    return image;
}
