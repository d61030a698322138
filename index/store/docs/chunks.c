/* A chunk is one zstd frame of varints: the length in bytes of its own part; the length of its whole text,
 * and that text; the number of pieces, and for each its start, how many bytes it replaces and its place as a
 * span; and then the start and size of each gap. */
#include "index/store/docs/chunks.h"

#include "index/base/compress.h"
#include "index/store/docs/pages.h"

#include <assert.h>

_Static_assert((int)PROSE_MAX_CHUNKS <= (int)PAGE_LIMIT, "a chunk is numbered like a page");

struct packer {
    const struct prose *prose;
    size_t piece, gap; /* the first piece and gap that the next chunk could need */
};

static void write_piece(struct buffer *out, struct prose_piece piece) {
    struct span span = {.line = piece.point.line};
    memcpy(span.start, piece.point.column, sizeof span.start);
    buffer_append_varint(out, piece.at);
    buffer_append_varint(out, piece.replaced);
    span_write(out, &span);
}

static struct buffer pack(struct packer *packer, uint32_t start, uint32_t own_end, uint32_t end) {
    const struct prose *prose = packer->prose;
    struct buffer plain = {0};
    buffer_append_varint(&plain, own_end - start);
    buffer_append_varint(&plain, end - start);
    buffer_append(&plain, prose->text.data + start, end - start);
    while (packer->piece + 1 < prose->pieces.count && prose->pieces.items[packer->piece + 1].at <= start)
        packer->piece++;
    size_t last = packer->piece;
    while (last < prose->pieces.count && prose->pieces.items[last].at < end)
        last++;
    buffer_append_varint(&plain, last - packer->piece);
    for (size_t i = packer->piece; i < last; i++) {
        struct prose_piece piece = prose->pieces.items[i];
        if (piece.at < start && !piece.replaced)
            piece.point = point_advance(piece.point, prose->text.data + piece.at, start - piece.at);
        piece.at -= MINIMUM(piece.at, start);
        write_piece(&plain, piece);
    }
    /* A gap just before a chunk's first word is the last of the chunk before. */
    while (start && packer->gap < prose->gaps.count && prose->gaps.items[packer->gap].at <= start)
        packer->gap++;
    for (size_t i = packer->gap; i < prose->gaps.count && prose->gaps.items[i].at <= end; i++) {
        buffer_append_varint(&plain, prose->gaps.items[i].at - start);
        buffer_append_varint(&plain, prose->gaps.items[i].size);
    }
    struct buffer packed = compress_bytes(&plain);
    buffer_release(&plain);
    return packed;
}

chunk_list chunks_pack(const struct prose *prose) {
    struct packer packer = {prose, 0, 0};
    chunk_list chunks = {0};
    for (size_t i = 0; i < prose->chunks.count; i++) {
        const struct prose_chunk *chunk = &prose->chunks.items[i];
        uint32_t own_end = i + 1 < prose->chunks.count ? chunk[1].start.at : (uint32_t)prose->text.length;
        vector_push(&chunks, (struct chunk){chunk->start.position, chunk->end.position,
                                            pack(&packer, chunk->start.at, own_end, chunk->end.at)});
    }
    return chunks;
}

static bool unpack(const struct chunk *chunk, bool with_overlap, struct prose *prose) {
    struct buffer plain = {0};
    bool expanded = compress_expand(&plain, chunk->packed.data, chunk->packed.length);
    struct cursor cursor = cursor_over(plain.data, plain.length);
    uint64_t own = cursor_varint(&cursor), length = cursor_varint(&cursor),
             kept = with_overlap ? length : MINIMUM(own, length);
    const char *text = cursor_bytes(&cursor, length);
    uint32_t base = (uint32_t)prose->text.length;
    cursor.failed |= text && utf8_valid_prefix(text, kept) < kept;
    buffer_append(&prose->text, text, cursor.failed || !text ? 0 : kept);
    for (uint64_t count = cursor_varint(&cursor), previous = 0; count && !cursor.failed; count--) {
        uint64_t at = cursor_varint(&cursor), replaced = cursor_varint(&cursor);
        struct span span = span_read(&cursor);
        cursor.failed |= at < previous;
        if ((previous = at) < kept)
            vector_push(&prose->pieces,
                        (struct prose_piece){base + (uint32_t)at,
                                             (uint32_t)replaced,
                                             {span.line, {span.start[0], span.start[1], span.start[2]}}});
    }
    while (cursor_has_more(&cursor)) {
        uint64_t at = cursor_varint(&cursor), size = cursor_varint(&cursor);
        if (at <= kept)
            vector_push(&prose->gaps, (struct prose_gap){base + (uint32_t)at,
                                                         (uint32_t)MINIMUM(size, (uint64_t)PROSE_BREAK)});
    }
    buffer_release(&plain);
    return expanded && !cursor.failed;
}

bool chunks_unpack(const chunk_list *chunks, struct prose *prose) {
    assert(!prose->text.length);
    prose->position = chunks->count ? chunks->items[0].first : 0;
    for (size_t i = 0; i < chunks->count; i++) {
        if (!unpack(&chunks->items[i], i + 1 == chunks->count, prose)) {
            prose_release(prose);
            return false;
        }
    }
    return true;
}

void chunks_release(chunk_list *chunks) {
    for (size_t i = 0; i < chunks->count; i++)
        buffer_release(&chunks->items[i].packed);
    vector_release(chunks);
}

void chunks_store(struct database *database, int64_t file, const chunk_list *chunks) {
    for (size_t i = 0; i < chunks->count; i++)
        database_run(database, "INSERT INTO chunks VALUES (?, ?, ?, ?)", "iiib", page_id(file, (int64_t)i),
                     (int64_t)chunks->items[i].first, (int64_t)chunks->items[i].end,
                     &chunks->items[i].packed);
}

chunk_list chunks_load(struct database *database, int64_t file, int64_t first, int64_t end, bool with_text) {
    chunk_list chunks = {0};
    sqlite3_stmt *rows = database_query(
        database, "SELECT first, end, iif(?, packed, NULL) FROM chunks WHERE id >= ? AND id < ?", "iii",
        (int64_t)with_text, page_id(file, first), page_id(file, end));
    while (database_step(database, rows))
        vector_push(&chunks, (struct chunk){(uint32_t)sqlite3_column_int64(rows, 0),
                                            (uint32_t)sqlite3_column_int64(rows, 1), database_copy(rows, 2)});
    return chunks;
}

void chunks_read(struct database *database, int64_t file, int64_t first, int64_t end, struct prose *prose) {
    chunk_list chunks = chunks_load(database, file, first, end, true);
    if (!chunks_unpack(&chunks, prose))
        database_damaged(database, "chunks");
    chunks_release(&chunks);
}

void chunks_delete(struct database *database, int64_t file) {
    database_run(database, "DELETE FROM chunks WHERE id >= ? AND id < ?", "ii", page_id(file, 0),
                 page_id(file, PAGE_LIMIT));
}
