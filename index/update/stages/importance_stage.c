/* The importance stage: counts the files that use each definition, and writes the importance file. Counting
 * reads all the code again, so a large workspace puts it off until enough has changed. */
#include "index/base/os/parallel.h"
#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/readers.h"
#include "index/store/symbols/segments.h"
#include "index/update/stages/update.h"
#include "index/usage/votes.h"

enum {
    /* Up to this much text, every change is counted at once. */
    SMALL_WORKSPACE_BYTES = 8 * 1024 * 1024,
    /* Otherwise a count is due when one file in this many has changed… */
    CHANGED_SHARE = 100,
    /* …or, in an idle server, when the last count is older than a second for each this many bytes. */
    BYTES_PER_IDLE_SECOND = 2 * 1024 * 1024,
    BATCH_FILES = 512,
    PAGES_READ = 8, /* of each file: it has mentioned most of what it uses by then */
    /* Text with fewer line ends than one in this many bytes is a bundle, if it is long enough to tell. */
    BUNDLE_LINE_BYTES = 500,
    MIN_BUNDLE_SYMBOLS = 10,
};

struct counter {
    struct import_table imports;
    struct definition_table definitions;
    VECTOR(struct segment *) segments;
    struct voter voters[PARALLEL_MAX_WORKERS];
    /* The batch of files that is being counted. */
    struct batch_file {
        uint32_t index; /* in the import table */
        page_list pages;
        bool is_bundle, is_damaged;
    } batch[BATCH_FILES];
};

static bool is_due(const struct update *update, enum importance_urgency urgency) {
    struct database *database = update->database;
    struct importance *importance = readers_importance(update->readers, database->folder);
    struct importance_basis basis = importance->basis;
    bool exists = importance->table.count;
    importance_drop(importance);
    if (!exists || basis.revision == meta_get(database, META_REVISION))
        return !exists;
    int64_t files = meta_get(database, META_FILES), bytes = meta_get(database, META_TERMS_BYTES),
            changed = database_ask(database, "SELECT count(*) FROM files WHERE is_text AND changed > ?", "i",
                                   basis.revision),
            removed = basis.files - (files - changed), changes = MAXIMUM(changed, removed);
    int64_t age = (clock_wall() - basis.time) / 1000000000;
    return changes &&
           (urgency == IMPORTANCE_NOW || bytes <= SMALL_WORKSPACE_BYTES || changes * CHANGED_SHARE >= files ||
            (urgency == IMPORTANCE_WHEN_IDLE && (age < 0 || age >= bytes / BYTES_PER_IDLE_SECOND)));
}

static bool load_definitions(struct counter *counter, const struct update *update) {
    struct database *database = update->database;
    bool proceeding = true;
    for (sqlite3_stmt *rows = database_query(database, "SELECT id, dead FROM segments", "");
         proceeding && database_step(database, rows);) {
        struct segment_data data;
        struct segment *segment = segment_file_map(database, SEGMENT_OF_SYMBOLS,
                                                   sqlite3_column_int64(rows, 0), &data, &database->error)
                                      ? segment_open(data)
                                      : NULL;
        if (!segment) {
            database_damaged(database, "segments");
            break;
        }
        struct segment_view view = {segment, segments_dead_slots(database_blob(rows, 1), segment->file_count),
                                    false};
        vector_push(&counter->segments, segment);
        definition_table_add(&counter->definitions, &counter->imports, &view);
        free(view.dead);
        proceeding = update->proceed(update->context, STAGE_IMPORTANCE, 0, counter->imports.files.count);
    }
    definition_table_sort(&counter->definitions);
    return proceeding;
}

static void count_file(void *context, unsigned worker, size_t index) {
    struct counter *counter = context;
    struct batch_file *file = &counter->batch[index];
    struct buffer text = {0};
    struct symbols symbols = {0};
    file->is_damaged = !pages_unpack(&file->pages, &text, &symbols);
    file->is_bundle =
        symbols.list.count >= MIN_BUNDLE_SYMBOLS &&
        text.length / (count_line_ends(buffer_text(&text), text.length) + 1) >= BUNDLE_LINE_BYTES;
    if (!file->is_bundle)
        votes_cast(&counter->voters[worker], &counter->imports, &counter->definitions, file->index, &text,
                   &symbols);
    symbols_release(&symbols);
    buffer_release(&text);
    pages_release(&file->pages);
}

/* Counts the votes of the files from `*next` on, until a batch is full, and moves `*next` past them. */
static void count_batch(struct counter *counter, struct database *database, size_t *next) {
    struct usage_file *files = counter->imports.files.items;
    size_t count = 0;
    for (; *next < counter->imports.files.count && count < BATCH_FILES; ++*next)
        if (file_votes(&files[*next]))
            counter->batch[count++] =
                (struct batch_file){.index = (uint32_t)*next,
                                    .pages = pages_load(database, files[*next].id, 0, PAGES_READ, PAGE_BOTH)};
    parallel_run(&(struct parallel_loop){.count = count, .work = count_file, .context = counter});
    for (size_t i = 0; i < count; i++) {
        files[counter->batch[i].index].is_copy = counter->batch[i].is_bundle;
        if (counter->batch[i].is_damaged)
            database_damaged(database, "pages");
    }
}

static void counter_destroy(struct counter *counter) {
    for (size_t i = 0; i < COUNT_OF(counter->voters); i++)
        voter_release(&counter->voters[i]);
    for (size_t i = 0; i < counter->segments.count; i++)
        segment_drop(counter->segments.items[i]);
    vector_release(&counter->segments);
    definition_table_release(&counter->definitions);
    import_table_release(&counter->imports);
    free(counter);
}

static bool write_priors(struct counter *counter, const char *generation, struct importance_basis basis,
                         struct error *error) {
    prior_list priors = votes_count(&counter->imports, &counter->definitions);
    definition_table_release(&counter->definitions);
    prior_list slots = prior_list_lay_out(&priors);
    bool done = importance_write(generation, basis, &(struct prior_table){slots.items, slots.count},
                                 counter->segments.items, counter->segments.count, error);
    vector_release(&slots);
    return done;
}

bool update_importance(const struct update *update, enum importance_urgency urgency, struct error *error) {
    struct database *database = update->database;
    if (!is_due(update, urgency))
        return database_end(database, error);
    int64_t began = clock_now();
    struct importance_basis basis = {meta_get(database, META_REVISION), meta_get(database, META_FILES),
                                     clock_wall()};
    struct counter *counter = memory_allocate(1, sizeof *counter);
    import_table_load(&counter->imports, database, update->tree->root);
    size_t next = 0, total = counter->imports.files.count;
    bool proceeding = load_definitions(counter, update);
    while (proceeding && next < total && !database_failed(database)) {
        count_batch(counter, database, &next);
        proceeding = next == total || update->proceed(update->context, STAGE_IMPORTANCE, next, total);
    }
    bool done = database_end(database, error) &&
                (proceeding || error_set(error, ERROR_CANCELLED, "cancelled")) &&
                write_priors(counter, database->folder, basis, error);
    counter_destroy(counter);
    update_log_stage(update, "importance", next, "files", began);
    return done;
}
