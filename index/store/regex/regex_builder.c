#include "index/store/regex/regex_builder.h"

#include "index/base/arena.h"
#include "index/base/table.h"
#include "index/base/utf8.h"
#include "index/store/docs/pages.h"
#include "index/store/regex/regex_format.h"

#include <assert.h>
#include <lz4hc.h>

enum { BLOCK_SIZE = 8192, SAMPLE_SIZE = 256, BYTES_PER_SAMPLE = 18 * 1024, MAX_SAMPLES = 216 };
enum { MAX_RESERVED_LINES = 300000 };

void regex_builder_add(struct regex_builder *builder, int64_t id, const struct syntax *syntax,
                       const struct buffer *text) {
    assert(!builder->files.count || builder->files.items[builder->files.count - 1].id < id);
    uint32_t first_block = (uint32_t)builder->blocks.count, line = 0;
    struct lexer lexer;
    lexer_init(&lexer, syntax, buffer_text(text), text->length);
    for (size_t start = 0, page_end = 0, end; start < text->length; start = end) {
        while (page_end <= start)
            page_end = pages_cut(text, page_end);
        end = (size_t)(strchrnul(text->data + MINIMUM(start + BLOCK_SIZE, page_end - 1), '\n') - text->data);
        end += end < text->length;
        vector_push(&builder->blocks,
                    (struct regex_block){.offset = (uint32_t)start,
                                         .line = line,
                                         .size = (uint32_t)(end - start),
                                         .carry = start ? lexer_carry_at(&lexer, start) : (struct carry){0}});
        line += (uint32_t)count_line_ends(text->data + start, end - start);
    }
    buffer_append(&builder->text, text->data, text->length);
    vector_push(&builder->files, (struct regex_file){id, first_block, (uint32_t)builder->blocks.count});
}

/* The distinct lines of a segment: the text that its suffix array is built from. */
struct lines {
    struct buffer text;
    VECTOR(struct label_range) ranges; /* one for each line of `text` */
    struct table known;                /* a line's text to its struct known_line */
    VECTOR(VECTOR(uint16_t)) lists;
    struct arena arena;
    size_t block_count;
};

struct known_line {
    uint32_t index;
    uint16_t last_block;
};

static void append_squeezed(struct buffer *text, const char *line, size_t length) {
    char *to = buffer_reserve(text, length + 1);
    for (size_t at = 0, spaces = 0; at < length; at++) {
        spaces = line[at] == ' ' ? spaces + 1 : 0;
        *to = line[at];
        to += spaces <= SUFFIXES_MAX_SPACES;
    }
    *to++ = '\n';
    buffer_resize(text, (size_t)(to - text->data));
}

/* Records that a known line occurs in `block` too. Returns false if that needs a new list and no label is
 * left for one. */
static bool add_block(struct lines *lines, struct known_line *line, uint16_t block) {
    uint16_t *label = &lines->ranges.items[line->index].label;
    if (*label < lines->block_count) {
        if (lines->block_count + lines->lists.count > UINT16_MAX)
            return false;
        vector_push(&lines->lists, (__typeof__(*lines->lists.items)){0});
        vector_push(&lines->lists.items[lines->lists.count - 1], *label);
        *label = (uint16_t)(lines->block_count + lines->lists.count - 1);
    }
    vector_push(&lines->lists.items[*label - lines->block_count], block);
    line->last_block = block;
    return true;
}

struct hashed_line {
    const char *text;
    uint32_t length, hash;
};

static void add_line(struct lines *lines, struct hashed_line added, uint16_t block) {
    struct table_entry *entry = table_claim_hashed(&lines->known, added.text, added.length, added.hash);
    struct known_line *line = entry->value;
    if (line && (line->last_block == block || add_block(lines, line, block)))
        return;
    line = entry->value = line ? line : arena_allocate(&lines->arena, sizeof *line);
    *line = (struct known_line){(uint32_t)lines->ranges.count, block};
    vector_push(&lines->ranges, (struct label_range){(uint32_t)lines->text.length, block});
    append_squeezed(&lines->text, added.text, added.length);
}

static void gather_lines(struct regex_builder *builder, struct lines *lines) {
    const char *line = buffer_text(&builder->text);
    buffer_reserve(&lines->text, builder->text.length + builder->files.count + 1);
    buffer_append_byte(&lines->text, '\n');
    vector_reserve(&lines->ranges, count_line_ends(line, builder->text.length));
    /* A file of data may repeat a few lines millions of times. */
    table_reserve(&lines->known, MINIMUM(lines->ranges.capacity * 3 / 4, (size_t)MAX_RESERVED_LINES));
    VECTOR(struct hashed_line) in_block = {0};
    for (size_t i = 0; i < builder->blocks.count; i++) {
        struct regex_block *block = &builder->blocks.items[i];
        in_block.count = 0;
        for (const char *end = line + block->size, *line_end; line < end;
             line = line_end + (line_end < end)) {
            line_end = memchr(line, '\n', (size_t)(end - line));
            line_end = line_end ? line_end : end;
            bool fits = line_end - line <= SUFFIXES_MAX_LINE_LENGTH;
            block->unsorted |= !fits;
            uint32_t length = fits ? (uint32_t)(line_end - line) : 0;
            vector_push(&in_block,
                        (struct hashed_line){line, length, table_prefetch(&lines->known, line, length)});
        }
        for (size_t j = 0; j < in_block.count; j++)
            add_line(lines, in_block.items[j], (uint16_t)i);
    }
    vector_release(&in_block);
    table_release(&lines->known);
    arena_release(&lines->arena);
}

static struct buffer write_lists(struct lines *lines, struct regex_header *header) {
    struct buffer bytes = {0};
    header->list_count = (uint32_t)lines->lists.count;
    for (size_t i = 0; i <= lines->lists.count; i++) {
        buffer_append(&bytes, &header->listed_count, sizeof header->listed_count);
        header->listed_count += i < lines->lists.count ? (uint32_t)lines->lists.items[i].count : 0;
    }
    for (size_t i = 0; i < lines->lists.count; i++) {
        buffer_append(&bytes, lines->lists.items[i].items, lines->lists.items[i].count * sizeof(uint16_t));
        vector_release(&lines->lists.items[i]);
    }
    vector_release(&lines->lists);
    buffer_append(&bytes, &(uint64_t){0}, regex_lists_size(header) - bytes.length);
    return bytes;
}

/* Returns the LZ4 dictionary, followed by the compressed blocks. */
static struct buffer pack_blocks(struct regex_builder *builder, struct regex_header *header) {
    struct buffer dictionary = {0}, bytes = {0};
    const char *text = buffer_text(&builder->text);
    size_t samples = MINIMUM(builder->text.length / BYTES_PER_SAMPLE, (size_t)MAX_SAMPLES);
    for (size_t i = 0; i < samples; i++)
        buffer_append(&dictionary, text + builder->text.length / samples * i, SAMPLE_SIZE);
    /* The lowest level of LZ4HC takes a quarter less room than plain LZ4, and decompresses faster. */
    LZ4_streamHC_t *streams = memory_resize(NULL, 2, sizeof *streams), *primed = &streams[0],
                   *stream = &streams[1];
    LZ4_resetStreamHC_fast(LZ4_initStreamHC(primed, sizeof *primed), LZ4HC_CLEVEL_MIN);
    /* Each block is compressed from straight after the dictionary, where LZ4 is fastest. */
    char *window = buffer_reserve(&dictionary, 2 * (size_t)BLOCK_SIZE);
    LZ4_loadDictHC(primed, dictionary.data, (int)dictionary.length);
    buffer_reserve(&bytes, builder->text.length / 2);
    buffer_append(&bytes, dictionary.data, dictionary.length);
    for (size_t i = 0; i < builder->blocks.count; text += builder->blocks.items[i++].size) {
        struct regex_block *block = &builder->blocks.items[i];
        int room = LZ4_compressBound((int)block->size);
        *stream = *primed;
        const char *from = block->size <= 2 * BLOCK_SIZE ? memcpy(window, text, block->size) : text;
        block->packed_start = (uint32_t)(bytes.length - dictionary.length);
        block->packed_size = (uint32_t)LZ4_compress_HC_continue(
            stream, from, buffer_reserve(&bytes, (size_t)room), (int)block->size, room);
        buffer_resize(&bytes, bytes.length + block->packed_size);
    }
    free(streams);
    header->dictionary_size = (uint32_t)dictionary.length;
    header->packed_size = (uint32_t)(bytes.length - dictionary.length);
    buffer_release(&dictionary);
    return bytes;
}

struct buffer regex_builder_finish(struct regex_builder *builder) {
    struct regex_header header = {{REGEX_SEGMENT_MAGIC, 0},
                                  (uint32_t)builder->files.count,
                                  .block_count = (uint32_t)builder->blocks.count};
    struct lines lines = {.block_count = builder->blocks.count};
    gather_lines(builder, &lines);
    struct buffer segment_data = {0}, lists = write_lists(&lines, &header),
                  packed = pack_blocks(builder, &header);
    buffer_release(&builder->text);
    buffer_reserve(&segment_data, packed.length + lines.text.length);
    buffer_append(&segment_data, &header, sizeof header);
    buffer_append(&segment_data, builder->files.items, builder->files.count * sizeof *builder->files.items);
    buffer_append(&segment_data, builder->blocks.items,
                  builder->blocks.count * sizeof *builder->blocks.items);
    buffer_append(&segment_data, lists.data, lists.length);
    suffixes_build(&segment_data, &lines.text, lines.ranges.items, lines.ranges.count);
    buffer_append(&segment_data, packed.data, packed.length);
    segment_data_seal(&segment_data);
    vector_release(&builder->files);
    vector_release(&builder->blocks);
    vector_release(&lines.ranges);
    buffer_release(&lines.text);
    buffer_release(&lists);
    buffer_release(&packed);
    return segment_data;
}
