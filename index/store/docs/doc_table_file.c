/* The file is a header, and then a zstd frame for each vector of the table as it lies in memory, after its
 * size. The paths and languages of `files` are null there, and are in a last frame: for each file its path,
 * and then its language or, if that is the same as the file's before, SAME_LANGUAGE. */
#include "index/store/docs/doc_table_file.h"

#include "index/base/compress.h"
#include "index/base/strings.h"
#include "index/store/db/side_file.h"

#define FILE_NAME "doc-table"
#define SAME_LANGUAGE "\n"
/* Raise the number in the text with any change to the two structs that leaves their sizes as they are. */
#define MAGIC (hash_bytes("doc table 1", 11) + sizeof(struct doc_info) * 1000 + sizeof(struct doc_table))

struct header {
    struct segment_data_header segment_data;
    int64_t revision;
    uint64_t total_length, shift, has_boosts, has_members;
};

static void append_frame(struct buffer *out, const void *bytes, size_t size) {
    struct buffer frame = compress_bytes(&(struct buffer){(char *)bytes, size, 0});
    buffer_append_varint(out, frame.length);
    buffer_append(out, frame.data, frame.length);
    buffer_release(&frame);
}

#define APPEND_VECTOR(out, vector) append_frame(out, (vector).items, (vector).count * sizeof *(vector).items)

static void append_files(struct buffer *out, const struct doc_table *doc_table) {
    struct buffer texts = {0};
    VECTOR(struct doc_info) files = {0};
    const char *language = NULL;
    for (size_t i = 0; i < doc_table->files.count; i++) {
        struct doc_info file = doc_table->files.items[i];
        const char *shown = string_equal(file.language, language) ? SAME_LANGUAGE : file.language;
        buffer_append(&texts, file.path, strlen(file.path) + 1);
        buffer_append(&texts, shown, strlen(shown) + 1);
        language = file.language;
        file.path = file.language = NULL;
        vector_push(&files, file);
    }
    APPEND_VECTOR(out, files);
    append_frame(out, texts.data, texts.length);
    vector_release(&files);
    buffer_release(&texts);
}

bool doc_table_file_write(const char *generation, const struct doc_table *doc_table, struct error *error) {
    struct header header = {{MAGIC, 0},       doc_table->revision,   doc_table->total_length,
                            doc_table->shift, doc_table->has_boosts, doc_table->has_members};
    struct buffer bytes = {0};
    buffer_append(&bytes, &header, sizeof header);
    APPEND_VECTOR(&bytes, doc_table->ids);
    APPEND_VECTOR(&bytes, doc_table->buckets);
    APPEND_VECTOR(&bytes, doc_table->without_terms);
    APPEND_VECTOR(&bytes, doc_table->coverage);
    append_files(&bytes, doc_table);
    segment_data_seal(&bytes);
    bool done = side_file_write(generation, FILE_NAME, &bytes, error);
    buffer_release(&bytes);
    return done;
}

/* Returns the header, or NULL if the file is of no use. The caller releases `data` either way. */
static const struct header *map_file(const char *generation, struct segment_data *data) {
    const struct header *header = side_file_map(generation, FILE_NAME, MAGIC, sizeof *header, data);
    return header && segment_data_is_intact(data) ? header : NULL;
}

int64_t doc_table_file_revision(const char *generation) {
    struct segment_data data;
    const struct header *header = map_file(generation, &data);
    int64_t revision = header ? header->revision : 0;
    segment_data_release(&data);
    return revision;
}

/* Returns the contents of the next frame, for the caller to free, and sets how many items they are. */
static void *read_frame(struct cursor *cursor, size_t item_size, size_t *count) {
    struct buffer plain = {0};
    uint64_t size = cursor_varint(cursor);
    const char *frame = cursor_bytes(cursor, size);
    cursor->failed |= frame && size && !compress_expand(&plain, frame, size);
    *count = plain.length / item_size;
    return buffer_detach(&plain);
}

#define READ_VECTOR(cursor, vector)                                                                          \
    ((vector).items = read_frame(cursor, sizeof *(vector).items, &(vector).count),                           \
     (vector).capacity = (vector).count)

static void read_texts(struct cursor *cursor, struct doc_table *doc_table) {
    size_t size;
    char *texts = read_frame(cursor, 1, &size);
    const char *at = arena_copy(&doc_table->arena, texts, size), *end = at + size, *language = "";
    free(texts);
    for (size_t i = 0; i < doc_table->files.count && !cursor->failed; i++) {
        doc_table->files.items[i].path = at;
        at += strlen(at) + 1;
        cursor->failed = at >= end;
        if (cursor->failed)
            break;
        language = *at == *SAME_LANGUAGE ? language : at;
        doc_table->files.items[i].language = language;
        at += strlen(at) + 1;
    }
}

struct doc_table *doc_table_file_read(const char *generation) {
    struct segment_data data;
    const struct header *header = map_file(generation, &data);
    struct doc_table *doc_table = header ? memory_allocate(1, sizeof *doc_table) : NULL;
    if (doc_table) {
        *doc_table = (struct doc_table){.revision = header->revision,
                                        .shift = (unsigned)header->shift,
                                        .total_length = header->total_length,
                                        .has_boosts = header->has_boosts,
                                        .has_members = header->has_members,
                                        .references = 1};
        struct cursor cursor = cursor_over(header + 1, data.size - sizeof *header);
        READ_VECTOR(&cursor, doc_table->ids);
        READ_VECTOR(&cursor, doc_table->buckets);
        READ_VECTOR(&cursor, doc_table->without_terms);
        READ_VECTOR(&cursor, doc_table->coverage);
        READ_VECTOR(&cursor, doc_table->files);
        read_texts(&cursor, doc_table);
        if (cursor.failed) {
            doc_table_drop(doc_table);
            doc_table = NULL;
        }
    }
    segment_data_release(&data);
    return doc_table;
}
