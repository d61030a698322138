#include "index/update/stages/adopt_stage.h"

#include "index/base/os/parallel.h"
#include "index/source/document.h"
#include "index/source/unpack/unpack.h"
#include "index/store/db/meta.h"
#include "index/store/macros.h"
#include "index/update/stages/plan.h"

enum { BATCH_FILES = 4096 };

struct verdict {
    bool is_same;
    struct stamp stamp;
    enum transcoding transcoding;
    /* Of a header. The stored ones may be of another version, if the index was copied in the middle of a
     * round. */
    struct buffer macros;
};

struct adoption {
    const struct update *update;
    const struct difference *batch;
    struct verdict verdicts[BATCH_FILES];
    int64_t revision, now;
    macro_names changed;
    size_t adopted;
};

static void verify_file(void *context, unsigned worker, size_t index) {
    (void)worker;
    struct adoption *adoption = context;
    const struct update *update = adoption->update;
    const struct stored_file *stored = adoption->batch[index].stored;
    struct verdict *verdict = &adoption->verdicts[index];
    *verdict = (struct verdict){0};
    if (!stored || adoption->batch[index].removed || !stored->hash || cancel_requested(update->cancel))
        return;
    struct document document;
    document_read(&document, update->tree->root, stored->path, update->settings->max_file_size,
                  update->settings->encoding, update_links(update));
    *verdict = (struct verdict){document.hash == stored->hash && document.stamp.size == stored->stamp.size &&
                                    (document.state == DOCUMENT_TEXT) == stored->is_text,
                                document.stamp,
                                document.transcoding,
                                {0}};
    if (verdict->is_same && stored->is_text && header_macros_are_in(stored->path))
        verdict->macros = header_macros_extract(&document.text);
    buffer_release(&document.text);
}

/* The members of an archive have its time. */
static void restamp_members(const struct adoption *adoption, const char *path, int64_t modified) {
    char *from = string_format("%s" MEMBER_MARK, path), *to = string_format("%s0", path);
    database_run(
        adoption->update->database,
        "UPDATE files SET modified = ?, indexed = ?, revision = ? WHERE member AND path > ? AND path < ?",
        "iiipp", modified, adoption->now, adoption->revision, from, to);
    free(from);
    free(to);
}

static void record_verdict(void *context, size_t index) {
    struct adoption *adoption = context;
    struct database *database = adoption->update->database;
    struct verdict *verdict = &adoption->verdicts[index];
    const char *path = adoption->batch[index].path;
    if (!verdict->is_same)
        return;
    adoption->adopted++;
    database_run(
        database, "UPDATE files SET modified = ?, identity = ?, indexed = ?, revision = ? WHERE path = ?",
        "iiiip", verdict->stamp.modified, verdict->stamp.identity, adoption->now, adoption->revision, path);
    files_store_transcoding(
        database,
        &(struct change){.type = CHANGE_STAMP, .file.path = path, .transcoding = verdict->transcoding});
    if (!adoption->batch[index].stored->is_text)
        restamp_members(adoption, path, verdict->stamp.modified);
    if (header_macros_are_in(path))
        macros_store(database, path, &verdict->macros, &adoption->changed);
    buffer_release(&verdict->macros);
}

/* Removes the macros of headers that never got their row, and marks the users of all macros that were not as
 * stored. */
static void settle_macros(struct adoption *adoption) {
    struct database *database = adoption->update->database;
    string_list strays = {0};
    for (sqlite3_stmt *rows = database_query(
             database, "SELECT path FROM macros WHERE path NOT IN (SELECT path FROM files)", "");
         database_step(database, rows);)
        string_list_add(&strays, database_text(rows, 0));
    for (size_t i = 0; i < strays.count; i++)
        macros_store(database, strays.items[i], &(struct buffer){0}, &adoption->changed);
    macro_names_sort(&adoption->changed);
    string_list users = macro_uses_find(database, &adoption->changed);
    macro_uses_invalidate(database, &users);
    string_list_release(&users);
    string_list_release(&strays);
}

static bool adopt_batch(struct adoption *adoption, size_t count, struct error *error) {
    struct database *database = adoption->update->database;
    database_begin(database, DATABASE_WRITE);
    adoption->revision = meta_add(database, META_REVISION, 1);
    parallel_run(&(struct parallel_loop){count, verify_file, record_verdict, adoption});
    return database_end(database, error);
}

bool update_adopt(const struct update *update, struct error *error) {
    struct plan plan;
    struct adoption *adoption = memory_allocate(1, sizeof *adoption);
    int64_t began = clock_now();
    adoption->update = update;
    adoption->now = clock_wall();
    bool done = plan_make(&plan, update, &(string_list){(char *[]){""}, 1, 1}, error);
    for (size_t first = 0, total = plan.differences.count; done && first < total; first += BATCH_FILES) {
        adoption->batch = plan.differences.items + first;
        done = adopt_batch(adoption, MINIMUM(total - first, (size_t)BATCH_FILES), error) &&
               (update->proceed(update->context, STAGE_SYMBOLS, first, total) ||
                error_set(error, ERROR_CANCELLED, "cancelled"));
    }
    if (done) {
        database_begin(update->database, DATABASE_WRITE);
        settle_macros(adoption);
        done = database_end(update->database, error);
    }
    update_log_stage(update, "adopt", adoption->adopted, "files", began);
    vector_release(&adoption->changed);
    free(adoption);
    plan_release(&plan);
    return done;
}
