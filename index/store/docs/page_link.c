/* A link is varints: the dictionary's offset and size, the first block's start, the low half of the text's
 * hash, and for each block its compressed size and its size. */
#include "index/store/docs/page_link.h"

#include "index/store/db/segment_files.h"

#include <lz4.h>
#include <unistd.h>

/* No dictionary is larger, and no text of a link, compressed or not. */
enum { MAX_BYTES = 64 * 1024 };

struct dictionary {
    atomic_uint references;
    int64_t segment;
    uint64_t offset; /* tells a segment from one whose id was rolled back */
    struct buffer bytes;
};

struct link {
    struct dictionary_place dictionary;
    uint64_t start, hash;
    struct cursor blocks;
};

void page_link_begin(struct buffer *link, struct dictionary_place dictionary, uint64_t start, uint64_t hash) {
    buffer_append_varint(link, dictionary.offset);
    buffer_append_varint(link, dictionary.size);
    buffer_append_varint(link, start);
    buffer_append_varint(link, (uint32_t)hash);
}

void page_link_add_block(struct buffer *link, uint32_t packed_size, uint32_t size) {
    buffer_append_varint(link, packed_size);
    buffer_append_varint(link, size);
}

static struct link parse(const struct buffer *bytes) {
    struct link link = {.blocks = cursor_over(bytes->data, bytes->length)};
    link.dictionary.offset = cursor_varint(&link.blocks);
    link.dictionary.size = cursor_varint(&link.blocks);
    link.start = cursor_varint(&link.blocks);
    link.hash = cursor_varint(&link.blocks);
    return link;
}

void dictionary_drop(struct dictionary *dictionary) {
    if (!dictionary || --dictionary->references)
        return;
    buffer_release(&dictionary->bytes);
    free(dictionary);
}

static void drop_cached(void *dictionary) {
    dictionary_drop(dictionary);
}

static struct buffer read_at(struct database *database, int descriptor, uint64_t offset, uint64_t size) {
    struct buffer bytes = {0};
    ssize_t count = size <= MAX_BYTES && offset <= UINT32_MAX
                        ? pread(descriptor, buffer_reserve(&bytes, size), size, (off_t)offset)
                        : 0;
    if (count < 0 && !database_failed(database))
        error_format_system(&database->error, "read a segment in", database->folder);
    else if ((uint64_t)count != size)
        database_damaged(database, "segments");
    buffer_resize(&bytes, count < 0 ? 0 : (size_t)count);
    return bytes;
}

/* Files are mostly read in the order of their segments, so the connection keeps the latest dictionary. */
static struct dictionary *load_dictionary(struct database *database, int descriptor, int64_t segment,
                                          struct dictionary_place place) {
    struct dictionary *dictionary = database->cached;
    if (!dictionary || dictionary->segment != segment || dictionary->offset != place.offset) {
        dictionary_drop(dictionary);
        database->cached = dictionary = memory_allocate(1, sizeof *dictionary);
        database->drop_cached = drop_cached;
        dictionary->bytes = read_at(database, descriptor, place.offset, place.size);
        dictionary->segment = database_failed(database) ? 0 : segment;
        dictionary->offset = place.offset;
        dictionary->references = 1;
    }
    dictionary->references++;
    return dictionary;
}

struct buffer link_reader_read(struct link_reader *reader, struct database *database, int64_t segment,
                               const struct buffer *link) {
    struct link parsed = parse(link);
    if (!reader->dictionary) {
        reader->descriptor = segment_file_open(database, SEGMENT_OF_REGEX, segment);
        if (reader->descriptor < 0)
            return (struct buffer){0};
        reader->dictionary = load_dictionary(database, reader->descriptor, segment, parsed.dictionary);
    }
    uint64_t size = 0;
    for (; cursor_has_more(&parsed.blocks); cursor_varint(&parsed.blocks))
        size += cursor_varint(&parsed.blocks);
    return read_at(database, reader->descriptor,
                   parsed.dictionary.offset + parsed.dictionary.size + parsed.start, size);
}

struct dictionary *link_reader_close(struct link_reader *reader) {
    if (reader->dictionary)
        close(reader->descriptor);
    return reader->dictionary;
}

bool page_link_expand(const struct buffer *link, const struct dictionary *dictionary,
                      const struct buffer *blocks, struct buffer *text) {
    struct link parsed = parse(link);
    struct cursor packed = cursor_over(blocks->data, blocks->length);
    size_t start = text->length;
    bool done = dictionary;
    while (done && cursor_has_more(&parsed.blocks)) {
        uint64_t packed_size = cursor_varint(&parsed.blocks), size = cursor_varint(&parsed.blocks);
        const char *bytes = cursor_bytes(&packed, packed_size);
        done = bytes && size <= MAX_BYTES &&
               LZ4_decompress_safe_usingDict(bytes, buffer_reserve(text, size), (int)packed_size, (int)size,
                                             buffer_text(&dictionary->bytes),
                                             (int)dictionary->bytes.length) == (int)size;
        buffer_resize(text, text->length + (done ? size : 0));
    }
    done = done && (uint32_t)hash_bytes(buffer_text(text) + start, text->length - start) == parsed.hash;
    if (!done)
        buffer_resize(text, start);
    return done;
}
