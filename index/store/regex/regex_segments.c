#include "index/store/regex/regex_segments.h"

#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/regex/regex_builder.h"

#include <assert.h>

#define UNCOVERED                                                                                            \
    "FROM files INDEXED BY files_by_regex_segment WHERE is_text AND regex_segment = 0 AND size <= ?1"

enum { SMALL_SEGMENT_BYTES = REGEX_SEGMENT_BYTES / 16 };

struct uncovered regex_segments_uncovered(struct database *database) {
    sqlite3_stmt *row = database_query(database, "SELECT count(*), total(size) " UNCOVERED, "i",
                                       (int64_t)REGEX_SEGMENT_MAX_FILE_SIZE);
    struct uncovered uncovered = {0};
    if (database_step(database, row))
        uncovered = (struct uncovered){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1)};
    sqlite3_reset(row);
    return uncovered;
}

int64_t regex_segments_count(struct database *database) {
    return database_ask(database, "SELECT count(*) FROM regex_segments", "");
}

bool regex_task_load(struct database *database, int64_t *after, struct regex_task *task) {
    *task = (struct regex_task){0};
    sqlite3_stmt *rows =
        database_query(database, "SELECT id, size, language " UNCOVERED " AND id > ?2 ORDER BY id", "ii",
                       (int64_t)REGEX_SEGMENT_MAX_FILE_SIZE, *after);
    while (task->bytes < REGEX_SEGMENT_BYTES && task->files.count < REGEX_SEGMENT_FILES &&
           database_step(database, rows)) {
        *after = sqlite3_column_int64(rows, 0);
        task->bytes += sqlite3_column_int64(rows, 1);
        vector_push(&task->files,
                    (struct regex_task_file){*after, syntax_of(database_text(rows, 2)),
                                             pages_load(database, *after, 0, PAGE_LIMIT, PAGE_BOTH), false});
    }
    sqlite3_reset(rows);
    return task->files.count;
}

/* What a link needs to know of a page's text. */
struct page_summary {
    size_t end;
    uint64_t hash;
};
typedef VECTOR(struct page_summary) page_summaries;

/* Adds a summary of each page, and returns whether all can be linked: they must end with a line, and so with
 * a block. */
static bool summarize_pages(const struct buffer *text, page_summaries *summaries) {
    bool can_link = true;
    for (size_t start = 0, end; start < text->length; start = end) {
        end = pages_cut(text, start);
        can_link &= (end == text->length || text->data[end - 1] == '\n') && end - start <= PAGE_LINK_MAX_TEXT;
        vector_push(summaries, (struct page_summary){end, hash_bytes(text->data + start, end - start)});
    }
    return can_link;
}

static void link_pages(const struct regex_segment *segment, const struct regex_file *file,
                       const page_summaries *summaries, page_list *pages) {
    struct dictionary_place dictionary = {
        (uint64_t)(segment->dictionary - (const char *)segment->segment_data.bytes),
        segment->dictionary_size};
    const struct regex_block *block = segment->blocks + file->first_block,
                             *end = segment->blocks + file->end_block;
    for (size_t i = 0; i < summaries->count; i++) {
        struct buffer *link = &pages->items[i].link;
        page_link_begin(link, dictionary, block->packed_start, summaries->items[i].hash);
        for (; block < end && block->offset < summaries->items[i].end; block++)
            page_link_add_block(link, block->packed_size, block->size);
    }
}

void regex_task_build(struct regex_task *task) {
    struct regex_builder builder = {0};
    struct buffer text = {0};
    page_summaries *summaries = memory_allocate(task->files.count, sizeof *summaries);
    buffer_reserve(&builder.text, (size_t)task->bytes);
    for (size_t i = 0; i < task->files.count; i++) {
        struct regex_task_file *file = &task->files.items[i];
        buffer_resize(&text, 0);
        task->damaged |= !pages_unpack(&file->pages, &text, NULL);
        regex_builder_add(&builder, file->id, file->syntax, &text);
        /* A file with a line longer than half a page keeps its own pages, which are cheap to show a piece of.
         */
        file->is_linked = summarize_pages(&text, &summaries[i]) && summaries[i].count == file->pages.count;
    }
    buffer_release(&text);
    struct buffer bytes = regex_builder_finish(&builder);
    task->segment = regex_segment_open(0, segment_data_adopt(&bytes));
    for (size_t i = 0; i < task->files.count; i++) {
        if (task->files.items[i].is_linked)
            link_pages(task->segment, &task->segment->files[i], &summaries[i], &task->files.items[i].pages);
        vector_release(&summaries[i]);
    }
    free(summaries);
}

void regex_task_release(struct regex_task *task) {
    for (size_t i = 0; i < task->files.count; i++)
        pages_release(&task->files.items[i].pages);
    vector_release(&task->files);
    regex_segment_drop(task->segment);
}

void regex_task_apply(struct database *database, const struct regex_task *task) {
    assert(database->in_write_transaction);
    if (task->damaged)
        database_damaged(database, "pages");
    /* A file may have been replaced since the task was loaded. The files then stay uncovered, for a later
     * task. */
    for (size_t i = 0; i < task->files.count; i++)
        if (!database_ask(database, "SELECT 1 FROM files WHERE id = ?", "i", task->files.items[i].id))
            return;
    database_run(database, "INSERT INTO regex_segments (bytes, live_bytes, live_files) VALUES (?1, ?1, ?2)",
                 "ii", task->bytes, (int64_t)task->files.count);
    int64_t id = sqlite3_last_insert_rowid(database->connection),
            revision = meta_add(database, META_REVISION, 1);
    for (size_t i = 0; i < task->files.count; i++) {
        const struct regex_task_file *file = &task->files.items[i];
        database_run(database, "UPDATE files SET regex_segment = ?, revision = ? WHERE id = ?", "iii", id,
                     revision, file->id);
        if (file->is_linked)
            pages_link(database, file->id, &file->pages, id);
    }
    const struct segment_data *data = &task->segment->segment_data;
    segment_file_write(database, SEGMENT_OF_REGEX, id, &(struct buffer){data->bytes, data->size, 0});
}

static void dissolve(struct database *database, int64_t id) {
    id_list files = database_ids(
        database,
        database_query(database, "SELECT id FROM files WHERE is_text AND regex_segment = ?", "i", id));
    for (size_t i = 0; i < files.count; i++)
        pages_unlink(database, files.items[i]);
    vector_release(&files);
    database_run(database,
                 "UPDATE files SET regex_segment = 0, revision = ? WHERE is_text AND regex_segment = ?", "ii",
                 meta_add(database, META_REVISION, 1), id);
    database_run(database, "DELETE FROM regex_segments WHERE id = ?", "i", id);
}

void regex_segments_dissolve(struct database *database) {
    assert(database->in_write_transaction);
    int64_t id = database_ask(database, "SELECT id FROM regex_segments WHERE live_bytes * 3 < bytes * 2", "");
    if (id)
        dissolve(database, id);
    /* Only as many small segments go as will fit one segment with the uncovered files, so that merging makes
     * progress. */
    for (struct uncovered uncovered; (uncovered = regex_segments_uncovered(database)).files &&
                                     uncovered.bytes < SMALL_SEGMENT_BYTES * 2 &&
                                     uncovered.files < REGEX_SEGMENT_FILES / 2;) {
        id = database_ask(database, "SELECT id FROM regex_segments WHERE live_bytes < ? AND live_files < ?",
                          "ii", (int64_t)SMALL_SEGMENT_BYTES, (int64_t)REGEX_SEGMENT_FILES / 2);
        if (!id)
            break;
        dissolve(database, id);
    }
}

bool regex_segments_dissolve_any(struct database *database) {
    assert(database->in_write_transaction);
    int64_t id = database_ask(database, "SELECT id FROM regex_segments", "");
    if (id)
        dissolve(database, id);
    return id;
}
