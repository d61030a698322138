/* The format of a cursor, which is written in hexadecimal: varints for the source, the score, the file count,
 * the average length, the number of frequencies and each frequency; then the path; then a 32-bit hash of all
 * that and of the query. A double is stored as its bits, byte-swapped. */
#include "index/query/page_cursor.h"

#include "index/base/buffer.h"
#include "index/base/table.h"

static void write_number(struct buffer *out, double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    /* A whole number's low bits are zeroes. Swapped to the top, they cost nothing in a varint. */
    buffer_append_varint(out, __builtin_bswap64(bits));
}

static double read_number(struct cursor *cursor) {
    uint64_t bits = __builtin_bswap64(cursor_varint(cursor));
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static uint32_t checksum(const char *bytes, size_t length, uint64_t query) {
    return (uint32_t)(hash_bytes(bytes, length) ^ query);
}

char *page_cursor_print(const struct page_cursor *page_cursor, uint64_t query) {
    const struct statistics *statistics = &page_cursor->statistics;
    struct buffer bytes = {0}, text = {0};
    buffer_append_varint(&bytes, page_cursor->source);
    write_number(&bytes, page_cursor->score);
    write_number(&bytes, statistics->files);
    write_number(&bytes, statistics->average_length);
    buffer_append_varint(&bytes, statistics->frequencies.count);
    for (size_t i = 0; i < statistics->frequencies.count; i++)
        write_number(&bytes, statistics->frequencies.items[i]);
    buffer_append_text(&bytes, page_cursor->path);
    uint32_t hash = checksum(bytes.data, bytes.length, query);
    buffer_append(&bytes, &hash, sizeof hash);
    for (size_t i = 0; i < bytes.length; i++)
        buffer_format(&text, "%02x", (unsigned char)bytes.data[i]);
    buffer_release(&bytes);
    return buffer_detach(&text);
}

bool page_cursor_parse(struct page_cursor *page_cursor, const char *text, uint64_t query,
                       struct error *error) {
    *page_cursor = (struct page_cursor){0};
    struct buffer bytes = {0};
    for (; text[0] && text[1]; text += 2)
        buffer_append_byte(&bytes, (char)strtol((char[]){text[0], text[1], 0}, NULL, 16));
    uint32_t hash = 0;
    size_t length = bytes.length - MINIMUM(bytes.length, sizeof hash);
    if (length)
        memcpy(&hash, bytes.data + length, sizeof hash);
    struct cursor cursor =
        cursor_over(bytes.data, length && !*text && hash == checksum(bytes.data, length, query) ? length : 0);
    page_cursor->source = cursor_varint(&cursor);
    page_cursor->score = read_number(&cursor);
    page_cursor->statistics.files = read_number(&cursor);
    page_cursor->statistics.average_length = read_number(&cursor);
    for (uint64_t count = cursor_varint(&cursor); count && !cursor.failed; count--)
        vector_push(&page_cursor->statistics.frequencies, read_number(&cursor));
    page_cursor->path = memory_copy(cursor.at, (size_t)(cursor.end - cursor.at));
    buffer_release(&bytes);
    return !cursor.failed || error_set(error, ERROR_INVALID, "the cursor is not one that this query gave");
}

void page_cursor_release(struct page_cursor *page_cursor) {
    vector_release(&page_cursor->statistics.frequencies);
    free(page_cursor->path);
}
