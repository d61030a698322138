#include "index/store/text/leaves.h"

#include "index/base/bitset.h"
#include "index/store/text/fts5_format.h"
#include "index/store/text/postings.h"

#include <assert.h>

enum {
    MAX_FILE_HEAD = 14, /* the most bytes that a file's id and size take */
    MAX_SEGMENT_ID = 2000,
    /* With this many segments some are merged before another is added, like FTS5's `crisismerge`. */
    CRISIS_SEGMENTS = 200,
};

static void append_number(struct buffer *out, uint64_t value) {
    uint8_t *start = (uint8_t *)buffer_reserve(out, 9);
    buffer_resize(out, out->length + (size_t)(fts5_write_varint(start, value) - start));
}

static size_t room(const struct leaves *leaves) {
    size_t used = leaves->bytes.length - leaves->start + leaves->footer.length;
    return used < POSTINGS_LEAF_BYTES ? POSTINGS_LEAF_BYTES - used : 0;
}

/* Sets one of the two offsets in the open leaf's header to where the next byte goes. */
static void mark_offset(struct leaves *leaves, size_t which) {
    size_t offset = leaves->bytes.length - leaves->start;
    leaves->bytes.data[leaves->start + 2 * which] = (char)(offset >> 8);
    leaves->bytes.data[leaves->start + 2 * which + 1] = (char)offset;
}

void leaves_finish(struct leaves *leaves) {
    if (leaves->bytes.length == leaves->start)
        return;
    mark_offset(leaves, 1);
    buffer_append(&leaves->bytes, leaves->footer.data, leaves->footer.length);
    buffer_resize(&leaves->footer, 0);
    vector_push(&leaves->ends, leaves->start = leaves->bytes.length);
}

static void begin_leaf(struct leaves *leaves) {
    leaves_finish(leaves);
    buffer_append(&leaves->bytes, (char[FTS5_HEADER_BYTES]){0}, FTS5_HEADER_BYTES);
    leaves->term_start = 0;
    leaves->file = 0;
}

void leaves_add_term(struct leaves *leaves, const char *token, size_t length) {
    struct buffer *term = &leaves->term;
    bool is_first = !term->length;
    if (is_first)
        buffer_append_byte(term, FTS5_MAIN_INDEX);
    size_t shared = 1;
    while (shared < term->length && shared <= length && term->data[shared] == token[shared - 1])
        shared++;
    buffer_resize(term, shared);
    buffer_append(term, token + shared - 1, length + 1 - shared);
    /* The term's first file has to fit too. */
    if (is_first || room(leaves) < term->length + 2 * (size_t)MAX_FILE_HEAD)
        begin_leaf(leaves);
    size_t start = leaves->bytes.length - leaves->start;
    append_number(&leaves->footer, start - leaves->term_start);
    if (leaves->term_start) {
        append_number(&leaves->bytes, shared);
    } else {
        size_t key_length = is_first ? 0 : shared + 1;
        buffer_append_varint(&leaves->keys, leaves->ends.count + 1);
        buffer_append_varint(&leaves->keys, key_length);
        buffer_append(&leaves->keys, term->data, key_length);
        shared = 0;
    }
    append_number(&leaves->bytes, term->length - shared);
    buffer_append(&leaves->bytes, term->data + shared, term->length - shared);
    leaves->term_start = start;
    leaves->file = 0;
}

void leaves_add_file(struct leaves *leaves, int64_t file, const uint8_t *positions, size_t size) {
    assert(file > leaves->file);
    if (room(leaves) < MAX_FILE_HEAD)
        begin_leaf(leaves);
    if (!leaves->file && !leaves->term_start)
        mark_offset(leaves, 0);
    append_number(&leaves->bytes, (uint64_t)(file - leaves->file));
    append_number(&leaves->bytes, size ? 2 * size : 1);
    leaves->file = file;
    for (size_t part; size > (part = room(leaves)); positions += part, size -= part) {
        /* No varint is split, and a column's number stays with the byte that announces it. */
        while (part && (positions[part - 1] >= 0x80 || (part == 1 && *positions == POSITIONS_COLUMN_FOLLOWS)))
            part--;
        buffer_append(&leaves->bytes, positions, part);
        begin_leaf(leaves);
    }
    buffer_append(&leaves->bytes, positions, size);
}

static struct buffer load_structure(struct database *database) {
    postings_check_format(database);
    sqlite3_stmt *row = database_query(database, FTS5_ROW_QUERY, "i", (int64_t)FTS5_STRUCTURE_ROW);
    struct buffer record = database_step(database, row) ? database_copy(row, 0) : (struct buffer){0};
    sqlite3_reset(row);
    return record;
}

/* What a new segment changes in the structure record. */
struct structure {
    uint64_t levels, segments, leaves_written;
    uint64_t merging, count;      /* of the lowest level */
    struct cursor lowest, higher; /* the segments of the lowest level; the other levels */
    int64_t free_id;
};

static struct structure parse_structure(struct database *database, const struct buffer *bytes) {
    struct cursor record = cursor_over(bytes->data, bytes->length);
    struct structure structure = {
        .lowest = cursor_over(NULL, 0), .higher = cursor_over(NULL, 0), .free_id = 1};
    uint64_t used[MAX_SEGMENT_ID / 64 + 1] = {0};
    cursor_bytes(&record, FTS5_COOKIE_BYTES);
    structure.levels = positions_varint(&record);
    structure.segments = positions_varint(&record);
    structure.leaves_written = positions_varint(&record);
    for (uint64_t level = 0; level < structure.levels && !record.failed; level++) {
        uint64_t merging = positions_varint(&record), count = positions_varint(&record);
        const uint8_t *start = record.at;
        for (uint64_t i = 0; i < count && !record.failed; i++) {
            uint64_t id = positions_varint(&record);
            bitset_add(used, MINIMUM(id, (uint64_t)MAX_SEGMENT_ID));
            positions_varint(&record); /* its first leaf */
            positions_varint(&record); /* its last */
        }
        if (level == 0) {
            structure.merging = merging;
            structure.count = count;
            structure.lowest = (struct cursor){start, record.at, false};
            structure.higher = record;
        }
    }
    while (structure.free_id < MAX_SEGMENT_ID && bitset_has(used, (size_t)structure.free_id))
        structure.free_id++;
    if (record.failed || structure.free_id == MAX_SEGMENT_ID)
        database_damaged(database, "terms");
    return structure;
}

/* Lists a segment of `count` leaves as the last of the lowest level, and returns its id. Sets `*segments` to
 * how many there are then. */
static int64_t list_segment(struct database *database, size_t count, uint64_t *segments) {
    struct buffer old = load_structure(database), new = {0};
    struct structure structure = parse_structure(database, &old);
    *segments = structure.segments + 1;
    const uint64_t head[] = {MAXIMUM(structure.levels, 1U), *segments, structure.leaves_written + count,
                             structure.merging, structure.count + 1},
                   added[] = {(uint64_t)structure.free_id, 1, count};
    buffer_append(&new, old.data, MINIMUM(old.length, (size_t)FTS5_COOKIE_BYTES));
    for (size_t i = 0; i < COUNT_OF(head); i++)
        append_number(&new, head[i]);
    buffer_append(&new, structure.lowest.at, (size_t)(structure.lowest.end - structure.lowest.at));
    for (size_t i = 0; i < COUNT_OF(added); i++)
        append_number(&new, added[i]);
    buffer_append(&new, structure.higher.at, (size_t)(structure.higher.end - structure.higher.at));
    database_run(database, "REPLACE INTO terms_data VALUES (?, ?)", "ib", (int64_t)FTS5_STRUCTURE_ROW, &new);
    buffer_release(&old);
    buffer_release(&new);
    return structure.free_id;
}

void leaves_store(struct database *database, const struct leaves *leaves) {
    assert(database->in_write_transaction && leaves->start == leaves->bytes.length);
    if (!leaves->ends.count)
        return;
    /* Merging no pages makes FTS5 forget its own copy of the structure record. */
    database_run(database, FTS5_MERGE_COMMAND, "i", (int64_t)0);
    uint64_t segments;
    int64_t id = list_segment(database, leaves->ends.count, &segments);
    for (size_t i = 0, start = 0; i < leaves->ends.count; start = leaves->ends.items[i++])
        database_run(database, "REPLACE INTO terms_data VALUES (?, ?)", "ib",
                     fts5_leaf_row(id, (int64_t)i + 1),
                     &(struct buffer){leaves->bytes.data + start, leaves->ends.items[i] - start, 0});
    for (struct cursor keys = cursor_over(leaves->keys.data, leaves->keys.length); cursor_has_more(&keys);) {
        uint64_t leaf = cursor_varint(&keys), length = cursor_varint(&keys);
        /* The lowest bit of `pgno` would announce a doclist index, which is optional. */
        database_run(database, "REPLACE INTO terms_idx (segid, term, pgno) VALUES (?, ?, ?)", "ibi", id,
                     &(struct buffer){(char *)cursor_bytes(&keys, length), length, 0}, (int64_t)leaf * 2);
    }
    if (segments >= CRISIS_SEGMENTS)
        database_run(database, FTS5_MERGE_COMMAND, "i", (int64_t)INT32_MAX);
}

void leaves_release(struct leaves *leaves) {
    buffer_release(&leaves->bytes);
    vector_release(&leaves->ends);
    buffer_release(&leaves->keys);
    buffer_release(&leaves->footer);
    buffer_release(&leaves->term);
}
