/* In hexadecimal: varints for the source, the bits of the score and of each statistic, then the path, then a
 * hash of all that and of the query. */
#include "index/query/page_cursor.h"

#include "index/base/buffer.h"
#include "index/base/table.h"

static void write_number(struct buffer *out, double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    /* A whole number's low bits are zeroes, which cost nothing at the top of a varint. */
    buffer_append_varint(out, __builtin_bswap64(bits));
}

static double read_number(struct cursor *cursor) {
    uint64_t bits = __builtin_bswap64(cursor_varint(cursor));
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static uint32_t seal(const char *bytes, size_t length, uint64_t query) {
    return (uint32_t)(hash_bytes(bytes, length) ^ query);
}

char *bookmark_print(const struct bookmark *bookmark, uint64_t query) {
    const struct statistics *statistics = &bookmark->statistics;
    struct buffer bytes = {0}, text = {0};
    buffer_append_varint(&bytes, bookmark->source);
    write_number(&bytes, bookmark->score);
    write_number(&bytes, statistics->files);
    write_number(&bytes, statistics->average_length);
    buffer_append_varint(&bytes, statistics->frequencies.count);
    for (size_t i = 0; i < statistics->frequencies.count; i++)
        write_number(&bytes, statistics->frequencies.items[i]);
    buffer_append_text(&bytes, bookmark->path);
    uint32_t hash = seal(bytes.data, bytes.length, query);
    buffer_append(&bytes, &hash, sizeof hash);
    for (size_t i = 0; i < bytes.length; i++)
        buffer_format(&text, "%02x", (unsigned char)bytes.data[i]);
    buffer_release(&bytes);
    return buffer_detach(&text);
}

bool bookmark_parse(struct bookmark *bookmark, const char *text, uint64_t query, struct error *error) {
    *bookmark = (struct bookmark){0};
    struct buffer bytes = {0};
    for (; text[0] && text[1]; text += 2)
        buffer_append_byte(&bytes, (char)strtol((char[]){text[0], text[1], 0}, NULL, 16));
    uint32_t hash = 0;
    size_t length = bytes.length - MINIMUM(bytes.length, sizeof hash);
    if (length)
        memcpy(&hash, bytes.data + length, sizeof hash);
    struct cursor cursor =
        cursor_over(bytes.data, length && !*text && hash == seal(bytes.data, length, query) ? length : 0);
    bookmark->source = cursor_varint(&cursor);
    bookmark->score = read_number(&cursor);
    bookmark->statistics.files = read_number(&cursor);
    bookmark->statistics.average_length = read_number(&cursor);
    for (uint64_t count = cursor_varint(&cursor); count && !cursor.failed; count--)
        vector_push(&bookmark->statistics.frequencies, read_number(&cursor));
    bookmark->path = memory_copy(cursor.at, (size_t)(cursor.end - cursor.at));
    buffer_release(&bytes);
    return !cursor.failed || error_set(error, ERROR_INVALID, "the cursor is not one that this query gave");
}

void bookmark_release(struct bookmark *bookmark) {
    vector_release(&bookmark->statistics.frequencies);
    free(bookmark->path);
}
