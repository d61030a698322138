/* The format is that of "FTS5 Data Structures" in FTS5's manual. Row 10 of `terms_data` lists the segments,
 * and each of those is a run of leaves, one to a row:
 *
 *   leaf    two offsets of 16 bits (of a file that comes before any term, or 0; of the footer), terms, footer
 *   term    bytes shared with the one before, unless it is the leaf's first; the rest, sized; files
 *   file    its id, less the one before unless it is the first of its term or leaf; twice the size of its
 *           positions, plus a flag; and those, which may run on over further leaves
 *   footer  the offset of each term, less the one before
 *
 * For each leaf with a term, `terms_idx` has a key that sorts after all earlier terms and not after its own.
 * No id is used twice, so segments need no merging: what a newer one deletes is a file that nobody wants. */
#include "index/store/text/postings.h"

#include "index/store/text/fts5_format.h"

enum {
    KNOWN_VERSION = 4, /* 5 is that of FTS5's secure-delete option, which edits leaves in place */
    LEAF_BOUND = POSTINGS_LEAF_BYTES + 32, /* FTS5 overfills a leaf rather than split a varint */
};

struct postings_segment {
    int64_t id, first, last;
};

/* The block in one row of `terms_data`, valid until the next call. */
static struct cursor read_row(struct database *database, int64_t id) {
    sqlite3_stmt *row = database_query(database, FTS5_ROW_QUERY, "i", id);
    struct buffer block = database_step(database, row) ? database_blob(row, 0) : (struct buffer){0};
    return cursor_over(block.data, block.length);
}

/* Returns row 10 from after its cookie. An unknown format fails the database with `code`. */
static struct cursor read_structure(struct database *database, enum error_code code) {
    int64_t version = database_ask(database, "SELECT v FROM terms_config WHERE k = 'version'", "");
    struct cursor record = read_row(database, FTS5_STRUCTURE_ROW);
    cursor_bytes(&record, FTS5_COOKIE_BYTES);
    /* Later layouts of the row, such as that of the contentless_delete option, keep the version. They begin
     * with a byte that no count of levels does. */
    bool is_extended = cursor_has_more(&record) && *record.at == 0xff;
    if ((version != KNOWN_VERSION || is_extended) && !database_failed(database))
        error_format(&database->error, code,
                     "the index in %s has %sversion %lld of FTS5's format, which this tagseek cannot read "
                     "(with SQLite %s)",
                     database->folder, is_extended ? "an extension of " : "", (long long)version,
                     sqlite3_libversion());
    return database_failed(database) ? cursor_over(NULL, 0) : record;
}

static void check_format(struct database *database, enum error_code code) {
    read_structure(database, code);
    sqlite3_reset(database_query(database, FTS5_ROW_QUERY, ""));
}

void postings_check_format(struct database *database) {
    check_format(database, ERROR_DAMAGED);
}

void postings_check_new_format(struct database *database) {
    check_format(database, ERROR_FAILED);
}

void postings_open(struct postings *postings, struct database *database) {
    *postings = (struct postings){.database = database};
    struct cursor record = read_structure(database, ERROR_DAMAGED);
    uint64_t levels = positions_varint(&record);
    positions_varint(&record); /* segments in all */
    positions_varint(&record); /* leaves ever written */
    for (; levels && !record.failed; levels--) {
        positions_varint(&record); /* how many are being merged */
        for (uint64_t count = positions_varint(&record); count && !record.failed; count--) {
            struct postings_segment segment;
            segment.id = (uint16_t)positions_varint(&record);
            segment.first = (uint32_t)positions_varint(&record);
            segment.last = (uint32_t)positions_varint(&record);
            /* A merge under way takes leaves off the front, and at last leaves none. */
            if (segment.first)
                vector_push(&postings->segments, segment);
        }
    }
    if (record.failed)
        database_damaged(database, "terms");
}

void postings_share(struct postings *shared, const struct postings *postings, pthread_mutex_t *mutex) {
    *shared = (struct postings){.database = postings->database, .mutex = mutex};
    for (size_t i = 0; i < postings->segments.count; i++)
        vector_push(&shared->segments, postings->segments.items[i]);
}

static void lock_database(struct postings *postings) {
    if (postings->mutex)
        pthread_mutex_lock(postings->mutex);
}

static void unlock_database(struct postings *postings) {
    if (postings->mutex)
        pthread_mutex_unlock(postings->mutex);
}

void postings_close(struct postings *postings) {
    buffer_release(&postings->leaf);
    vector_release(&postings->segments);
    buffer_release(&postings->key);
    buffer_release(&postings->continued);
}

static void set_key(struct postings *postings, const char *token) {
    buffer_resize(&postings->key, 0);
    buffer_append_byte(&postings->key, FTS5_MAIN_INDEX);
    buffer_append_text(&postings->key, token);
}

/* Runs a query on `terms_idx` for a leaf's number; 0 if it finds none. A segment of one leaf, as a save
 * makes, is not worth asking about. */
static int64_t find_leaf(struct postings *postings, const struct postings_segment *segment, const char *sql) {
    if (segment->first == segment->last)
        return 0;
    lock_database(postings);
    int64_t leaf = database_ask(postings->database, sql, "ib", segment->id, &postings->key);
    unlock_database(postings);
    return leaf;
}

/* The leaf that has the current key, if any leaf does. */
static int64_t leaf_at(struct postings *postings, const struct postings_segment *segment) {
    const char *sql =
        "SELECT pgno >> 1 FROM terms_idx WHERE segid = ? AND term <= ? ORDER BY term DESC LIMIT 1";
    int64_t leaf = find_leaf(postings, segment, sql);
    return MAXIMUM(leaf, segment->first);
}

/* The first leaf with a term after the current key, or else one past the last leaf. */
static int64_t leaf_after(struct postings *postings, const struct postings_segment *segment) {
    const char *sql = "SELECT pgno >> 1 FROM terms_idx WHERE segid = ? AND term > ? ORDER BY term LIMIT 1";
    int64_t leaf = find_leaf(postings, segment, sql);
    return leaf ? leaf : segment->last + 1;
}

size_t postings_extent(struct postings *postings, const char *token, bool is_prefix) {
    int64_t leaves = 0;
    for (size_t i = 0; i < postings->segments.count; i++) {
        set_key(postings, token);
        int64_t first = leaf_at(postings, &postings->segments.items[i]);
        /* No UTF-8 has this byte. */
        buffer_append(&postings->key, "\xff", is_prefix);
        int64_t end = leaf_after(postings, &postings->segments.items[i]);
        leaves += MAXIMUM(end - first - 1, 0);
    }
    return (size_t)leaves;
}

/* Where a scan is, relative to the terms that match the key. */
enum progress { BEFORE, INSIDE, PAST, STOPPED };

/* The state of a scan through one segment. */
struct scan {
    struct postings *postings;
    const struct postings_visitor *visitor;
    bool is_prefix;
    enum progress progress;
    size_t matched;     /* how much of the key the latest term begins with */
    uint64_t remaining; /* bytes of the latest file's positions that are on later leaves */
    bool wanted;        /* whether the visitor accepted the latest file */
};

/* Compares the key with a front-coded term: `shared` bytes of the term before, and then `rest`. */
static enum progress compare_term(struct scan *scan, uint64_t shared, const char *rest, uint64_t length) {
    const struct buffer *key = &scan->postings->key;
    if (shared <= scan->matched) {
        size_t same = 0;
        while (same < length && shared + same < key->length && rest[same] == key->data[shared + same])
            same++;
        scan->matched = shared + same;
        if (scan->matched < key->length && same < length &&
            (uint8_t)rest[same] > (uint8_t)key->data[scan->matched])
            return PAST;
    }
    if (scan->matched < key->length)
        return BEFORE;
    return scan->is_prefix || shared + length == key->length ? INSIDE : PAST;
}

static void deliver(struct scan *scan, const void *positions, size_t size) {
    if (!scan->visitor->take(scan->visitor->context, cursor_over(positions, size)))
        scan->progress = STOPPED;
}

/* Gathers a position list that lies on several leaves, and delivers it when it is complete. */
static void append_continuation(struct scan *scan, struct cursor bytes) {
    struct buffer *continued = &scan->postings->continued;
    size_t size = MINIMUM(scan->remaining, (size_t)(bytes.end - bytes.at));
    buffer_append(continued, bytes.at, size);
    scan->remaining -= size;
    if (!scan->remaining)
        deliver(scan, continued->data, continued->length);
}

/* Reads the files of one term on one leaf. Returns false if they are malformed. */
static bool read_files(struct scan *scan, struct cursor files) {
    for (uint64_t file = 0; scan->progress == INSIDE && cursor_has_more(&files);) {
        if (scan->visitor->take_run) {
            file = scan->visitor->take_run(scan->visitor->context, &files, file);
            if (!cursor_has_more(&files))
                break;
        }
        file += positions_varint(&files);
        uint64_t size = positions_varint(&files) / 2, left = (uint64_t)(files.end - files.at);
        scan->wanted = size && scan->visitor->accepts(scan->visitor->context, (int64_t)file);
        if (size > left) {
            scan->remaining = size - left;
            buffer_resize(&scan->postings->continued, 0);
            buffer_append(&scan->postings->continued, files.at, scan->wanted ? left : 0);
            break;
        }
        if (scan->wanted)
            deliver(scan, files.at, size);
        files.at += size;
    }
    return !files.failed;
}

/* Returns false if the leaf is malformed. */
static bool read_leaf(struct scan *scan, struct cursor leaf) {
    const uint8_t *start = leaf.at;
    if (!cursor_bytes(&leaf, FTS5_HEADER_BYTES))
        return false;
    size_t first_file = (size_t)(start[0] << 8 | start[1]), end = (size_t)(start[2] << 8 | start[3]);
    if (end < FTS5_HEADER_BYTES || end > (size_t)(leaf.end - start))
        return false;
    struct cursor footer = {start + end, leaf.end, false};
    uint64_t term = cursor_has_more(&footer) ? positions_varint(&footer) : end;
    if (term > end || first_file > term)
        return false;
    if (scan->remaining && scan->wanted)
        append_continuation(scan, cursor_over(leaf.at, end - FTS5_HEADER_BYTES));
    if (!scan->wanted)
        scan->remaining = 0;
    if (first_file && !read_files(scan, cursor_over(start + first_file, term - first_file)))
        return false;
    for (bool is_first = true; term < end && scan->progress <= INSIDE; is_first = false) {
        uint64_t size = cursor_has_more(&footer) ? positions_varint(&footer) : end - term;
        if (!size || size > end - term)
            return false;
        struct cursor entry = cursor_over(start + term, size);
        uint64_t shared = is_first ? 0 : positions_varint(&entry), length = positions_varint(&entry);
        const char *rest = cursor_bytes(&entry, length);
        if (!rest)
            return false;
        scan->progress = compare_term(scan, shared, rest, length);
        if (!read_files(scan, entry))
            return false;
        term += size;
    }
    return true;
}

/* Gets the leaf in one row of `terms_data`, unless the visitor ends the scan. */
static bool fetch_leaf(const struct scan *scan, int64_t row, struct cursor *leaf) {
    struct postings *postings = scan->postings;
    lock_database(postings);
    bool is_wanted = !scan->visitor->may_read_leaf || scan->visitor->may_read_leaf(scan->visitor->context);
    *leaf = is_wanted ? read_row(postings->database, row) : cursor_over(NULL, 0);
    if (postings->mutex) {
        size_t size = (size_t)(leaf->end - leaf->at);
        char *copy = buffer_reserve(&postings->leaf, size + POSTINGS_PADDING);
        memset(mempcpy(copy, leaf->at, size), 0, POSTINGS_PADDING);
        *leaf = cursor_over(copy, size);
    }
    unlock_database(postings);
    return is_wanted;
}

/* Returns false if the scan must go no further: the visitor stopped it, or a leaf is damaged. */
static bool scan_segment(struct scan scan, const struct postings_segment *segment) {
    struct postings *postings = scan.postings;
    for (int64_t leaf = leaf_at(postings, segment); leaf <= segment->last && scan.progress <= INSIDE;
         leaf++) {
        struct cursor bytes;
        if (!fetch_leaf(&scan, fts5_leaf_row(segment->id, leaf), &bytes))
            return false;
        if (!read_leaf(&scan, bytes)) {
            lock_database(postings);
            database_damaged(postings->database, "terms");
            unlock_database(postings);
            return false;
        }
        if (scan.progress == BEFORE) {
            int64_t next = scan.is_prefix ? leaf_after(postings, segment) : segment->last + 1;
            leaf = MAXIMUM(leaf, next - 1);
        } else if (!scan.wanted) {
            /* The leaves skipped here hold nothing but the positions of a file that was declined. */
            leaf += (int64_t)(scan.remaining / LEAF_BOUND);
        }
    }
    return scan.progress != STOPPED;
}

void postings_scan_segment(struct postings *postings, size_t segment, const char *prefix,
                           const struct postings_visitor *visitor) {
    set_key(postings, prefix);
    scan_segment((struct scan){.postings = postings, .visitor = visitor, .is_prefix = true},
                 &postings->segments.items[segment]);
}

void postings_scan(struct postings *postings, const char *token, bool is_prefix,
                   const struct postings_visitor *visitor) {
    set_key(postings, token);
    struct scan scan = {.postings = postings, .visitor = visitor, .is_prefix = is_prefix};
    for (size_t i = 0; i < postings->segments.count; i++)
        if (!scan_segment(scan, &postings->segments.items[i]))
            return;
}
